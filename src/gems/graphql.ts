import type { Constant } from "../constants/constant.js";
import { heirsOf } from "../project/heirs.js";
import type { Project } from "../project/project.js";
import { isTestOnly, usersOf } from "../project/sites.js";
import { macrosNamed, macrosOn } from "../query/macros.js";
import type { Query } from "../query/query.js";
import { isOverridden } from "../rails/records/naming.js";
import { lastSegment } from "../ruby/names.js";
import { isText, textOf } from "../ruby/tree/values.js";
import { withGemInUse } from "../rules/conditions.js";
import type { FrozenNames } from "../rules/frozen-names.js";
import type { RuleOutput } from "../rules/output.js";
import { addBelowIncludes, keepInheritedSetting, quotedFor } from "../rules/pins.js";
import type { BuiltInRule } from "../rules/rule.js";

const MEMBER =
  /^GraphQL::(Schema::(Object|Enum|Union|Scalar|InputObject|Mutation|RelayClassicMutation|Subscription|Directive)|Types::.+)$/;

/** Keeps the names in a GraphQL schema, which clients spell in their queries. */
export const graphql: BuiltInRule = {
  name: "graphql",
  why: "GraphQL clients use this name in their queries, so it stays the same",
  mirrors: "graphql: lib/graphql/schema/member/base_dsl_methods.rb, default_graphql_name",
  covers: "graphql",
  appliesTo: withGemInUse(/\bGraphQL::/, "graphql"),

  follow(names, query, out): void {
    const { project } = names;
    const renamed = names.renamed.map(({ constant }) => constant).filter((each) => !isTestOnly(each));
    const lineageOf = (constant: Constant): string[] =>
      project.index.hierarchy.lineage(constant).map(({ name }) => name);
    const line = (constant: Constant, value: string): string => {
      const isDirective = lineageOf(constant).includes("GraphQL::Schema::Directive");
      return `graphql_name ${quotedFor(names, constant, isDirective ? value.charAt(0).toLowerCase() + value.slice(1) : value)}`;
    };
    const types = renamed.filter((each) => each.kind === "class" && lineageOf(each).some((name) => MEMBER.test(name)));
    keepInheritedSetting(names, out, types, {
      given: (constant) => givenName(project, constant),
      derived: defaultName,
      isInherited: (value, derived) => value !== derived,
      matters: (constant) =>
        !isOnlyBase(project, constant) &&
        !isOverridden(project, constant, /^\s*def (self\.)?(default_)?graphql_name\b/),
      line,
    });

    for (const { constant, newName, change } of names.renamed) {
      const name = defaultName(constant.name);
      if (!isInterface(project, constant) || name === defaultName(newName)) continue;
      if (givenName(project, constant) !== undefined || isOnlyBase(project, constant)) continue;
      addBelowIncludes(names, out, change, constant, [line(constant, name)]);
    }
    followListTypes(names, query, out);
  },
};

function defaultName(name: string): string {
  return lastSegment(name).replace(/Type$/, "");
}

function givenName(project: Project, constant: Constant): string | undefined {
  const given = macrosNamed(project, "graphql_name").findLast(
    ({ holder, call }) => holder === constant && call.args[0],
  );
  return given && (textOf(given.call.args[0]) ?? "computed");
}

function isInterface(project: Project, constant: Constant): boolean {
  return (
    constant.kind === "module" &&
    project.index.ancestors(constant).some(({ name }) => name === "GraphQL::Schema::Interface")
  );
}

/** A class such as `BaseObject` is not in the schema, and would hand a name down to all that are. */
function isOnlyBase(project: Project, constant: Constant): boolean {
  const heirs = heirsOf(project)
    .of(constant)
    .filter((each) => each !== constant);
  const heirFiles = new Set(
    [constant, ...heirs].flatMap(({ definitions }) => definitions.map(({ file }) => file.path)),
  );
  const isUsed = usersOf(project, constant).some(({ path }) => !heirFiles.has(path));
  if (/^Base\p{Lu}|Base(Type)?$/u.test(constant.key))
    return heirs.length > 0 || macrosOn(project, constant, "field", "value", "argument").length === 0;
  return constant.kind === "class" && heirs.length > 0 && !isUsed;
}

/** A type can be a string that marks a list or a required value, as `"[Types::ItemType]!"` does. */
function followListTypes(names: FrozenNames, query: Query, out: RuleOutput): void {
  for (const { file, args } of query.calls(["field", "argument", "type"], ({ text }) =>
    /["']\[[A-Z:]|\w!["']/.test(text),
  )) {
    for (const value of args.filter(isText)) {
      const [, before = "", name = "", after = ""] =
        /^(\[*(?:::)?)([A-Z][\w:]*)([\]!]+|, null: true\]!?)$/.exec(value.text) ?? [];
      const renamed = name === "" ? undefined : names.of(name);
      if (renamed) out.editText(renamed.change, file, value, before + renamed.newName + after);
    }
  }
}
