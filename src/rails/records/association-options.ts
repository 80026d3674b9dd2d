import { optionInsertion } from "../../ruby/text/options.js";
import { isText, option } from "../../ruby/tree/values.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { groupBy } from "../../support/collections.js";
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
    const decisions = names.project.index.all().flatMap((owner) =>
      (classes.isRecord(owner) ? context.declaredBy(owner) : []).map((declaration) => {
        const association = new Association(context, owner, declaration);
        return { association, needs: association.needs() };
      }),
    );
    for (const [first, ...others] of groupBy(decisions, ({ association }) => association.declaration.call).values()) {
      if (!first) continue;
      if (others.length > 0) reconcile(names, out, first, others);
      writeOptions(out, first);
    }
  },
};

function writeOptions(out: RuleOutput, { association, needs }: Decision): void {
  const { file, call } = association.declaration;
  const written = option(call, "class_name");
  if (isText(written)) out.claim(file.path, written);
  for (const [key, { text, as, change }] of needs) {
    const given = association.option(key);
    if (as !== "code" && given?.kind !== "hash") out.setOption(change, file, call, key, text, as);
    else if (!given) {
      const { offset, text: added } = optionInsertion(file.text, call, key, text);
      out.edit(change, file.path, { start: offset, end: offset }, added);
    }
    // By way of `with_options`, several associations may share the value.
    else if (out.isClaimed(file.path, given.start)) continue;
    else if (as === "code") out.edit(change, file.path, given, text);
    // A counter's hash keeps its other keys.
    else out.edit(change, file.path, { start: given.start, end: given.start + 1 }, `{ column: :${text},`);
  }
}

/** The models that share a declaration need one value for each option. This puts it into the needs of the first. */
function reconcile(names: FrozenNames, out: RuleOutput, first: Decision, others: readonly Decision[]): void {
  const { target, owner, declaration } = first.association;
  const all = [first, ...others];
  for (const [key, need] of new Map(all.flatMap(({ needs }) => [...needs]))) {
    const other = others.find(({ needs }) => needs.get(key)?.text !== first.needs.get(key)?.text);
    if (!other) continue;
    const code = first.association.codeFor(key);
    if (key === "class_name" && target && others.every(({ association }) => association.target === target))
      first.needs.set(key, { ...need, text: `::${names.newName(target.name)}` });
    else if (code && others.every(({ association }) => association.codeFor(key) === code))
      first.needs.set(key, { ...need, text: code, as: "code" });
    else {
      const cause = `this association is shared by ${owner.name} and ${other.association.owner.name}, which would need different values for \`${key}\``;
      const place = { path: declaration.file.path, offset: declaration.call.start };
      return out.refuse(need.change, place, { code: "shared-association", cause });
    }
  }
}
