import type { Constant } from "../constants/constant.js";
import { findInBody } from "../project/bodies.js";
import type { Project } from "../project/project.js";
import { constantAt } from "../project/sites.js";
import { macrosOn } from "../query/macros.js";
import { isWithin } from "../ruby/names.js";
import { indentAt, lineEnd } from "../ruby/text/lines.js";
import { mentions, withRails } from "../rules/conditions.js";
import type { FrozenNames, Renamed } from "../rules/frozen-names.js";
import type { RuleOutput } from "../rules/output.js";
import { quotedFor } from "../rules/pins.js";
import type { BuiltInRule } from "../rules/rule.js";
import { RailsClasses } from "./classes.js";
import { reviewClasses } from "./review-classes.js";
import { isController, isMailer } from "./routing/controllers.js";

export const RAILTIES = ["Rails::Engine", "Rails::Application"];

/** `shop_engine` for `Shop::Engine`. */
export function flatName({ layout }: Project, name: string): string {
  return layout.inflector.underscore(name).replaceAll("/", "_");
}

/** The classes that are the project's apps, as `Depot::Application` is. */
export function applicationsOf(project: Project): Constant[] {
  return project.index.all().filter((each) => RailsClasses.of(project).inherits(each, "Rails::Application"));
}

/** Keeps the name of an engine or app: an engine's route proxy and tasks, an app's session cookie and GlobalIDs. */
export const railtieNames: BuiltInRule = {
  name: "railtie-names",
  why: "Rails names route helpers and cookies after this class",
  mirrors:
    "railties: lib/rails/railtie.rb, railtie_name; lib/rails/engine.rb, isolate_namespace; lib/rails/application/finisher.rb, setup_default_session_store",
  appliesTo: withRails(),

  follow(names, _query, out): void {
    const { project } = names;
    const classes = RailsClasses.of(project);
    keepApplicationNames(names, out);
    reviewIsolation(names, out);
    for (const railtie of project.index.all().filter((each) => classes.inherits(each, ...RAILTIES))) {
      const last = macrosOn(project, railtie, "isolate_namespace", "engine_name", "railtie_name").findLast(
        ({ call }) => call.args.length > 0,
      );
      const isOwn = findInBody(project, railtie, /\bdef self\.(railtie|engine)_name\b/) !== undefined;
      if (isOwn || (last && last.call.name !== "isolate_namespace")) continue;
      const renamed = names.of(last ? constantAt(project, last.file, last.call.args[0]) : railtie);
      const former = renamed && flatName(project, renamed.constant.name);
      if (!former || former === flatName(project, renamed.newName)) continue;

      const name = quotedFor(names, railtie, former);
      if (last) {
        // `isolate_namespace` sets the name, so this has to follow it.
        const { file, call } = last;
        const isAlone = /^\s*(#|$)/.test(file.text.slice(call.end, lineEnd(file.text, call.end)));
        const at = isAlone ? lineEnd(file.text, call.end) : call.end;
        const text = `${isAlone ? `\n${indentAt(file.text, call.start)}` : "; "}engine_name ${name}`;
        out.edit(renamed.change, file.path, { start: at, end: at }, text);
      } else if (classes.inherits(railtie, "Rails::Application")) {
        const comment = "# The session cookie and GlobalIDs are named after this.";
        out.addToClass(renamed.change, railtie, [comment, `railtie_name ${name}`]);
      } else out.addToClass(renamed.change, railtie, [`engine_name ${name}`]);
    }
  },
};

/** `Rails.application.name` comes from the class, and not from `railtie_name`. */
function keepApplicationNames(names: FrozenNames, out: RuleOutput): void {
  const { project } = names;
  for (const app of applicationsOf(project)) {
    const change = names.of(app)?.change;
    if (!change || findInBody(project, app, /\bdef name\b/) || !mentions(project, /\bapplication\.name\b/)) continue;
    const former = project.layout.inflector
      .underscore(app.name)
      .replaceAll("_", "-")
      .replace(/\/application$/, "");
    out.addToClass(change, app, ["def name", `  ${quotedFor(names, app, former)}`, "end"]);
  }
}

/** Controllers and mailers get their route helpers and view helpers from the isolated engine around them. */
function reviewIsolation(names: FrozenNames, out: RuleOutput): void {
  const { project } = names;
  const classes = RailsClasses.of(project);
  const engines = project.index.all().filter((each) => classes.isolatedNamespace(each) === each);
  const crosses = ({ constant, newName }: Renamed): boolean =>
    engines.some(({ name }) => isWithin(constant.name, name) !== isWithin(newName, names.newName(name))) &&
    (isController(constant) || isMailer(project, constant));
  reviewClasses(names, out, crosses, {
    code: "derived-name",
    message: (listed) =>
      `The rename moves ${listed} into or out of an isolated engine, so the route helpers available there may change.`,
    remedy: "Call the app's route helpers through `main_app`, and the engine's through its route proxy.",
  });
}
