import type { Constant } from "../../constants/constant.js";
import { codebaseOf } from "../../names/analysis.js";
import { fileNameOf } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { definedAt } from "../../project/sites.js";
import { callsIn, startOf, type Expression } from "../../query/expressions/expression.js";
import { methodAround } from "../../query/expressions/methods.js";
import { callOf, plainText, shapeOf } from "../../query/expressions/shape.js";
import { Query } from "../../query/query.js";
import { RailsClasses } from "../../rails/classes.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { memoized } from "../../support/memo.js";

/** Lists the replies whose root key comes from a model's name. A list with records in it takes the key from their serializer. */
export function reviewEmptyLists(names: FrozenNames, out: RuleOutput, models: readonly Constant[]): void {
  const { project } = names;
  for (const { constant, change } of models.flatMap((each) => names.of(each) ?? [])) {
    if (!RailsClasses.of(project).isModel(constant)) continue;
    const message = `With the \`:json\` adapter, the root key of an empty list of ${constant.name} comes from the new name.`;
    const remedy = "Pass `root:` where such a list is rendered.";
    const lists = renderedValues(project).filter((value) => isListOf(project, value, constant));
    for (const list of lists) out.review(change, startOf(list), "derived-name", message, remedy, "act");
    if (lists.length === 0) out.review(change, definedAt(project, constant), "derived-name", message, remedy, "maybe");
  }
}

/** What the controllers render as JSON without saying its root key. */
const renderedValues = memoized(({ files }: Project): Expression[] =>
  files
    .filter(({ path, text }) => path.endsWith("_controller.rb") && /json|respond_with/.test(text))
    .flatMap((file) => [...callsIn(file, "render"), ...callsIn(file, "respond_with")])
    .flatMap((expression) => {
      const { name, args = [], options = [] } = callOf(expression) ?? {};
      const option = (word: string): Expression | undefined =>
        options.find(({ key }) => plainText(key) === word)?.value;
      return option("root") ? [] : ((name === "render" ? option("json") : args.at(-1)) ?? []);
    }),
);

function isListOf(project: Project, value: Expression, model: Constant): boolean {
  const held = codebaseOf(Query.of(project)).receivers.heldBy(value);
  if (held?.among) return held.what === "instances" && held.among.includes(model);
  const { inflector } = project.layout;
  const isOwnIndex =
    methodAround(value)?.name === "index" &&
    fileNameOf(value.file.path) === `${inflector.pluralize(inflector.underscore(model.key))}_controller.rb`;
  return isOwnIndex && shapeOf(value).is !== "hash" && !/^(to|as)_json$/.test(callOf(value)?.name ?? "");
}
