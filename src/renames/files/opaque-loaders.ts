import { unexplainedWords } from "../../project/loading/loader-words.js";
import { Loads } from "../../project/loading/loads.js";
import { isKnown } from "../../project/loading/traced.js";
import { Tracer } from "../../project/loading/tracer.js";
import { fileNameOf } from "../../project/paths.js";
import type { Renaming } from "../renaming.js";

/**
 * Holds a file back if a loader names it in a way that was not understood: in a filter, as in
 * `files.grep_v(/railtie/)`, or in a path that a method of unknown effect puts together.
 */
export function holdFilesThatLoadersName(renaming: Renaming): void {
  const { project, moves } = renaming;
  const tracer = new Tracer(project);
  for (const load of Loads.of(project).all) {
    const isOpaque = load.targets.some(({ pieces, guess }) => guess === undefined && !isKnown(pieces));
    if (!isOpaque && load.globs.length === 0) continue;
    const words = unexplainedWords(project, load, tracer);
    const candidates = isOpaque ? [...moves.keys()] : load.targets.flatMap(({ path }) => path ?? []);
    // Verification answers for the files that fit the path's pattern, as long as they keep their own names.
    const fits = new Set(load.targets.map(({ path }) => path));
    for (const from of words.size > 0 ? candidates : []) {
      const move = from.endsWith(".rb") ? moves.get(from) : undefined;
      const kept = move?.to.split("/") ?? [];
      const lost = from
        .split("/")
        .filter((part) => !kept.includes(part) || (isOpaque && !fits.has(from) && part === fileNameOf(from)));
      if (!move || !lost.some((part) => words.has(part.replace(/\.rb$/, "")))) continue;
      const place = { path: load.file.path, offset: load.start };
      if (project.layout.autoloaded(from)) {
        const message = `The code that loads files here names ${from}, which moves.`;
        renaming.review(move.change, place, "computed-path", message, "Check that it still chooses the same files.");
      } else {
        const cause = `this code, which renest cannot fully follow, might stop or start loading ${from}`;
        const remedy = "Load that file with a `require` whose path is a plain string.";
        renaming.fail(move.change, place, { code: "load-changed", cause, remedy, movers: [from] });
      }
    }
  }
}
