import type { Place } from "../../notes.js";
import { inProject, toAbsolute } from "../autoload/path-expression.js";
import type { Project } from "../project.js";
import { pathsStartingWith } from "./globs.js";
import { LoadPath } from "./load-path.js";
import { fixed, isKnown, located, normalized, spell, startingFrom, stringsOf, type Piece } from "./traced.js";

/** One path that a load is given, and what it leads to. */
export interface Target {
  /** The whole path, from the folder in which Ruby looks for it. */
  pieces: Piece[];
  /** The project's file that it reaches. Absent for a library's, and for one that is missing. */
  path?: string;
  /** Set if parts of the path are known only at run time: the texts that would make it reach this file. */
  guess?: string;
}

/** What a `require` at `place` may load. A path with unknown parts gives a guess for each file that fits. */
export function targetsOf(project: Project, written: Piece[], place: Place, isRelative: boolean): Target[] {
  const isFromWorkingFolder = /^\.\.?\//.test(spell(written));
  const folder = isRelative
    ? located("folder", place)
    : isFromWorkingFolder
      ? fixed(toAbsolute(project.layout.railsRootOf(place.path)))
      : undefined;
  const [pieces = written] = folder ? stringsOf(startingFrom(folder, { pieces: written })) : [];
  const isAbsolute = pieces[0]?.text.startsWith("/") === true;
  const loadPath = LoadPath.of(project);
  const from = (start: string): Piece[] => [{ from: "load-path", text: `${toAbsolute(start)}/` }, ...pieces];

  if (!isKnown(pieces)) {
    const hasStart = isAbsolute || pieces[0]?.from === "unknown";
    const patterns = hasStart ? [pieces] : [...loadPath.folders].map(from);
    return [{ pieces }, ...patterns.flatMap((pattern) => guesses(project, pattern))];
  }
  if (isAbsolute) {
    const path = inProject(normalized(spell(pieces)));
    return [{ pieces, path: path === undefined ? undefined : [`${path}.rb`, path].find((each) => project.has(each)) }];
  }
  const found = loadPath.find(spell(pieces), place.path);
  return [found ? { pieces: from(found.folder), path: found.path } : { pieces }];
}

/** Stands for an unknown part while a path is put in its normal form. */
const GAP = "\u0001";

function guesses(project: Project, pattern: Piece[]): Target[] {
  const text = normalized(pattern.map((piece) => (piece.from === "unknown" ? GAP : piece.text)).join(""));
  const startsUnknown = text.startsWith(GAP);
  const relative = startsUnknown ? text : inProject(text);
  const parts = relative?.split(GAP) ?? [];
  const unknowns = pattern.filter(({ from }) => from === "unknown");
  // `require path` fits every file, and so tells nothing.
  const tellsNothing = startsUnknown && !/\w/.test(parts.join("").replace(/\.rb$/, ""));
  if (parts.length !== unknowns.length + 1 || parts.length > 4 || tellsNothing) return [];
  const [first = "", ...rest] = parts.map((part) => part.replace(/[^\w/]/g, "\\$&"));
  const gaps = rest.map((part, at) => `${at === 0 && startsUnknown ? "(.+?)" : "([^/]+?)"}${part}`);
  const matcher = new RegExp(`^${first}${gaps.join("")}(?:\\.rb)?$`);
  return pathsStartingWith(project, parts[0] ?? "").flatMap((path) => {
    const fills = project.file(path)?.language === "ruby" ? matcher.exec(path)?.slice(1) : undefined;
    if (!fills) return [];
    const filled = fills.map((fill, at) => (at === 0 && startsUnknown ? toAbsolute(fill) : fill));
    let next = 0;
    const pieces = pattern.map((piece) =>
      piece.from === "unknown" ? { ...piece, text: filled[next++] ?? "" } : piece,
    );
    return { pieces, path, guess: fills.join(GAP) };
  });
}
