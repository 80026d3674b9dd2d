import type { Constant } from "../../constants/constant.js";
import { matchesInBody } from "../../project/bodies.js";
import type { Project } from "../../project/project.js";
import { definedAt } from "../../project/sites.js";
import { mentions, withRails } from "../../rules/conditions.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import { afterwards, today } from "../../rules/namings.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { groupBy } from "../../support/collections.js";
import { controllersOf, helperNameOf } from "../routing/controllers.js";

/** Keeps the helpers that views get by name, and lists a method whose two definitions change places. */
export const helpers: BuiltInRule = {
  name: "helpers",
  why: "the views keep the same helper methods",
  mirrors: "actionpack: lib/abstract_controller/helpers.rb, default_helper_module!, all_helpers_from_path",
  appliesTo: withRails(),

  follow(names, _query, out): void {
    const { project } = names;
    const includesAll = !mentions(project, /^[^#\n]*include_all_helpers\s*=\s*false/m);
    const shared = includesAll ? project.index.all().filter((each) => isInHelpers(project, each)) : [];
    const isFound = (name: string): boolean => name.endsWith("Helper");
    const controllers = controllersOf(names).all;
    const keep = (user: Constant, helper: Constant): void => {
      const change = (names.of(helper) ?? names.of(user))?.change;
      if (change) out.addToClass(change, user, [`helper ::${names.newName(helper.name)}`]);
    };

    for (const { constant, isMailer } of controllers) {
      const own = today(project).find(helperNameOf(constant.name));
      const isLost = own && afterwards(names).find(helperNameOf(names.newName(constant.name))) !== own;
      if (isLost && (isMailer || !shared.includes(own))) keep(constant, own);
    }
    for (const helper of shared) {
      const renamed = names.of(helper);
      if (!renamed || isFound(helper.name) === isFound(renamed.newName)) continue;
      const roots = controllers.filter(
        ({ constant }) => project.index.hierarchy.superclass(constant)?.name === "ActionController::Base",
      );
      if (isFound(helper.name) && roots.length > 0) for (const { constant } of roots) keep(constant, helper);
      else {
        const message = `Rails gives all views the modules in app/helpers whose names end in Helper. After the rename, the views ${isFound(helper.name) ? "lose" : "gain"} ${helper.name}.`;
        const remedy = "Keep the ending as it is, or say with `helper` which views get the module.";
        out.review(renamed.change, definedAt(project, helper), "derived-name", message, remedy);
      }
    }
    reviewOrder(
      names,
      out,
      shared.filter(({ name }) => isFound(name)),
    );
  },
};

function isInHelpers(project: Project, constant: Constant): boolean {
  const path = constant.kind === "module" ? (definedAt(project, constant)?.path ?? "") : "";
  return /(^|\/)app\/helpers\//.test(path) && project.layout.autoloaded(path)?.name === constant.name;
}

/** Rails includes the helpers in the order of their paths, so the last to define a method wins. */
function reviewOrder(names: FrozenNames, out: RuleOutput, all: Constant[]): void {
  const { project } = names;
  if (!all.some((each) => names.of(each))) return;
  const pathOf = (name: string): string => project.layout.inflector.underscore(name.replace(/Helper$/, ""));
  const definitions = all.flatMap((helper) =>
    matchesInBody(project, helper, /(?<=^[ \t]*(?:private )?)def (\w+[?!=]?)(?![\w.])/).map((found) => ({
      helper,
      ...found,
    })),
  );
  for (const [method, rivals] of groupBy(definitions, ({ match }) => match[1])) {
    const [before, after] = [today(project), afterwards(names)].map((naming) =>
      rivals.reduce((a, b) => (pathOf(naming.nameOf(b.helper)) < pathOf(naming.nameOf(a.helper)) ? a : b)),
    );
    const change = (names.of(before?.helper) ?? names.of(after?.helper))?.change;
    if (!before || !after || !change || before.helper === after.helper) continue;
    const message = `Two helpers define \`${method}\`. Views get this one now, and would get the one in ${after.helper.name}, because helpers are included in the order of their paths.`;
    const remedy = "Delete or rename one of the two.";
    out.review(change, { path: before.file.path, offset: before.start }, "derived-name", message, remedy);
  }
}
