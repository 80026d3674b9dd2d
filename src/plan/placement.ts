import { editedPaths, type Change, type Edit, type Failure } from "../changes/change.js";
import type { SkipCode } from "../codes.js";
import { directoriesAbove, isUnder } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { canEncode, sourceEncoding } from "../project/reading/encoding.js";

const NOT_ASCII = /[^\0-\x7f]/;

/** Finds the changes that would touch a file that is out of bounds, or put one where another is. */
export function checkPlacement(project: Project, changes: readonly Change[]): (Failure & { position: number })[] {
  const failures: (Failure & { position: number })[] = [];
  const vacated = new Set(changes.flatMap(({ moves = [] }) => moves.map(({ from }) => from)));
  const claimed = new Set<string>();
  const moved = new Set<string>();
  const { store } = project.surroundings;
  const onDisk = new Set(changes.some(({ moves, newFiles }) => moves?.length || newFiles?.length) ? store.paths : []);
  // A file that is ignored, or a folder, is in the way too.
  const isOccupied = (path: string): boolean =>
    project.has(path) ? !vacated.has(path) : !onDisk.has(path) && store.exists(path);

  const linkTo = new Map([...store.links].reverse().map(([link, target]) => [target, link]));
  const brokenLink = (from: string, to: string): string | undefined => {
    const left = linkTo.size > 0 ? [from, ...directoriesAbove(from)].filter((path) => !isUnder(to, path)) : [];
    return left.flatMap((path) => linkTo.get(path) ?? []).at(-1);
  };

  for (const [position, change] of changes.entries()) {
    const { edits = [], moves = [], newFiles = [] } = change;
    const fail = (path: string, code: SkipCode, cause: string, remedy?: string): unknown =>
      failures.push({ change, position, code, place: { path, offset: 0 }, cause, remedy });
    const edited = editedPaths(change);
    for (const path of [
      ...edited,
      ...moves.flatMap(({ from, to }) => [from, to]),
      ...newFiles.map((file) => file.path),
    ]) {
      const problem = edited.has(path) ? project.textFile(path)?.problem : undefined;
      if (!project.isWritable(path))
        fail(path, "excluded-file", `${path} is excluded, ignored by git, or reached through a link`);
      else if (problem)
        fail(path, problem.code, `${path} would have to change, but ${problem.message}`, problem.remedy);
    }
    for (const { path, cause } of encodingClashes(project, edits)) fail(path, "unencodable", cause);
    for (const { from, to } of moves) {
      const link = brokenLink(from, to);
      if (link !== undefined)
        fail(
          link,
          "excluded-file",
          `the link ${link} would no longer lead to ${from}`,
          "Remove the link, and create it again afterwards.",
        );
      if (moved.has(from))
        fail(from, "file-in-the-way", `another change moves ${from} too`, "Run the command again afterwards.");
      moved.add(from);
    }
    for (const { from, to } of [...moves, ...newFiles.map(({ path }) => ({ from: "", to: path }))]) {
      // Where letter case does not count, a file is in its own way.
      const isItself = from.toLowerCase() === to.toLowerCase() && !project.has(to);
      const blocker =
        claimed.has(to) || (isOccupied(to) && !isItself)
          ? to
          : directoriesAbove(to).find((path) => project.has(path) && !vacated.has(path));
      if (blocker !== undefined) fail(blocker, "file-in-the-way", `${blocker} is in the way${from && ` of ${from}`}`);
      claimed.add(to);
    }
  }
  return failures;
}

/** To Ruby, a name that is not ASCII is another name in each encoding. */
function encodingClashes(project: Project, edits: readonly Edit[]): { path: string; cause: string }[] {
  const written = edits.flatMap(({ path, text }) => {
    const file = NOT_ASCII.test(text) ? project.textFile(path) : undefined;
    return file ? { file, text, name: sourceEncoding(file) } : [];
  });
  const isMixed = written.some(({ name }) => name !== written[0]?.name);
  return written.flatMap(({ file, text, name }) => {
    const { path, encoding } = file;
    const word = text.split(/[^\p{L}\p{M}\p{N}_]+/u).find((each) => NOT_ASCII.test(each) && !file.text.includes(each));
    if (!canEncode(text, encoding) || (word !== undefined && name !== encoding.name))
      return { path, cause: `"${word ?? text}" cannot be written in ${path}, which is encoded in ${name}` };
    return word !== undefined && isMixed && name !== "utf-8"
      ? {
          path,
          cause: `${path} is encoded in ${name}, so Ruby would not take ${word} there for the same name as in the other files`,
        }
      : [];
  });
}
