import type { Project } from "../project/project.js";
import { RailsClasses } from "../rails/classes.js";
import { isOverridden } from "../rails/records/naming.js";
import { quotedFor } from "../rules/pins.js";
import type { BuiltInRule } from "../rules/rule.js";
import { decoratedBy } from "./draper.js";
import { partnerMethod } from "./partners.js";

/** A tag with an object in square brackets, which may follow its attributes: `%li.row{ title: name }[item]`. */
const OBJECT_REFERENCE = /^[ \t]*(?:[%.#][\w:-]+)+(?:\{.*\}|\(.*\))*\[/m;
/** Haml's own way with a name, for subclasses, which would inherit the method. */
const BY_CLASS = 'self.class.name.gsub("::", "_").underscore';

/** Keeps the class and id that `%li[item]` gives an element. Any record may be the object, so each renamed one is told. */
export const haml: BuiltInRule = {
  name: "haml",
  why: "Haml names an element after the class of the object in its square brackets",
  mirrors: "haml: lib/haml/object_ref.rb, parse",
  after: ["model-name", "pundit", "draper"],
  appliesTo: hasObjectReferences,

  follow(names, _query, out): void {
    const { project } = names;
    for (const { constant, change } of names.renamed) {
      const hasId = RailsClasses.of(project).isModel(constant) || decoratedBy(project, constant) !== undefined;
      if (!hasId || isOverridden(project, constant, /^\s*def haml_object_ref\b/)) continue;
      const former = quotedFor(names, constant, underscored(constant.name));
      const otherwise = BY_CLASS.replace(/"(.*?)"/g, (_, text: string) => quotedFor(names, constant, text));
      out.addToClass(change, constant, partnerMethod(names, constant, "haml_object_ref", former, otherwise));
    }
  },
};

function hasObjectReferences({ files }: Project): boolean {
  return files.some(({ path, text }) => path.endsWith(".haml") && OBJECT_REFERENCE.test(text));
}

/** Haml knows none of the app's acronyms. */
function underscored(name: string): string {
  return name
    .replaceAll("::", "_")
    .replace(/([A-Z]+)([A-Z][a-z])/g, "$1_$2")
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .toLowerCase();
}
