import { findInAncestors } from "../project/bodies.js";
import { macrosNamed } from "../query/macros.js";
import { RailsClasses } from "../rails/classes.js";
import { lineStart } from "../ruby/text/lines.js";
import { flatten, isText } from "../ruby/tree/values.js";
import { withGemInUse } from "../rules/conditions.js";
import { afterwards, today } from "../rules/namings.js";
import type { BuiltInRule } from "../rules/rule.js";
import { followSpelledName } from "../rules/spelled-names.js";
import { classesEndingIn } from "./partners.js";

const BASES = ["ActiveRecord::Observer", "ActiveModel::Observer", "ActionController::Caching::Sweeper"];
/** The start of the setting, up to somewhere in its list. */
const IN_SETTING = /\.observers *(=|\+=|<<)[^\n]*(\n[\w\s:,"'/]*)?$/;

/** Keeps the models that each observer watches, and the list of the observers that run. */
export const observers: BuiltInRule = {
  name: "rails-observers",
  why: "the observer has to stay registered, and watch the same model",
  mirrors: "rails-observers: lib/rails/observers/active_model/observing.rb, observe, observed_class",
  covers: "rails-observers",
  appliesTo: withGemInUse(/\bActiveRecord::Observer\b/, "rails-observers"),

  follow(names, query, out): void {
    const { project } = names;
    const classes = RailsClasses.of(project);
    for (const { file, call, holder } of macrosNamed(project, "observe")) {
      if (!classes.inherits(holder, ...BASES)) continue;
      for (const value of flatten(call.args).filter(isText)) followSpelledName(names, out, file, value);
    }

    const stemOf = (name: string): string => name.replace(/Observer$/, "");
    for (const observer of classesEndingIn(project, "Observer").filter((each) => classes.inherits(each, ...BASES))) {
      const model = today(project).find(stemOf(observer.name));
      const change = (names.of(model) ?? names.of(observer))?.change;
      if (!model || !change || afterwards(names).find(stemOf(names.newName(observer.name))) === model) continue;
      if (!findInAncestors(project, observer, /^\s*(observe\b|def self\.observed_class)/))
        out.addToClass(change, observer, [`observe ::${names.newName(model.name)}`]);
    }

    for (const { file, value } of query.literals(({ text }) => /\.observers *(=|\+=|<<)/.test(text))) {
      const before = file.text.slice(lineStart(file.text, Math.max(0, value.start - 400)), value.start);
      if (/observer$/i.test(value.text) && IN_SETTING.test(before)) followSpelledName(names, out, file, value);
    }
  },
};
