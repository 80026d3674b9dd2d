// Writes the plain gem, and a gem with Node for each platform that is named, to pkg/. See docs/installing.md.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const manifest = readJson("package.json");
const node = readJson("gem/node.json");

/** RubyGems' name for the platform of a gem that runs anywhere. */
const PLAIN = "ruby";
const PLATFORMS = Object.keys(node.platforms);
const HOST = PLATFORMS.find((name) => node.platforms[name].host === `${process.platform}-${process.arch}`);

/** What an interrupted build leaves here, the next one removes. */
const WORK = "pkg/.work";

const LICENSE_FILE = /^(licen[sc]e|copying|notice)/i;
/** What Node never loads: types, source maps, documents, and the native build of a grammar that runs as WebAssembly. */
const UNUSED = /\.([cm]?ts|map|md|c|cc|h|node|tsbuildinfo)$/;

function platformsFrom(names) {
  const known = [...PLATFORMS, PLAIN, "all"];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`"${unknown}" is not a platform. Name some of ${known.join(", ")}.`);
  if (names.length === 0) return HOST ? [HOST] : [];
  return PLATFORMS.filter((name) => names.includes(name) || names.includes("all"));
}

function run(program, args, { remedy, ...options }) {
  const { status, error, stdout, stderr } = spawnSync(program, args, { encoding: "utf8", ...options });
  if (status === 0) return stdout;
  const cause = error ? `Cannot run \`${program}\` (${error.code}).` : stderr.trim();
  throw new Error(`${cause}\n${remedy}`.trim());
}

/** Every package that the `dependencies` need, as the lock file has it. */
function runtimePackages() {
  const locked = readJson("package-lock.json").packages;
  const unlocked = Object.keys(manifest.dependencies).find((name) => !locked[""].dependencies[name]);
  if (unlocked) throw new Error(`package-lock.json does not have ${unlocked}. Run \`npm install\` first.`);
  return Object.entries(locked)
    .filter(([folder, { dev, devOptional }]) => folder !== "" && !dev && !devOptional)
    .map(([folder, { version }]) => {
      const installed = existsSync(`${folder}/package.json`) && readJson(`${folder}/package.json`);
      if (installed.version !== version)
        throw new Error(`${folder} is not installed at version ${version}. Run \`npm ci\` in ${process.cwd()} first.`);
      return { folder, name: installed.name, version, license: installed.license };
    });
}

function noticeOf({ folder, name, version, license }) {
  const shipped = readdirSync(folder).flatMap((file) => (LICENSE_FILE.test(file) ? join(folder, file) : []));
  const kept = `gem/licenses/${name.replace("@", "").replace("/", "-")}.txt`;
  if (shipped.length === 0 && !existsSync(kept))
    throw new Error(`${name} comes without its licence. Copy that from its repository to ${kept}.`);
  const texts = (shipped.length > 0 ? shipped : [kept]).map((path) => readFileSync(path, "utf8").trim());
  return [`== ${name} ${version} (${license})`, ...texts].join("\n\n");
}

/** Fills a folder with the files of the plain gem. It holds the npm package as npm would install it. */
function stagePlain(stage, packages) {
  const root = join(stage, "libexec/node_modules/renest");
  for (const path of ["exe", "lib"]) cpSync(join("gem", path), join(stage, path), { recursive: true });
  for (const path of ["LICENSE", "README.md"]) cpSync(path, join(stage, path));
  for (const path of ["package.json", ...manifest.files])
    if (path !== "dist") cpSync(path, join(root, path), { recursive: true });
  run(process.execPath, ["scripts/build.js", root], { remedy: "The build failed, so no gem was written." });

  for (const { folder } of packages) {
    // A package inside this one has its own entry in the lock file.
    const filter = (path) => relative(folder, path) !== "node_modules" && !UNUSED.test(path);
    cpSync(folder, join(root, folder), { recursive: true, dereference: true, filter });
  }
  writeFileSync(join(stage, "THIRD-PARTY-LICENSES.txt"), `${[...new Set(packages.map(noticeOf))].join("\n\n\n")}\n`);
}

/** Fetches a platform's Node through npm, and so through the user's registry and cache. Gives the checked tarball. */
function fetchNode(platform) {
  const { package: name, integrity } = node.platforms[platform];
  const spec = `${name}@${node.version}`;
  const tarball = join(WORK, `${name}-${node.version}.tgz`);
  if (existsSync(tarball)) return tarball;
  run("npm", ["pack", spec, "--prefer-offline", "--ignore-scripts", "--loglevel=error"], {
    cwd: WORK,
    shell: process.platform === "win32",
    remedy: `npm could not fetch ${spec}. Check its registry, or build only the plain gem: npm run build:gem -- ${PLAIN}`,
  });
  const found = `sha512-${createHash("sha512").update(readFileSync(tarball)).digest("base64")}`;
  if (found !== integrity)
    throw new Error(
      `${spec} is not the package that gem/node.json pins: its integrity is ${found}. ` +
        "Check npm's registry. If you changed the version, change the integrity too.",
    );
  return tarball;
}

function addNode(stage, platform) {
  const extract = (from, path, to) => {
    const remedy = "Unpacking Node needs `tar` on the PATH, and room on the disk.";
    run("tar", ["-xzf", basename(fetchNode(from)), `package/${path}`], { cwd: WORK, remedy });
    mkdirSync(dirname(join(stage, to)), { recursive: true });
    renameSync(join(WORK, "package", path), join(stage, to));
  };
  const isWindows = node.platforms[platform].host.startsWith("win32");
  const binary = isWindows ? "node.exe" : "node";
  extract(platform, `bin/${binary}`, `libexec/${binary}`);
  // The package for Windows leaves out the licence, which is the same on every platform.
  extract(isWindows ? "x86_64-linux" : platform, "LICENSE", "NODE-LICENSE.txt");
}

function buildGems(platforms) {
  const packages = runtimePackages();
  run("ruby", ["--version"], { remedy: "Building a gem needs Ruby on the PATH. Install it." });
  const built = join(WORK, "built");
  rmSync(WORK, { recursive: true, force: true });
  mkdirSync(built, { recursive: true });

  const stageOf = (platform) => join(WORK, platform);
  for (const platform of platforms) {
    console.log(`Fetching Node ${node.version} for ${platform}`);
    addNode(stageOf(platform), platform);
  }
  stagePlain(stageOf(PLAIN), packages);
  for (const platform of platforms) cpSync(stageOf(PLAIN), stageOf(platform), { recursive: true });
  run("ruby", ["gem/pack.rb", built, ...[PLAIN, ...platforms].map(stageOf)], {
    remedy: "RubyGems could not pack the gems. Its own message is above.",
  });
  renameSync(stageOf(platforms.includes(HOST) ? HOST : PLAIN), join(built, "unpacked"));

  // Gems of an earlier build would match the pattern in the README's `gem install` too.
  for (const name of readdirSync("pkg"))
    if (/^(renest-.*\.gem|unpacked)$/.test(name)) rmSync(join("pkg", name), { recursive: true });
  for (const name of readdirSync(built)) {
    renameSync(join(built, name), join("pkg", name));
    console.log(`Wrote pkg/${name}`);
  }
  if (!HOST) console.log(`No gem has a Node for ${process.platform}-${process.arch}. Install the plain gem here.`);
}

try {
  buildGems(platformsFrom(process.argv.slice(2)));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  if (existsSync(WORK)) rmSync(WORK, { recursive: true });
}
