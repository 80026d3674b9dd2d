// Preloaded into renest to make the folder FOLD_CASE ignore letter case, as macOS and Windows do.
const fs = process.getBuiltinModule("node:fs");
const { join, relative, resolve, sep } = process.getBuiltinModule("node:path");
const { existsSync, readdirSync, statSync } = fs;
const root = process.env.FOLD_CASE;

function asStored(path) {
  if (typeof path !== "string" || !resolve(path).startsWith(root + sep)) return path;
  return relative(root, path)
    .split(sep)
    .reduce((folder, name) => {
      const names = existsSync(folder) && statSync(folder).isDirectory() ? readdirSync(folder) : [];
      return join(folder, names.find((each) => each.toLowerCase() === name.toLowerCase()) ?? name);
    }, root);
}

for (const verb of "access chmod exists lstat mkdir open readdir readFile rename rm rmdir stat writeFile".split(" ")) {
  const real = fs[`${verb}Sync`];
  fs[`${verb}Sync`] = (path, ...rest) => real(asStored(path), ...(verb === "rename" ? rest.map(asStored) : rest));
}
process.getBuiltinModule("node:module").syncBuiltinESMExports();
