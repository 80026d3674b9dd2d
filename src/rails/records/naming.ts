import type { Constant } from "../../constants/constant.js";
import type { Project } from "../../project/project.js";
import { methodDefinition, type MethodSite, RailsClasses } from "../classes.js";

const HAS_NAMING = /^(ActiveModel::(Model|API|Naming|Conversion|Validations|Translation)|Mongoid::Document)$/;
export const OWN_MODEL_NAME = /^\s*def (self\.)?model_name\b/;
/** The first line of a method that an earlier run wrote, which leaves subclasses alone. */
const GUARDED = /^\s*def .*\s+return super unless (self ==|instance_of\?)/;

/** Whether Active Model derives names from the name of this class. */
export function hasNaming(classes: RailsClasses, constant: Constant): boolean {
  return (
    constant.kind === "class" &&
    (classes.isRecord(constant) ? !classes.isAbstract(constant) : classes.mixesIn(constant, HAS_NAMING))
  );
}

/** Whether the class gets this method from code of the project, rather than from Rails. */
export function isOverridden(project: Project, constant: Constant, pattern: RegExp): boolean {
  const holders = [...project.index.ancestors(constant), ...project.index.hierarchy.mixedIn(constant, "extend")];
  return holders.some((holder) => {
    const found = holder.origin === "project" ? methodDefinition(project, holder, pattern) : undefined;
    return found !== undefined && (holder === constant || !isPinned(found));
  });
}

/** Whether an earlier run of renest wrote this method. */
export function isPinned({ file, start }: MethodSite): boolean {
  return GUARDED.test(file.text.slice(start));
}

/** Whether `model_name` gives the class's name today, and so gives the old name once a rule has pinned it. */
export function hasUsualModelName(project: Project, constant: Constant): boolean {
  return hasNaming(RailsClasses.of(project), constant) && !isOverridden(project, constant, OWN_MODEL_NAME);
}
