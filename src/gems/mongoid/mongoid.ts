import { findInBody } from "../../project/bodies.js";
import { heirsOf } from "../../project/heirs.js";
import { definedAt, isTestOnly } from "../../project/sites.js";
import { macrosInherited, macrosOn } from "../../query/macros.js";
import { option } from "../../ruby/tree/values.js";
import { isOlderThan, withGemInUse } from "../../rules/conditions.js";
import type { FrozenNames, Renamed } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { addBelowIncludes, quotedFor } from "../../rules/pins.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { isDocument, keepAssociations } from "./associations.js";

/** Keeps the collections of Mongoid's models, and the class names that their documents hold. */
export const mongoid: BuiltInRule = {
  name: "mongoid",
  why: "Mongoid has to read and write the same collection and fields",
  mirrors:
    "mongoid: lib/mongoid/clients/storage_options.rb, storage_options_defaults; lib/mongoid/traversable.rb, discriminator_value",
  covers: "mongoid",
  appliesTo: withGemInUse(/\bMongoid::Document\b/, "mongoid"),

  follow(names, _query, out): void {
    for (const renamed of names.renamed) {
      if (!isDocument(names.project, renamed.constant) || isTestOnly(renamed.constant)) continue;
      keepCollection(names, out, renamed);
      keepStoredName(names, out, renamed);
    }
    keepAssociations(names, out);
  },
};

/** Only the top class of a hierarchy has a collection, and an embedded one has none. */
function keepCollection(names: FrozenNames, out: RuleOutput, { constant, newName, change }: Renamed): void {
  const { project } = names;
  const { inflector } = project.layout;
  const [before = "", after] = [constant.name, newName].map((name) =>
    inflector.pluralize(inflector.underscore(name)).replaceAll("/", "_"),
  );
  const isEmbedded = macrosOn(project, constant, "embedded_in").some(({ call }) => !option(call, "cyclic"));
  if (before === after || isEmbedded || isDocument(project, project.index.hierarchy.superclass(constant))) return;
  const stores = macrosOn(project, constant, "store_in");
  if (stores.some(({ call }) => option(call, "collection"))) return;
  const own = stores.findLast(({ holder }) => holder === constant);
  if (own) out.setOption(change, own.file, own.call, "collection", before);
  else addBelowIncludes(names, out, change, constant, [`store_in collection: ${quotedFor(names, constant, before)}`]);
}

/** `_type` tells the classes of a hierarchy apart, and a polymorphic association stores a name too. */
function keepStoredName(names: FrozenNames, out: RuleOutput, { constant, change }: Renamed): void {
  const { project } = names;
  const name = quotedFor(names, constant, constant.name);
  const isSubclass = isDocument(project, project.index.hierarchy.superclass(constant));
  const hasType =
    (isSubclass || heirsOf(project).subclassesOf(constant).length > 0) &&
    !findInBody(project, constant, /\bdiscriminator_value *=/);
  const isParent =
    macrosInherited(project, constant, "has_many", "has_one").some(({ call }) => option(call, "as")) &&
    macrosOn(project, constant, "identify_as").length === 0;
  const settings = [
    { isNeeded: hasType, since: "7.2", line: `self.discriminator_value = ${name}` },
    { isNeeded: isParent, since: "9.0.2", line: `identify_as ${name}` },
  ].filter(({ isNeeded }) => isNeeded);
  if (settings.length === 0) return;
  // Mongoid learns these names when the class loads. Before that, it takes a stored name for a constant.
  out.keepOldName(constant, "Stored documents name it.");
  const usable = settings.filter(({ since }) => !isOlderThan(project, "mongoid", since));
  if (usable.length > 0)
    addBelowIncludes(
      names,
      out,
      change,
      constant,
      usable.map(({ line }) => line),
    );
  if (usable.length === settings.length) return;
  const message = `Documents hold the name ${constant.name}, and this version of Mongoid will query for the new one.`;
  out.review(
    change,
    definedAt(project, constant),
    "stored-name",
    message,
    "Update their `_type` and `*_type` fields when you deploy.",
    "act",
  );
}
