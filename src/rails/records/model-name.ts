import { definedAt, mainSite } from "../../project/sites.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { quoted } from "../../ruby/text/quoting.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { methodDefinition, RailsClasses } from "../classes.js";
import { hasNaming, isOverridden, isPinned, OWN_MODEL_NAME } from "./naming.js";

/** Keeps param keys, `dom_id`, polymorphic routes and translations, which all come from `model_name`. */
export const modelName: BuiltInRule = {
  name: "model-name",
  mirrors: "activemodel: lib/active_model/naming.rb, model_name",
  // Methods go below the settings and scopes in the class.
  after: ["delegated-types"],

  follow(names, _query, out): void {
    const { project } = names;
    const classes = RailsClasses.of(project);
    for (const { constant, newName, change } of names.renamed) {
      const site = hasNaming(classes, constant) ? mainSite(project, constant) : undefined;
      if (!site || isTestPath(site.file.path)) continue;
      if (isOverridden(project, constant, OWN_MODEL_NAME)) {
        const own = methodDefinition(project, constant, OWN_MODEL_NAME);
        const message = `${constant.name} has a \`model_name\` of the project's own making, which was left as it is.`;
        if (!own || !isPinned(own))
          out.review(
            change,
            definedAt(project, constant),
            "derived-name",
            message,
            "Check that it does not depend on the class's name.",
            "maybe",
          );
        continue;
      }
      const engine = classes.isolatedNamespace(constant);
      // Rails takes the engine's name off the front of the model's, and wants no more of it than its name.
      const namespace = !engine
        ? "nil"
        : names.of(engine)
          ? `Struct.new(:name).new(${quoted(site.file, engine.name)})`
          : `::${engine.name}`;
      out.addToClass(change, constant, [
        "# Forms, routes and translations know this model by its former name.",
        "def self.model_name",
        `  return super unless self == ::${newName}`,
        "",
        `  @model_name ||= ::ActiveModel::Name.new(self, ${namespace}, ${quoted(site.file, constant.name)})`,
        "end",
      ]);
    }
  },
};
