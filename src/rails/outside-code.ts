import type { Renamed, Renaming } from "../changes/renaming.js";
import type { ReviewCode } from "../codes.js";
import { definedAt } from "../project/sites.js";
import { isTestPath } from "../ruby/file-roles.js";
import { lastSegment } from "../ruby/names.js";
import { groupBy } from "../support/collections.js";
import { RailsClasses } from "./classes.js";

/** Gems find these from the name of a model, or the model from theirs: Pundit, Draper, serializers, admin panels. */
const FOUND_BY_SUFFIX = ["Policy", "Decorator", "Serializer", "Presenter", "Dashboard", "Resource"];
const JOB_BASES = ["ActiveJob::Base", "ApplicationJob", "ActionMailer::Base", "ApplicationMailer"];
const NAMES_LISTED = 6;

/** A kind of class whose old name lives on. NAMES in the message stands for the classes. */
interface Concern {
  applies: (renamed: Renamed) => boolean;
  code: ReviewCode;
  message: string;
  /** Absent where aliases are the remedy. */
  remedy?: string;
}

function listed(group: Renamed[]): string {
  const names = group.map(({ constant }) => constant.name).sort();
  const more = names.length > NAMES_LISTED ? ` and ${names.length - NAMES_LISTED} more` : "";
  return names.slice(0, NAMES_LISTED).join(", ") + more;
}

/** Lists the old names that live on where no rewrite reaches: in queues, tokens and caches, and in the habits of gems. */
export function reviewOutsideCode(renaming: Renaming): void {
  const own = renaming.renamed.filter(
    ({ constant }) => constant.kind === "class" && constant.definitions.some(({ file }) => !isTestPath(file.path)),
  );
  const concerns = concernsOf(renaming);
  for (const [change, all] of groupBy(own, (each) => each.change)) {
    const aliasRemedy = all.every(({ rename }) => rename.alias)
      ? "The aliases keep them loading. Delete those once nothing old is left."
      : "Deploy with --aliases first, or let them run out before you deploy.";
    for (const { applies, code, message, remedy = aliasRemedy } of concerns) {
      const group = all.filter(applies);
      const place = group[0] && definedAt(renaming.project, group[0].constant);
      if (place) renaming.review(change, place, code, message.replace("NAMES", listed(group)), remedy);
    }
  }
}

function concernsOf(renaming: Renaming): Concern[] {
  const classes = RailsClasses.of(renaming.project);
  const changesKey = ({ constant, newName }: Renamed): boolean => lastSegment(newName) !== constant.key;
  return [
    {
      applies: ({ constant }) =>
        classes.inherits(constant, ...JOB_BASES) ||
        classes.mixesIn(constant, /^(Sidekiq::(Job|Worker)|Shoryuken::Worker)$/),
      code: "queued-job",
      message: "Jobs and mails that are already queued or scheduled still name NAMES.",
    },
    {
      applies: ({ constant }) => classes.isModel(constant),
      code: "global-id",
      message:
        "GlobalIDs in job arguments, rich text and links still name NAMES, and so do cached or serialized objects. Signed ids and tokens that were made for the old name stop working.",
    },
    {
      applies: (renamed) => classes.isModel(renamed.constant) && losesNamesake(renaming, renamed),
      code: "derived-name",
      message:
        "A policy, decorator, serializer or resource is named after NAMES, and a gem may no longer match the two.",
      remedy: "Name it in the model (`policy_class`, `decorator_class`) or where it is used, or rename it to match.",
    },
    {
      applies: (renamed) => /.Controller$/.test(renamed.constant.key) && changesKey(renamed),
      code: "derived-name",
      message: "`controller_name` changes for NAMES, and with it the key under which JSON parameters are wrapped.",
      remedy: "If clients send bare JSON, add `wrap_parameters` with the old key.",
    },
    {
      applies: (renamed) =>
        classes.inherits(renamed.constant, "ActiveModel::EachValidator") &&
        (changesKey(renamed) || renamed.rename.from === renamed.constant.name),
      code: "derived-name",
      message: "`validates` finds a validator by the key of its option, and the key for NAMES changes.",
      remedy: "Give those options the new name, underscored and without `Validator`.",
    },
  ];
}

function losesNamesake(renaming: Renaming, { constant, newName }: Renamed): boolean {
  const { index } = renaming.project;
  if (index.get(`Avo::Resources::${constant.name}`)) return true;
  return FOUND_BY_SUFFIX.some((suffix) => {
    const namesake = index.get(constant.name + suffix);
    // Pundit asks `model_name`, which is kept, so a policy is lost only if it moves.
    const sought = (suffix === "Policy" ? constant.name : newName) + suffix;
    return namesake !== undefined && renaming.names.newName(namesake.name) !== sought;
  });
}
