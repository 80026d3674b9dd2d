import { below, directoryOf, fileNameOf, joinPath } from "../../project/paths.js";
import { quoted } from "../../ruby/text/quoting.js";
import type { Renaming } from "../renaming.js";

/** `Bundler.require` loads a gem by its name, and passes over a missing file without a word. */
export function followGemEntries(renaming: Renaming): void {
  const { project } = renaming;
  for (const gemspec of project.files.filter(({ path }) => path.endsWith(".gemspec"))) {
    const named = /\.name\s*=\s*["']([\w.-]+)["']/.exec(gemspec.text);
    const name = named?.[1] ?? fileNameOf(gemspec.path).slice(0, -".gemspec".length);
    const lib = joinPath(directoryOf(gemspec.path), "lib");
    const entry = [name, name.replaceAll("-", "/")]
      .map((each) => `${lib}/${each}.rb`)
      .find((path) => project.has(path));
    const move = entry === undefined ? undefined : renaming.moves.get(entry);
    if (!move || renaming.grow(move.change).newFiles.some(({ path }) => path === entry)) continue;

    const feature = below(move.to, lib).replace(/\.rb$/, "");
    for (const gemfile of project.files.filter(({ path }) => fileNameOf(path) === "Gemfile")) {
      for (const { 0: line, 1: gem, index } of gemfile.text.matchAll(
        /^[ \t]*gem ["']([\w.-]+)["'][^#\r\n]*?(?=\s*(#|$))/gm,
      )) {
        if (gem !== name || /require|,$|\b(if|unless)\b/.test(line)) continue;
        const end = index + line.length;
        renaming.edit(move.change, gemfile.path, { start: end, end }, `, require: ${quoted(gemfile, feature)}`);
      }
    }
    const message = `Bundler and the users of the gem ${name} require ${entry}, which becomes ${move.to}. Bundler does not report the missing file.`;
    const remedy = `Rename the gem to ${feature.replaceAll("/", "-")}, or pass --aliases to keep a file at the old path.`;
    renaming.review(move.change, { path: gemspec.path, offset: named?.index ?? 0 }, "public-name", message, remedy);
  }
}
