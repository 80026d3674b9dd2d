import type { Constant } from "../constants/constant.js";
import type { Project } from "../project/project.js";
import { macrosOn } from "../query/macros.js";
import type { FrozenNames } from "../rules/frozen-names.js";
import type { RuleOutput } from "../rules/output.js";

const ADAPTER =
  /^(ActiveJob::QueueAdapters::\w+Adapter|ActiveStorage::Service::\w+Service|(ActiveSupport::Cache|ActionDispatch::Session)::\w+Store|ActionCable::SubscriptionAdapter::\w+)$/;

/** Gives a lasting alias to each class that Rails' own code spells out, or builds from a word in the configuration. */
export function keepFixedNames(names: FrozenNames, out: RuleOutput): void {
  for (const { constant } of names.renamed) {
    const reason = constant.kind === "class" ? whyFixed(names.project, constant) : undefined;
    if (reason) out.keepOldName(constant, reason);
  }
}

function whyFixed(project: Project, constant: Constant): string | undefined {
  const calls = (...macros: string[]): boolean => macrosOn(project, constant, ...macros).length > 0;
  if (constant.name === "ApplicationMailbox") return "Action Mailbox routes each mail through it.";
  if (constant.name === "ApplicationRecord")
    return calls("connects_to", "establish_connection") && !calls("primary_abstract_class")
      ? "Active Record gives the main connection to the class of this name."
      : undefined;
  return ADAPTER.test(constant.name) ? "Rails finds an adapter by the word in its configuration." : undefined;
}
