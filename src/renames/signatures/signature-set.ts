import type { Problem, TextFile } from "../../project/reading/source-file.js";
import { stepsOf, type World } from "./lookup.js";
import { around, type Outline, type Use } from "./outline.js";

/** The signatures of a project in one language. */
export interface SignatureSet {
  language: "rbs" | "rbi";
  /** Of the files that people write. */
  outlines: Outline[];
  /** Of the files that a tool writes, as far as they were read. */
  generated: Outline[];
  unread: (TextFile & { problem: Problem })[];
  world: World;
}

/** What each segment of a name reaches before the rename. */
export function oldSteps(world: World, { imports }: Outline, { path, scope }: Use): string[] {
  return stepsOf(world, path, { nesting: scope ? [scope, ...around(scope)].map(({ name }) => name) : [], imports });
}
