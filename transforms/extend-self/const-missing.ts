import type { Constant, Project, Reference, SourceFile } from "../../src/toolkit.js";
import type { Body } from "./body.js";
import type { Answer } from "./hooks.js";
import { instanceNames } from "./mixins.js";
import { Skip } from "./skip.js";

/** Whether Ruby may come to ask the module's `const_missing` for a part of this path. */
function mayBeMissingIn(
  project: Project,
  module: Constant,
  file: SourceFile,
  reference: Reference,
): "bare" | "qualified" | undefined {
  const { index } = project;
  const scope = index.scope(file, reference.scope);
  const segments = reference.path.split("::");
  let holder: Constant | undefined = scope.constant;
  for (let length = 1; length <= segments.length; length++) {
    const head = segments.slice(0, length).join("::");
    const found = head === "" ? index.root : index.resolvePath(head, scope).constant;
    if (!found || found.origin === "unseen") {
      if (holder !== module) return undefined;
      return length === 1 && !file.text.endsWith("::", reference.start) ? "bare" : "qualified";
    }
    holder = index.real(found);
  }
  return undefined;
}

/** In `class << self`, Ruby asks the singleton class for a missing constant, so the module's hook is passed by. */
export function checkMissingConstants(project: Project, module: Constant, bodies: Body[], answers: Answer[]): void {
  if (!answers.some(({ name, from }) => name === "const_missing" && from !== "patch")) return;
  for (const { file, statements } of bodies) {
    const moved = statements.filter(({ role }) => role === "methods" || role === "branches");
    const reference = file.facts.references.find(
      (each) =>
        moved.some(({ lines }) => lines.start <= each.start && each.start < lines.end) &&
        mayBeMissingIn(project, module, file, each) === "bare",
    );
    if (!reference) continue;
    const cause = `${reference.path} may come from the module's \`const_missing\`, which Ruby does not call from inside \`class << self\``;
    throw new Skip("style-mismatch", file, reference, cause, "Use `--style def-self`, where it is still called.");
  }
}

/**
 * Throws a skip if a reference may be answered by a `const_missing` that is among the moving methods. The index sees
 * that hook only as a singleton method, so verification could not compare the two versions.
 */
export function checkMovedConstMissing(project: Project, module: Constant, bodies: Body[]): void {
  if (!instanceNames(bodies).includes("const_missing")) return;
  for (const file of project.files) {
    const reference = file.facts.references.find((each) => mayBeMissingIn(project, module, file, each));
    if (!reference) continue;
    const cause = `${reference.path} may come from the module's \`const_missing\`, which is one of the methods that move`;
    const remedy = "Define that with `def self.const_missing` first, then use `--style def-self`.";
    throw new Skip("dynamic-methods", file, reference, cause, remedy);
  }
}
