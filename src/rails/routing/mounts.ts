import { constantAt } from "../../project/sites.js";
import { flatten, optionsOf } from "../../ruby/tree/values.js";
import { withRails } from "../../rules/conditions.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses } from "../classes.js";
import { flatName, RAILTIES } from "../railties.js";
import { drawsRoutes } from "./routes.js";

/** Keeps the route helper of a mounted Rack class. An engine's comes from `railtie_name`, which has its own rule. */
export const mounts: BuiltInRule = {
  name: "mounts",
  why: "the route helper of a mounted class keeps its name",
  mirrors: "actionpack: lib/action_dispatch/routing/mapper.rb, app_name",
  appliesTo: withRails(),

  follow(names, query, out): void {
    const { project } = names;
    for (const call of query.calls("mount", drawsRoutes)) {
      const [app] = flatten([...call.args, ...optionsOf(call).map(({ key }) => key)]).flatMap(
        (value) => constantAt(project, call.file, value) ?? [],
      );
      const renamed = app?.kind === "class" && !call.option("as") ? names.of(app) : undefined;
      if (!renamed || RailsClasses.of(project).inherits(renamed.constant, ...RAILTIES)) continue;
      const [before, after] = [renamed.constant.name, renamed.newName].map((name) => flatName(project, name));
      if (before && before !== after) out.setOption(renamed.change, call.file, call, "as", before, "symbol");
    }
  },
};
