import type { Constant } from "../constants/constant.js";
import { cached, memoized } from "../support/memo.js";
import type { Project } from "./project.js";
import type { SourceFile } from "./reading/source-file.js";

/** Where a pattern matches in the body of a class or module. */
export interface BodyMatch {
  file: SourceFile;
  start: number;
  match: RegExpExecArray;
}

const known = memoized((_: Constant) => new Map<string, BodyMatch[]>());

/** Where the bodies of a class or module, but not those of its inner classes, match a pattern. */
export function matchesInBody(project: Project, constant: Constant, pattern: RegExp): readonly BodyMatch[] {
  return cached(known(constant), pattern.source, () =>
    constant.definitions.flatMap(({ file: { path }, definition }) => {
      const file = project.file(path);
      if (!file) return [];
      const isInInnerClass = (offset: number): boolean =>
        file.facts.definitions.some(
          ({ form, start, end }) => form !== "singleton" && start > definition.start && start <= offset && offset < end,
        );
      return [...file.text.slice(definition.start, definition.end).matchAll(new RegExp(pattern, "gm"))]
        .map((match) => ({ file, start: definition.start + match.index, match }))
        .filter(({ start }) => !isInInnerClass(start));
    }),
  );
}

/** The first of those, such as the definition of a method. */
export function findInBody(project: Project, constant: Constant, pattern: RegExp): BodyMatch | undefined {
  return matchesInBody(project, constant, pattern)[0];
}

/** The first match in the class, its mixins or its superclasses, nearest first. */
export function findInAncestors(project: Project, constant: Constant, pattern: RegExp): BodyMatch | undefined {
  for (const ancestor of project.index.ancestors(constant)) {
    const found = ancestor.origin === "project" ? findInBody(project, ancestor, pattern) : undefined;
    if (found) return found;
  }
  return undefined;
}
