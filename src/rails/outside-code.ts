import type { Renamed, Renaming } from "../changes/renaming.js";
import { definedAt } from "../project/sites.js";
import { isTestPath } from "../project/paths.js";
import { lastSegment } from "../ruby/names.js";
import { option } from "../ruby/values.js";
import { groupBy } from "../support.js";
import { RailsClasses } from "./classes.js";

/** Gems find these from the name of a model: Pundit, Draper, serializers, Administrate. */
const FOUND_BY_SUFFIX = ["Policy", "Decorator", "Serializer", "Presenter", "Dashboard"];
const NAMES_LISTED = 6;

function listed(group: Renamed[]): string {
  const names = group.map(({ constant }) => constant.name).sort();
  return (
    names.slice(0, NAMES_LISTED).join(", ") +
    (names.length > NAMES_LISTED ? ` and ${names.length - NAMES_LISTED} more` : "")
  );
}

/** Lists the old names that live on where no rewrite reaches: in queues, tokens and caches, and in the habits of gems. */
export function reviewOutsideCode(renaming: Renaming): void {
  const { project } = renaming;
  const classes = RailsClasses.of(project);
  const own = renaming.renamed.filter(
    ({ constant }) => constant.kind === "class" && constant.definitions.some(({ file }) => !isTestPath(file.path)),
  );
  for (const [change, all] of groupBy(own, (each) => each.change)) {
    const note = (group: Renamed[], code: string, message: string, remedy: string): void => {
      if (group[0])
        renaming.review(
          change,
          definedAt(project, group[0].constant),
          code,
          message.replace("NAMES", listed(group)),
          remedy,
        );
    };
    const hasAliases = all.every(({ rename }) => rename.alias);
    const remedy = hasAliases
      ? "The aliases keep them loading. Delete those once nothing old is left."
      : "Deploy with --aliases first, or let them run out before you deploy.";
    const queued = all.filter(
      ({ constant }) =>
        classes.inherits(constant, "ActiveJob::Base", "ApplicationJob", "ActionMailer::Base", "ApplicationMailer") ||
        classes.mixesIn(constant, /^(Sidekiq::(Job|Worker)|Shoryuken::Worker)$/),
    );
    note(queued, "queued-job", "Jobs and mails that are already queued or scheduled still name NAMES.", remedy);
    const models = all.filter(({ constant }) => classes.isModel(constant));
    note(
      models,
      "global-id",
      "GlobalIDs in job arguments, rich text and links still name NAMES, and so do cached or serialized objects. Signed ids and tokens that were made for the old name stop working.",
      remedy,
    );

    const apart = models.filter(({ constant, newName }) =>
      FOUND_BY_SUFFIX.some(
        (suffix) =>
          project.index.get(constant.name + suffix) &&
          (suffix === "Policy"
            ? renaming.of(project.index.get(constant.name + suffix))
            : renaming.names.newName(constant.name + suffix) !== newName + suffix),
      ),
    );
    note(
      apart,
      "derived-name",
      "A policy, decorator or serializer is named after NAMES, and a gem may no longer find it by that name.",
      "Name it in the model (`policy_class`, `decorator_class`) or where it is used, or rename it to match.",
    );
    const controllers = all.filter(
      ({ constant, newName }) => /.Controller$/.test(constant.key) && lastSegment(newName) !== constant.key,
    );
    note(
      controllers,
      "derived-name",
      "`controller_name` changes for NAMES, and with it the key under which JSON parameters are wrapped.",
      "If clients send bare JSON, add `wrap_parameters` with the old key.",
    );
  }
  for (const record of classes.records) {
    for (const { file, call } of classes.declarations(record)) {
      const types = call.name === "delegated_type" ? option(call, "types") : undefined;
      const renamed =
        types &&
        file.text
          .slice(types.start, types.end)
          .match(/\p{Lu}[\w:]*/gu)
          ?.flatMap((name) => renaming.of(project.index.get(name)) ?? [])[0];
      const message = "`delegated_type` names its scopes and predicates after its types, and they change with them.";
      if (renamed && !renamed.rename.keepStoredNames)
        renaming.review(
          renamed.change,
          { path: file.path, offset: call.start },
          "derived-name",
          message,
          "Update their callers, or use --keep-stored-names.",
        );
    }
  }
}
