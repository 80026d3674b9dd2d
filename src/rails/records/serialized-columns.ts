import { findInBody } from "../../project/bodies.js";
import { constantAt } from "../../project/sites.js";
import { macrosNamed } from "../../query/macros.js";
import { contains } from "../../ruby/text/spans.js";
import { constantNameOf, option, textOf } from "../../ruby/tree/values.js";
import type { BuiltInRule } from "../../rules/rule.js";

const PERMITS = /\b(yaml_column_permitted_classes|permitted_classes)\b[^\n[]*(\[[^\]]*\]|.*)/g;
const REMEDY =
  "Deploy with --aliases, and add the old name as a string to the permitted classes. Then save those rows again.";

/** Lists the columns whose YAML names a renamed class. */
export const serializedColumns: BuiltInRule = {
  name: "serialized-columns",
  why: "serialized values hold the class's name",
  mirrors: "activerecord: lib/active_record/coders/yaml_column.rb, load",

  follow(names, _query, out): void {
    const { project } = names;
    const listed = new Set<string>();
    for (const { file, call, place, holder } of macrosNamed(project, "serialize")) {
      const coder = option(call, "coder");
      if (coder && constantNameOf(coder) !== "YAML") continue;
      const type = constantAt(project, file, option(call, "type") ?? call.args[1]);
      // A class with a `dump` of its own is a coder, and writes what it likes.
      const renamed = type && !findInBody(project, type, /\bdef (self\.)?dump\b/) ? names.of(type) : undefined;
      if (!renamed) continue;
      listed.add(renamed.constant.name);
      const message = `The serialized column \`${textOf(call.args[0])}\` of ${holder.name} holds objects that were saved under the class name ${renamed.constant.name}.`;
      out.review(renamed.change, place, "serialized-name", message, REMEDY);
    }
    for (const file of project.files.filter(({ text }) =>
      /yaml_column_permitted_classes|\bserialize\b.*yaml:/.test(text),
    )) {
      for (const { 0: code, index } of file.text.matchAll(PERMITS)) {
        for (const reference of file.facts.references) {
          const isListed = contains({ start: index, end: index + code.length }, reference.start);
          const renamed = isListed ? names.of(project.index.resolve(file, reference).constant) : undefined;
          if (!renamed || listed.has(renamed.constant.name)) continue;
          const message = `Serialized columns may hold objects that were saved under the class name ${renamed.constant.name}.`;
          out.review(renamed.change, { path: file.path, offset: reference.start }, "serialized-name", message, REMEDY);
        }
      }
    }
  },
};
