import type { Constant } from "../../constants/constant.js";
import { heirsOf } from "../../project/heirs.js";
import { isTestOnly } from "../../project/sites.js";
import type { Expression } from "../../query/expressions/expression.js";
import { methodAround } from "../../query/expressions/methods.js";
import { callOf, shapeOf } from "../../query/expressions/shape.js";
import { usesOf } from "../../query/expressions/uses.js";
import { RailsClasses } from "../../rails/classes.js";
import { isMigration, isTestPath } from "../../ruby/file-roles.js";
import { cached, memoized } from "../../support/memo.js";
import type { Program } from "../program.js";

const CREATES = /^(create!?|(find|first)_or_create\w*!?|create_or_find_by!?|(insert|upsert)(_all)?!?)$/;
const BUILDS = /^(new|build|(find|first)_or_initialize\w*)$/;

/** How far the project is seen to make objects of exactly one class. */
export type Making = "saved" | "built" | "none";

const known = memoized((_: Program) => new Map<Constant, Making>());

/** A class without subclasses is taken to be used, and so is one that a library may make objects of. */
export function makingOf(program: Program, constant: Constant): Making {
  return cached(known(program), constant, (): Making => {
    const { project } = program;
    if (heirsOf(project).subclassesOf(constant).every(isTestOnly)) return "saved";
    const references = program
      .referencesTo(constant)
      .filter(({ file: { path } }) => !isTestPath(path) && !isMigration(path));
    if (!RailsClasses.of(project).isRecord(constant)) {
      const isPlain = project.index.hierarchy
        .lineage(constant)
        .every(({ origin, name }) => origin === "project" || /^((Basic)?Object)?$/.test(name));
      return isPlain && references.every(isSuperclass) ? "none" : "saved";
    }
    const makings = references.map(makingBy);
    if (makings.includes("saved") || isMadeByAssociation(program, constant)) return "saved";
    return makings.includes("built") ? "built" : "none";
  });
}

function isSuperclass({ file, start }: Expression): boolean {
  return /\bclass\s+[\w:]+\s*<\s*$/.test(file.text.slice(file.text.lastIndexOf("\n", start) + 1, start));
}

/** Follows a chain of calls, as in `Post.where(…).first_or_create`. */
function makingBy(receiver: Expression): Making {
  const [use] = usesOf(receiver);
  if (use?.as !== "receiver") return "none";
  const name = callOf(use.call)?.name ?? "";
  if (CREATES.test(name)) return "saved";
  return BUILDS.test(name) ? (isSaved(use.call) ? "saved" : "built") : makingBy(use.call);
}

/** A record that is handed on may be saved there. One that is only put in a variable is for a form. */
function isSaved(record: Expression): boolean {
  return usesOf(record).some((use) => {
    if (use.as === "receiver") return /^(save|update|tap)!?$/.test(callOf(use.call)?.name ?? "");
    if (use.as !== "variable") return use.as === "argument" && !record.file.path.includes("/views/");
    const method = methodAround(record)?.name;
    return use.reads.some((read) => methodAround(read)?.name === method && stillHolds(read, record) && isSaved(read));
  });
}

/** Whether a variable is read after it got this value, and before it gets another. */
function stillHolds(read: Expression, value: Expression): boolean {
  const shape = shapeOf(read);
  const assigned = shape.is === "variable" ? shape.assigned : [];
  return read.start > value.end && !assigned.some(({ start, end }) => start > value.end && end < read.start);
}

function isMadeByAssociation(program: Program, { key }: Constant): boolean {
  const { inflector } = program.project.layout;
  const one = inflector.underscore(key);
  // A method that the project defines is not the association's.
  const builders = [`build_${one}`, `create_${one}`].filter((method) => program.filesDefining(method).length === 0);
  const calls = [String.raw`${inflector.pluralize(one)}\.(new|build|create)`, ...builders];
  const pattern = new RegExp(String.raw`\b(${calls.join("|")})\b`);
  return program.files.some(({ path, text }) => !isTestPath(path) && text.includes(one) && pattern.test(text));
}
