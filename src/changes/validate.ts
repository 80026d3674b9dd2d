import { RenestError } from "../errors.js";
import { FORMS } from "../project/config/config.js";
import { isProjectPath } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { isConstantPath } from "../ruby/names.js";
import { groupBy } from "../support/collections.js";
import { editedPaths, type Change } from "./change.js";
import { findOverlap, inTextOrder } from "./splice.js";
import { strayKey } from "./stray-keys.js";

const WORK = ["edits", "shifts", "transfers", "moves", "newFiles", "renames"] as const;
const LISTS = [...WORK, "review"] as const;

function isListOfObjects(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === "object" && item !== null);
}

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
      LISTS.some((key) => change[key] !== undefined && !isListOfObjects(change[key]))
    ) {
      return reject(
        "returned a change that is not of the right shape",
        `Give each change a title, and lists of objects for ${LISTS.join(", ")}.`,
      );
    }
    const { edits = [], shifts = [], transfers = [], moves = [], newFiles = [], renames = [] } = change;
    const stray = WORK.some((key) => change[key]?.length) ? undefined : strayKey(change, LISTS);
    if (stray)
      reject(
        `returned the change "${change.title}", which does nothing and has the unknown key \`${stray.key}\``,
        stray.advice,
      );
    const aimless = transfers.find(({ to }) => typeof (to as Partial<typeof to> | undefined)?.path !== "string");
    if (aimless) reject(`gave no destination for a transfer from ${aimless.path}`, "Give `to`, as { path, offset }.");
    const levelless = shifts.find(({ levels }) => !Number.isInteger(levels));
    if (levelless)
      reject(`did not say how far to indent for a shift in ${levelless.path}`, "Give `levels`, as a whole number.");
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
    if (renames.some(({ into }) => into !== undefined && (typeof into !== "string" || into === "")))
      reject("renames with an `into` that names no folder", "Give the folder of a pack, or `.` for the root.");
    for (const name of renames.flatMap(({ from, to }) => [from, to])) {
      if (!isConstantPath(name) || name.startsWith("::"))
        reject(
          `renames with ${JSON.stringify(name)}, which is not a constant's name`,
          "Give `from` and `to` as full names, such as Shop::Cart.",
        );
    }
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
