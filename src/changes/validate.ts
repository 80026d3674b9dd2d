import { RenestError } from "../errors.js";
import { FORMS } from "../project/config/config.js";
import { isProjectPath } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { isConstantPath } from "../ruby/names.js";
import { groupBy } from "../support/collections.js";
import { editedPaths, type Change } from "./change.js";
import { findOverlap, inTextOrder } from "./splice.js";

const LISTS = ["edits", "shifts", "transfers", "moves", "newFiles", "renames", "review"] as const;

/** Rejects changes that are malformed. These are faults of their `author`, such as `The transform "nest"`. */
export function validateChanges(project: Project, author: string, changes: readonly Change[]): void {
  const reject = (fault: string, remedy: string): never => {
    throw new RenestError(`${author} ${fault}. ${remedy} Nothing was written.`);
  };
  const checkPath = (path: unknown): void => {
    if (typeof path !== "string" || !isProjectPath(path)) {
      reject(
        `names the path ${JSON.stringify(path)}, which is outside the project`,
        "Give paths relative to the root, without `..`.",
      );
    }
  };
  for (const change of changes as (Change | null)[]) {
    if (
      typeof change?.title !== "string" ||
      LISTS.some((key) => change[key] !== undefined && !Array.isArray(change[key]))
    ) {
      return reject(
        "returned a change that is not of the right shape",
        `Give each change a title, and lists for ${LISTS.join(", ")}.`,
      );
    }
    const { edits = [], shifts = [], transfers = [], moves = [], newFiles = [], renames = [] } = change;
    const created = new Map(newFiles.map(({ path, text }) => [path, text]));
    const targets = transfers.map(({ to }) => ({ path: to.path, start: to.offset, end: to.offset }));
    for (const path of [...created.keys(), ...moves.flatMap(({ from, to }) => [from, to]), ...editedPaths(change)])
      checkPath(path);
    for (const path of [...moves.map(({ from }) => from), ...editedPaths(change)]) {
      if (!project.has(path) && !created.has(path))
        reject(`names ${path}, which is not a file of the project`, "Use `newFiles` to make a file.");
    }
    for (const { path, start, end } of [...edits, ...shifts, ...transfers, ...targets]) {
      const length = (created.get(path) ?? project.textFile(path)?.text ?? "").length;
      if (!Number.isInteger(start) || !Number.isInteger(end) || start < 0 || start > end || end > length) {
        reject(
          `gave the range ${start} to ${end} in ${path}, which has ${length} characters`,
          "Use offsets into `file.text`.",
        );
      }
    }
    const textless = [...edits, ...newFiles].find(({ text }) => typeof text !== "string");
    if (textless) reject(`gave no text for ${textless.path}`, 'Give `text`, or "" to delete.');
    const badForm = renames.find(({ form }) => form !== undefined && !FORMS.includes(form));
    if (badForm) reject(`renames with the form ${JSON.stringify(badForm.form)}`, `Give one of ${FORMS.join(", ")}.`);
    const badName = renames
      .flatMap(({ from, to }) => [from, to])
      .find((name) => !isConstantPath(name) || name.startsWith("::"));
    if (badName !== undefined)
      reject(
        `renames with ${JSON.stringify(badName)}, which is not a constant's name`,
        "Give full names, such as Shop::Cart.",
      );
  }
  for (const [path, edits] of groupBy(
    changes.flatMap((change) => change.edits ?? []),
    (edit) => edit.path,
  )) {
    const overlap = findOverlap(inTextOrder(edits));
    if (overlap)
      reject(
        `made edits that overlap at ${project.locate({ path, offset: overlap[1].start })}`,
        "Merge them into one edit.",
      );
  }
}
