import type { Constant } from "../../constants/constant.js";
import { findInAncestors, findInBody } from "../../project/bodies.js";
import type { Project } from "../../project/project.js";
import { isTestOnly } from "../../project/sites.js";
import { RailsClasses } from "../../rails/classes.js";
import { memoized } from "../../support/memo.js";
import { decoratedBy } from "../draper.js";

const BORROWS_NAME = /\bdef (?:self\.)?model_name[\s=;]+(?=[\w:]+\.model_name\b)/;
const WRAPS_RECORDS = /(Presenter|Decorator|Exhibit)$/;

const ownClasses = memoized(({ index }: Project) =>
  index.all().filter((each) => each.kind === "class" && each.origin === "project" && !isTestOnly(each)),
);

/** A class whose objects give the `model_name` of this model, but do not get its `policy_class`. */
export function standInFor(project: Project, model: Constant): Constant | undefined {
  return ownClasses(project).find(
    (each) =>
      (lenderOf(project, each) === model ||
        (decoratedBy(project, each) === model && !findInAncestors(project, each, /^\s*delegate_all\b/)) ||
        mayDelegateTo(project, each, model)) &&
      !findInAncestors(project, each, /\bpolicy_class\b/),
  );
}

function lenderOf(project: Project, constant: Constant): Constant | undefined {
  const found = findInBody(project, constant, BORROWS_NAME);
  const start = found && found.start + found.match[0].length;
  const reference = found?.file.facts.references.find((each) => each.start === start);
  return found && reference && project.index.resolve(found.file, reference).constant;
}

/** What a delegator wraps is not written down, so this goes by its name. */
function mayDelegateTo(project: Project, constant: Constant, model: Constant): boolean {
  const stem = constant.key.replace(WRAPS_RECORDS, "");
  const wrapsAnother = stem !== model.key && RailsClasses.of(project).records.some(({ key }) => key === stem);
  if (stem === constant.key || wrapsAnother) return false;
  return (
    RailsClasses.of(project).inherits(constant, "SimpleDelegator", "Delegator") ||
    findInAncestors(project, constant, /\bdelegate_missing_to\b|< *DelegateClass\(/) !== undefined
  );
}
