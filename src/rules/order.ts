import { RenestError } from "../errors.js";
import { didYouMean } from "../support/nearest-word.js";
import type { RenameRule } from "./rule.js";

/** The rules in the order given, except that each comes after those that it names in `after`. */
export function inOrder<Rule extends RenameRule<string>>(rules: readonly Rule[]): Rule[] {
  const byName = new Map<string, Rule>();
  for (const rule of rules) {
    if ((byName.get(rule.name) ?? rule) !== rule)
      throw new RenestError(`Two rules are called "${rule.name}". Give yours another name. Nothing was written.`);
    byName.set(rule.name, rule);
  }

  const ordered = new Set<Rule>();
  const place = (rule: Rule, waiting: readonly string[]): void => {
    if (ordered.has(rule)) return;
    const chain = [...waiting, rule.name];
    if (waiting.includes(rule.name)) {
      throw new RenestError(
        `These rules wait for each other: ${chain.join(" after ")}. Take a name out of one \`after\`. Nothing was written.`,
      );
    }
    for (const name of rule.after ?? []) {
      const earlier = byName.get(name);
      if (!earlier) {
        throw new RenestError(
          `The rule "${rule.name}" runs after "${name}", and there is no such rule. ${didYouMean(name, byName.keys()) || `The rules are ${[...byName.keys()].join(", ")}. `}Nothing was written.`,
        );
      }
      place(earlier, chain);
    }
    ordered.add(rule);
  };
  for (const rule of rules) place(rule, []);
  return [...ordered];
}
