import type { Constant } from "../../constants/constant.js";
import { findInBody, type BodyMatch } from "../../project/bodies.js";
import type { Project } from "../../project/project.js";
import { isTestOnly } from "../../project/sites.js";
import type { Naming } from "../../rules/namings.js";
import { RailsClasses } from "../classes.js";

const HAS_NAMING = /^(ActiveModel::(Model|API|Naming|Conversion|Validations|Translation)|Mongoid::Document)$/;
export const OWN_MODEL_NAME = /^\s*(def (self\.)?model_name|FormerName\.keep_model_name)\b/;
/** The start of what an earlier run wrote, which leaves subclasses alone. */
const GUARDED = /^\s*(FormerName\.|def .*\s+(return super unless )?(self ==|instance_of\?))/;
/** A `model_name` that is written out, or is that of another model, which keeps its own. */
const NEEDS_NO_NAME =
  /^\s*def \S+[\s=;]+(@\w+ \|\|= )?([\w:]+\.model_name|[\w:]*Name\.new\(self, nil, ["'][\w:]+["']\))[ \t]*(\r?\n|;)/;
const FORMER_NAME = /(?:keep_model_name\(self|Name\.new\(.*),\s*["']([\w:]+)["']/;

/** Whether Active Model derives names from the name of this class. */
export function hasNaming(classes: RailsClasses, constant: Constant): boolean {
  if (constant.kind !== "class") return false;
  if (classes.isRecord(constant)) return !classes.isAbstract(constant);
  return classes.mixesIn(constant, HAS_NAMING) && !classes.hasModelNameFromGem(constant);
}

/** Whether the class gets this method from code of the project, rather than from Rails. */
export function isOverridden(project: Project, constant: Constant, pattern: RegExp): boolean {
  return overrideOf(project, constant, pattern) !== undefined;
}

function overrideOf(project: Project, constant: Constant, pattern: RegExp): BodyMatch | undefined {
  for (const holder of [...project.index.ancestors(constant), ...project.index.hierarchy.mixedIn(constant, "extend")]) {
    const found = holder.origin === "project" ? findInBody(project, holder, pattern) : undefined;
    if (found && (holder === constant || !isPinned(found))) return found;
  }
  return undefined;
}

/** Whether code of the project works out `model_name`, so that it may change with the name of the class. */
export function hasComputedModelName(project: Project, constant: Constant): boolean {
  const found = overrideOf(project, constant, OWN_MODEL_NAME);
  return found !== undefined && !isPinned(found) && !NEEDS_NO_NAME.test(found.file.text.slice(found.start));
}

/** Whether an earlier run of renest wrote this method. */
function isPinned({ file, start }: BodyMatch): boolean {
  return GUARDED.test(file.text.slice(start));
}

/** Whether `model_name` gives the class's name today, and so gives the old name once a rule has pinned it. */
export function hasUsualModelName(project: Project, constant: Constant): boolean {
  return hasNaming(RailsClasses.of(project), constant) && !isOverridden(project, constant, OWN_MODEL_NAME);
}

/** The name that a class's own `model_name` gives, as after an earlier run. `null`, if it has one that is computed. */
export function givenModelName(project: Project, constant: Constant): string | null | undefined {
  const found = findInBody(project, constant, OWN_MODEL_NAME);
  const code = found?.file.text.slice(found.start, found.start + 400).split(/\bend\b/)[0];
  return code === undefined ? undefined : (FORMER_NAME.exec(code)?.[1] ?? null);
}

/** What `model_name` gives at one time, or for a class without one its name. A model keeps it through a rename. */
export function modelNameIn(project: Project, naming: Naming, constant: Constant): string {
  if (!hasNaming(RailsClasses.of(project), constant) || isTestOnly(constant)) return naming.nameOf(constant);
  return givenModelName(project, constant) ?? constant.name;
}
