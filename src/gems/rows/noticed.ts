import { findInAncestors } from "../../project/bodies.js";
import { RailsClasses } from "../../rails/classes.js";
import { moveTranslations } from "../../rails/i18n/moved-keys.js";
import { isActiveJob, reviewQueued } from "../../rails/jobs/queued-jobs.js";
import { renamedRecords } from "../../rails/records/stored-names.js";
import { withGemInUse } from "../../rules/conditions.js";
import type { Renamed } from "../../rules/frozen-names.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { withSuffix } from "../partners.js";
import { columnsOf, migrateNames, reviewKeptNames, tablesWith } from "./gem-rows.js";

/** Keeps stored events and notifications loading, with their translations and the records in their parameters. */
export const noticed: BuiltInRule = {
  name: "noticed",
  mirrors: "noticed: app/models/concerns/noticed/deliverable.rb, recipient_attributes_for; lib/noticed/translation.rb",
  covers: "noticed",
  appliesTo: withGemInUse(/\bNoticed::/, "noticed"),

  follow(names, _query, out): void {
    const { project } = names;
    const classes = RailsClasses.of(project);
    const events = tablesWith(project, "noticed_events", "type", "params", "record_type");
    const notifications = tablesWith(project, "noticed_notifications", "type", "recipient_type", "read_at");
    const typeColumns = columnsOf(project, [...events, ...notifications], "type");
    for (const renamed of names.renamed) {
      const { constant, newName, change, rename } = renamed;
      const isEvent = classes.inherits(constant, "Noticed::Event");
      const isOldKind = classes.inherits(constant, "Noticed::Base");
      if (!isEvent && !isOldKind && !classes.inherits(constant, "Noticed::Ephemeral")) continue;
      const keyOf = (name: string): string =>
        `${isOldKind ? "notifications" : "notifiers"}.${project.layout.inflector.underscore(name).replaceAll("/", ".")}`;
      moveTranslations(names, change, keyOf(constant.name), keyOf(newName));
      if (!isEvent && !isOldKind) continue;
      // Each notifier gets a class of its own for its notifications, which no file defines.
      const pair = { from: constant.name, to: newName };
      const pairs = isEvent ? [pair, withSuffix(pair, "::Notification")] : [pair];
      if (rename.keepStoredNames) out.keepOldName(constant, "Stored notifications name it.");
      else if (typeColumns.length > 0) out.migrate(change, { names: pairs, columns: typeColumns });
    }
    reviewQueued(
      names,
      out,
      (each) =>
        classes.inherits(each, "Noticed::Ephemeral", "Noticed::DeliveryMethod", "Noticed::BulkDeliveryMethod") &&
        !isActiveJob(project, each),
    );

    // A record among the parameters is stored as `gid://app/Item/1`.
    const records = renamedRecords(names).filter(({ constant }) => !classes.inherits(constant, "Noticed::Event"));
    const parameters = columnsOf(project, [...events, ...notifications], "params").map((each) => ({
      ...each,
      within: "/%s/",
    }));
    migrateNames(out, records, parameters);
    const isRecipient = ({ constant }: Renamed): boolean =>
      findInAncestors(project, constant, /\bas(:| =>) *:recipient\b/) !== undefined;
    reviewKeptNames(
      names,
      out,
      records.filter(isRecipient),
      "Noticed will store notifications that their recipient does not find.",
    );
  },
};
