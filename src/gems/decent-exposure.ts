import { constantAt } from "../project/sites.js";
import type { CallSite } from "../query/call-site.js";
import { isText, textOf } from "../ruby/tree/values.js";
import { isOlderThan, withGemInUse } from "../rules/conditions.js";
import { extendCall } from "../rules/extend-call.js";
import type { FrozenNames, Renamed } from "../rules/frozen-names.js";
import type { RuleOutput } from "../rules/output.js";
import type { BuiltInRule } from "../rules/rule.js";

/** Keeps the model that `expose :item` loads, and the parameter that holds its id. */
export const decentExposure: BuiltInRule = {
  name: "decent-exposure",
  why: "`expose` has to load the same model by the same parameters",
  mirrors: "decent_exposure: lib/decent_exposure/behavior.rb, model, params_id_key_candidates",
  covers: "decent_exposure",
  appliesTo: withGemInUse(/\bDecentExposure\b/, "decent_exposure"),

  follow(names, query, out): void {
    // Grape's entities have an `expose` of their own.
    for (const call of query.calls(["expose", "expose!"], ({ path }) => /(^|\/)(controllers|mailers)\//.test(path))) {
      const name = textOf(call.args[0]);
      const model = name === undefined || fetchesItself(call) ? undefined : modelOf(names, call, name);
      if (name !== undefined && model) keepModel(names, out, call, name, model);
    }
  },
};

function fetchesItself(call: CallSite): boolean {
  const hasBlock = /^[\s,)]*(do\b|\{)/.test(call.file.text.slice(call.argsEnd, call.end));
  const hasMore = call.args.slice(1).some(({ kind }) => kind !== "hash");
  return hasBlock || hasMore || call.option("fetch") !== undefined || call.option("from") !== undefined;
}

function modelOf(names: FrozenNames, call: CallSite, name: string): Renamed | undefined {
  const { project } = names;
  const { inflector } = project.layout;
  const given = call.option("model");
  if (given && !isText(given)) return names.of(constantAt(project, call.file, given));
  return names.of(inflector.camelize(inflector.singularize(given?.text ?? name)));
}

function keepModel(names: FrozenNames, out: RuleOutput, call: CallSite, name: string, model: Renamed): void {
  const { project } = names;
  const { constant, newName, change } = model;
  const given = call.option("model");
  // `parent:` rules `model:` out, and `with:` may bring either.
  if (!given && (call.option("parent") ?? call.option("with") ?? isOlderThan(project, "decent_exposure", "3")))
    return out.keepOldName(constant, `\`expose :${name}\` finds it by this name.`);

  const lookup = `-> { ::${newName} }`;
  if (isText(given)) out.edit(change, call.file.path, given, lookup);
  const [word, newWord] = [constant.name, newName].map((each) => project.layout.inflector.underscore(each));
  const losesId = word !== name && word !== newWord && !word?.includes("/") && !call.option("id");
  extendCall(out, change, { file: call.file, call }, undefined, [
    ...(given ? [] : [["model", lookup] as const]),
    ...(losesId ? [["id", `%i[${word}_id ${name}_id id]`] as const] : []),
  ]);
}
