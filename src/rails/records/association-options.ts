import { isText, option, type CallValue } from "../../ruby/tree/values.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { Association, AssociationContext, type Needs } from "./association.js";

interface Decision {
  association: Association;
  needs: Needs;
}

/** Keeps the class, the keys, the counter and the inverse of each association. */
export const associationOptions: BuiltInRule = {
  name: "association-options",
  why: "the association has to keep its class and keys, which Rails derives from class names",
  mirrors:
    "activerecord: lib/active_record/reflection.rb, compute_class, derive_foreign_key, inverse_name, counter_cache_column",

  follow(names, query, out): void {
    const context = new AssociationContext(names, query);
    const { classes } = context;
    const decided = new Map<CallValue, Decision>();
    for (const owner of names.project.index.all()) {
      for (const declaration of classes.isRecord(owner) ? context.declaredBy(owner) : []) {
        const association = new Association(context, owner, declaration);
        const decision = { association, needs: association.needs() };
        const earlier = decided.get(declaration.call);
        if (earlier) reconcile(names, out, earlier, decision);
        else decided.set(declaration.call, decision);
      }
    }
    for (const decision of decided.values()) writeOptions(out, decision);
  },
};

function writeOptions(out: RuleOutput, { association, needs }: Decision): void {
  const { file, call } = association.declaration;
  const written = option(call, "class_name");
  if (isText(written)) out.claim(file.path, written);
  for (const [key, { text, as, change }] of needs) {
    const given = association.option(key);
    if (as !== "code" && given?.kind !== "hash") out.setOption(change, file, call, key, text, as);
    // By way of `with_options`, several associations may share the value.
    else if (!given || out.isClaimed(file.path, given.start)) continue;
    else if (as === "code") out.edit(change, file.path, given, text);
    // A counter's hash keeps its other keys.
    else out.edit(change, file.path, { start: given.start, end: given.start + 1 }, `{ column: :${text},`);
  }
}

/** Two models that share a declaration must need the same options, or at least mean one class by it. */
function reconcile(names: FrozenNames, out: RuleOutput, kept: Decision, other: Decision): void {
  const { target, owner, declaration } = kept.association;
  const differing = new Map(
    [...kept.needs, ...other.needs].filter(([key]) => kept.needs.get(key)?.text !== other.needs.get(key)?.text),
  );
  const className = differing.get("class_name");
  if (className && target && target === other.association.target) {
    kept.needs.set("class_name", { ...className, text: `::${names.newName(target.name)}` });
    differing.delete("class_name");
  }
  const counter = differing.get("counter_cache");
  if (counter && [kept, other].every(({ association }) => association.countsByModelName)) {
    kept.needs.set("counter_cache", { ...counter, text: ':"#{model_name.element.pluralize}_count"', as: "code" });
    differing.delete("counter_cache");
  }
  const [conflict] = differing;
  if (!conflict) return;
  const [key, { change }] = conflict;
  const cause = `this association is shared by ${owner.name} and ${other.association.owner.name}, which would need different values for \`${key}\``;
  out.refuse(
    change,
    { path: declaration.file.path, offset: declaration.call.start },
    { code: "shared-association", cause },
  );
}
