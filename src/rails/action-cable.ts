import { findInAncestors, findInBody } from "../project/bodies.js";
import { definedAt, mainSite } from "../project/sites.js";
import { mentions, withRails } from "../rules/conditions.js";
import type { FrozenNames, Renamed } from "../rules/frozen-names.js";
import type { RuleOutput } from "../rules/output.js";
import { ownMethod, quotedFor } from "../rules/pins.js";
import type { BuiltInRule } from "../rules/rule.js";
import { RailsClasses } from "./classes.js";
import { applicationsOf } from "./railties.js";
import { reviewClasses } from "./review-classes.js";

const CONNECTION = "ApplicationCable::Connection";
const LOADS_ENGINE = /^require[ (]+["'](rails\/all|action_cable\/engine)["']\)?\s*(#|$)/m;

/** Keeps the connection class and the names of streams, and lists the channels that clients ask for by name. */
export const actionCable: BuiltInRule = {
  name: "action-cable",
  why: "Action Cable has to keep its stream names, and still find the connection class",
  mirrors:
    "actioncable: lib/action_cable/engine.rb, action_cable.set_configs; lib/action_cable/channel/naming.rb, channel_name; lib/action_cable/connection/subscriptions.rb, add",
  appliesTo: withRails(),

  follow(names, _query, out): void {
    const { project } = names;
    const classes = RailsClasses.of(project);
    keepConnection(names, out);
    const isChannel = ({ constant }: Renamed): boolean =>
      classes.inherits(constant, "ActionCable::Channel::Base", "ApplicationCable::Channel") &&
      constant.name !== "ApplicationCable::Channel";
    const channels = names.renamed.filter(isChannel);
    if (channels.length === 0) return;

    const nameOf = (name: string): string =>
      project.layout.inflector.underscore(name.replace(/Channel$/, "")).replaceAll("/", ":");
    const usesNames = mentions(
      project,
      /\b(stream_for|stream_or_reject_for|broadcast_to|broadcasting_for|channel_name)\b/,
    );
    for (const { constant, newName, change } of usesNames ? channels : []) {
      const hasOwn = findInAncestors(project, constant, /\bdef (self\.)?channel_name\s+(?!self ==)/);
      if (hasOwn || findInBody(project, constant, /\bdef self\.channel_name\b/)) continue;
      if (nameOf(newName) === nameOf(constant.name)) continue;
      out.addToClass(change, constant, [
        "# The names of streams start with this.",
        ...ownMethod(names, constant, "self.channel_name", quotedFor(names, constant, nameOf(constant.name))),
      ]);
    }
    reviewClasses(names, out, isChannel, {
      code: "derived-name",
      level: "deploy",
      message: (listed) =>
        `Clients subscribe to ${listed} by class name, and pages that are already open keep using the old name.`,
      remedy: "Change the name in the JavaScript, and deploy with --aliases until no client has the old one.",
    });
  },
};

/** Without its connection class, Action Cable would let everyone in. */
function keepConnection(names: FrozenNames, out: RuleOutput): void {
  const { project } = names;
  const renamed = names.of(CONNECTION);
  if (!renamed || mentions(project, /^[^#\n]*\bconnection_class\s*=\s*(->|lambda|proc)/m)) return;
  const place = definedAt(project, renamed.constant);
  const apps = applicationsOf(project).filter((app) => {
    const root = /^(.*)config\/application\.rb$/.exec(definedAt(project, app)?.path ?? "")?.[1];
    return root !== undefined && place?.path.startsWith(root);
  });
  const setting = `connection_class = -> { ::${renamed.newName} }`;
  for (const app of apps) {
    // `config.action_cable` exists only once the engine is required.
    const line = LOADS_ENGINE.test(mainSite(project, app)?.file.text ?? "")
      ? `config.action_cable.${setting}`
      : `ActiveSupport.on_load(:action_cable) { self.${setting} }`;
    out.addToClass(renamed.change, app, [line]);
  }
  if (apps.length > 0) return;
  out.refuse(renamed.change, place, {
    code: "loses-protection",
    cause: `Action Cable finds ${CONNECTION} by that name, and without it accepts every connection`,
    remedy: "Set `config.action_cable.connection_class` in the app first.",
  });
}
