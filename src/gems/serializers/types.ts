import type { Constant } from "../../constants/constant.js";
import type { Project } from "../../project/project.js";
import { definedAt } from "../../project/sites.js";
import { macrosInherited } from "../../query/macros.js";
import { mentions } from "../../rules/conditions.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import { today } from "../../rules/namings.js";
import type { RuleOutput } from "../../rules/output.js";
import { quotedFor } from "../../rules/pins.js";
import { groupBy } from "../../support/collections.js";
import { reviewEmptyLists } from "./empty-lists.js";
import { type Context, findSerializer } from "./lookup.js";

/** Keeps the `type` of JSON:API resources and lists the root key of empty lists. Both come from the class's own name. */
export function keepTypes(
  names: FrozenNames,
  out: RuleOutput,
  subjects: readonly Constant[],
  contexts: readonly Context[],
): void {
  const { project } = names;
  const usesAdapter = (name: string): boolean =>
    mentions(
      project,
      new RegExp(String.raw`\badapter(:| =>?) *([:"']${name}\b|\S*::${project.layout.inflector.camelize(name)}\b)`),
    );
  const renamed = subjects.filter((each) => names.of(each));
  if (renamed.length === 0) return;
  if (usesAdapter("json")) reviewEmptyLists(names, out, renamed);
  if (!usesAdapter("json_api")) return;
  const served = subjects.flatMap((subject) =>
    [...new Set(contexts.flatMap((context) => findSerializer(project, today(project), subject, context) ?? []))].map(
      (serializer) => ({ subject, serializer }),
    ),
  );
  for (const [serializer, group] of groupBy(served, (each) => each.serializer)) {
    const [first] = group.flatMap(({ subject }) => names.of(subject) ?? []);
    if (!first || macrosInherited(project, serializer, "type").length > 0) continue;
    const type = typeOf(project, first.constant.name);
    // The setting would also name the root for the `:json` adapter, and be inherited.
    const servesOthers = served.some(
      (each) =>
        each.subject !== first.constant && project.index.hierarchy.lineage(each.serializer).includes(serializer),
    );
    if (type !== undefined && !servesOthers && !usesAdapter("json")) {
      out.addToClass(first.change, serializer, [`type ${quotedFor(names, serializer, type)}`]);
      continue;
    }
    const message = `This serializer takes the JSON:API \`type\` of ${first.constant.name} from the class's name, so the rename changes it.`;
    out.review(
      first.change,
      definedAt(project, serializer),
      "derived-name",
      message,
      "Set `type` in a serializer for that class.",
    );
  }
}

/** Nothing, if the app changes how types are spelled. */
function typeOf(project: Project, name: string): string | undefined {
  const { inflector } = project.layout;
  if (mentions(project, /\bjsonapi_namespace_separator\b/)) return undefined;
  const word = inflector.underscore(name).replaceAll("/", "--");
  return mentions(project, /\bjsonapi_resource_type *= *:singular/)
    ? inflector.singularize(word)
    : inflector.pluralize(word);
}
