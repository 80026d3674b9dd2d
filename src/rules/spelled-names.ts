import type { SourceFile } from "../project/reading/source-file.js";
import { withoutRoot } from "../ruby/names.js";
import { isBareSymbol, quoted } from "../ruby/text/quoting.js";
import type { TextValue } from "../ruby/tree/values.js";
import type { FrozenNames, Renamed } from "./frozen-names.js";
import type { RuleOutput } from "./output.js";

/** The renamed class that a string or symbol stands for once it is camelized and has the suffix, as `"staff/replies"` may. */
export function renamedBy(names: FrozenNames, { text }: TextValue, suffix: string = ""): Renamed | undefined {
  const name = /^(::)?\p{Lu}/u.test(text) ? withoutRoot(text) : names.project.layout.inflector.camelize(text);
  return names.of(name + suffix);
}

/** Makes such a string or symbol spell the new name, in the same style. Lists it if no spelling would reach that. */
export function followSpelledName(
  names: FrozenNames,
  out: RuleOutput,
  file: SourceFile,
  value: TextValue,
  suffix: string = "",
): void {
  const renamed = renamedBy(names, value, suffix);
  if (!renamed) return;
  const { inflector } = names.project.layout;
  const { newName, change } = renamed;
  const stem = newName.slice(0, newName.length - suffix.length);
  const path = inflector.underscore(stem);
  const keepsCase = /^(::)?\p{Lu}/u.test(value.text) || inflector.camelize(path) !== stem;
  const text = keepsCase ? stem : path;
  // Either kind spells a class, and a string reads better than a symbol in quotes.
  if (newName.endsWith(suffix) && isBareSymbol(value) && text.includes("/"))
    return out.edit(change, file.path, value, quoted(file, text));
  if (newName.endsWith(suffix)) return out.editText(change, file, value, text);
  const cause = `the class is found by adding ${suffix} to this name, and ${newName} does not end in ${suffix}`;
  const remedy = `End the name in ${suffix}.`;
  out.refuse(change, { path: file.path, offset: value.start }, { code: "needs-inflection", cause, remedy });
}
