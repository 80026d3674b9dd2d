import { constantAt } from "../project/sites.js";
import type { CallSite } from "../query/call-site.js";
import { RailsClasses } from "../rails/classes.js";
import { constantNameOf, isText } from "../ruby/tree/values.js";
import { withGemInUse } from "../rules/conditions.js";
import { extendCall } from "../rules/extend-call.js";
import type { FrozenNames, Renamed } from "../rules/frozen-names.js";
import type { RuleOutput } from "../rules/output.js";
import type { BuiltInRule } from "../rules/rule.js";
import { renamedBy } from "../rules/spelled-names.js";
import { reviewKeptNames, tablesWith } from "./rows/gem-rows.js";

/** Keeps the URLs, route helpers and parameter keys of ActiveAdmin's pages, which come from the class's own name. */
export const activeAdmin: BuiltInRule = {
  name: "active-admin",
  why: "the admin pages keep their URLs",
  mirrors: "activeadmin: lib/active_admin/resource/naming.rb, resource_name",
  covers: "activeadmin",
  appliesTo: withGemInUse(/\bActiveAdmin\.register\b/, "activeadmin"),

  follow(names, query, out): void {
    const { project } = names;
    const registered: Renamed[] = [];
    for (const call of query.calls("register", ({ text }) => text.includes("ActiveAdmin"))) {
      const renamed =
        constantNameOf(call.receiver) === "ActiveAdmin"
          ? names.of(constantAt(project, call.file, call.args[0]))
          : undefined;
      const given = call.option("as");
      if (renamed) registered.push(renamed);
      if (given) out.claim(call.file.path, given);
      else if (renamed) {
        out.setOption(renamed.change, call.file, call, "as", renamed.constant.name);
      }
      for (const parent of constantNameOf(call.receiver) === "ActiveAdmin" ? call.macros() : [])
        if (parent.name === "belongs_to") keepParent(names, out, parent);
    }
    const tables = tablesWith(project, "active_admin_comments", "resource_type", "namespace", "body");
    const records = registered.filter(({ constant }) => RailsClasses.of(project).isRecord(constant));
    if (tables.length > 0) reviewKeptNames(names, out, records, "ActiveAdmin will not find its comments.");
  },
};

/** The controller finds the class of a parent resource by camelizing its name. */
function keepParent(names: FrozenNames, out: RuleOutput, call: CallSite): void {
  const [name] = call.args;
  const renamed =
    isText(name) && !call.option("parent_class") && !call.option("class_name") ? renamedBy(names, name) : undefined;
  if (renamed)
    extendCall(out, renamed.change, { file: call.file, call }, undefined, [["parent_class", `::${renamed.newName}`]]);
}
