import type { Change } from "../changes/change.js";
import type { Note } from "../notes.js";
import type { Project } from "../project/project.js";

/** What a transform proposes. renest then keeps the meaning of each change, verifies it, and offers it for review. */
export interface TransformResult {
  changes?: Change[];
  /** What was left alone, each with its cause and remedy. */
  skipped?: Note[];
  /** Like `skipped`, for what the user asked for by name. A refusal gives exit code 1, and stops a recipe. */
  refused?: Note[];
  /** What needs a person's eye, whichever changes are accepted. */
  review?: Note[];
  /** Plain remarks, such as that the work is already done. */
  messages?: string[];
}

/** The options that every transform gets. */
export interface TransformOptions {
  /** Files and folders, relative to the root, outside which nothing should be rewritten. None means everywhere. */
  paths?: readonly string[];
}

/** One kind of rewrite. It reads the project and describes changes; it touches neither the disk nor the terminal. */
export interface Transform<Options extends object = Record<string, unknown>> {
  name: string;
  description: string;
  run(project: Project, options: Options & TransformOptions): TransformResult | Promise<TransformResult>;
}
