import type { Constant } from "../../constants/constant.js";
import { fileNameOf } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { definedAt } from "../../project/sites.js";
import { callsIn, sourceOf, startOf, type Expression } from "../../query/expressions/expression.js";
import { methodAround } from "../../query/expressions/methods.js";
import { callOf, plainText, shapeOf } from "../../query/expressions/shape.js";
import { RailsClasses } from "../../rails/classes.js";
import { withoutRoot } from "../../ruby/names.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { memoized } from "../../support/memo.js";

/** After one of these there is no relation left that could be asked for its model's name. */
const ENDS_RELATION = /^(find\w*|first|last|take|new|create|count|pluck|map|to_a|(to|as)_json)!?$/;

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

function isListOf({ layout: { inflector } }: Project, value: Expression, model: Constant): boolean {
  const methods: string[] = [];
  let start = value;
  for (let call = callOf(start); call?.receiver; call = callOf(start)) {
    methods.push(call.name);
    start = call.receiver;
  }
  if (shapeOf(value).is === "hash" || methods.some((name) => ENDS_RELATION.test(name))) return false;
  if (shapeOf(start).is === "constant") return withoutRoot(sourceOf(start)) === model.name;
  const ownFile = `${inflector.pluralize(inflector.underscore(model.key))}_controller.rb`;
  return methodAround(value)?.name === "index" && fileNameOf(value.file.path) === ownFile;
}
