import type { Constant } from "../../constants/constant.js";
import { findInBody } from "../../project/bodies.js";
import type { Project } from "../../project/project.js";
import { definedAt, mainSite } from "../../project/sites.js";
import type { Query } from "../../query/query.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { quoted } from "../../ruby/text/quoting.js";
import { flatten, isText } from "../../ruby/tree/values.js";
import type { FrozenNames, Renamed } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { quotedFor } from "../../rules/pins.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses } from "../classes.js";
import { newPackOf } from "../new-pack.js";
import { drawsRoutes } from "../routing/routes.js";
import { FORMER_NAME_HELPER, helperPathFor } from "./former-name.js";
import { hasComputedModelName, hasNaming, isOverridden, OWN_MODEL_NAME } from "./naming.js";

/** Keeps param keys, `dom_id`, polymorphic routes and translations, which all come from `model_name`. */
export const modelName: BuiltInRule = {
  name: "model-name",
  why: "forms, routes and translations keep using the model's old name",
  mirrors: "activemodel: lib/active_model/naming.rb, model_name",
  // Methods go below the settings and scopes in the class.
  after: ["delegated-types"],

  follow(names, query, out): void {
    const { project } = names;
    const classes = RailsClasses.of(project);
    const helpers = new Set<string>();
    claimFormerNames(names, query, out);
    for (const renamed of names.renamed) {
      const { constant, change } = renamed;
      const site = hasNaming(classes, constant) ? mainSite(project, constant) : undefined;
      if (!site || isTestPath(site.file.path)) continue;
      if (isOverridden(project, constant, OWN_MODEL_NAME)) {
        reviewOwnModelName(project, out, renamed);
        continue;
      }
      const helper = helperPathFor(project, site.file, newPackOf(names, renamed.rename)?.root);
      const namespace = relativeNamespace(project, constant);
      if (helper === undefined) {
        out.addToClass(change, constant, ownDefinition(names, renamed, namespace));
        continue;
      }
      const given = [constant, namespace].flatMap((each) => (each ? quoted(site.file, each.name) : []));
      out.addToClass(change, constant, [`FormerName.keep_model_name(self, ${given.join(", ")})`]);
      if (!project.has(helper) && !helpers.has(helper))
        out.createFile(change, { path: helper, text: FORMER_NAME_HELPER });
      helpers.add(helper);
    }
  },
};

/** The namespace that Rails takes off the front of this model's name. */
function relativeNamespace(project: Project, constant: Constant): Constant | undefined {
  const engine = RailsClasses.of(project).isolatedNamespace(constant);
  for (let outer = constant.namespace; outer?.namespace; outer = outer.namespace)
    if (outer === engine || findInBody(project, outer, /\bdef (self\.)?use_relative_model_naming\?[\s=;]+true\b/))
      return outer;
  return undefined;
}

function ownDefinition(names: FrozenNames, { constant, newName }: Renamed, namespace: Constant | undefined): string[] {
  // Rails wants no more of the namespace than its name.
  const former =
    namespace && names.of(namespace) && `Struct.new(:name).new(${quotedFor(names, constant, namespace.name)})`;
  const given = [former ?? (namespace ? `::${namespace.name}` : "nil"), quotedFor(names, constant, constant.name)];
  return [
    "# Forms, routes and translations know this model by its former name.",
    "def self.model_name",
    `  return super unless self == ::${newName}`,
    "",
    `  @model_name ||= ::ActiveModel::Name.new(self, ${given.join(", ")})`,
    "end",
  ];
}

function reviewOwnModelName(project: Project, out: RuleOutput, { constant, change }: Renamed): void {
  if (!hasComputedModelName(project, constant)) return;
  const message = `${constant.name} has a custom \`model_name\`, which renest did not change.`;
  const remedy = "Check that it does not depend on the class's name.";
  out.review(change, definedAt(project, constant), "derived-name", message, remedy, "maybe");
}

/** These strings stand for a `model_name`, which stays, although they look like the name of a class. */
function claimFormerNames(names: FrozenNames, query: Query, out: RuleOutput): void {
  const { project } = names;
  const classes = RailsClasses.of(project);
  for (const call of query.calls("keep_model_name")) out.claim(call.file.path, call);
  for (const { file, args } of query.calls("resolve", drawsRoutes)) {
    for (const value of flatten(args).filter(isText)) {
      const model = names.of(value.text)?.constant;
      // The router asks `model_name` only of what has `to_model`.
      const converts =
        model && (classes.isRecord(model) || classes.mixesIn(model, /::(Model|API|Conversion|Document)$/));
      if (converts && hasNaming(classes, model)) out.claim(file.path, value);
    }
  }
}
