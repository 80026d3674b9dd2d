import type { ChangeHandle } from "../changes/name-map.js";
import type { Constant } from "../constants/constant.js";
import { heirsOf } from "../project/heirs.js";
import { mainSite } from "../project/sites.js";
import { macrosNamed } from "../query/macros.js";
import { indentAt, lineEnd } from "../ruby/text/lines.js";
import { quoted } from "../ruby/text/quoting.js";
import type { FrozenNames } from "./frozen-names.js";
import { afterwards, today, type Naming } from "./namings.js";
import type { RuleOutput } from "./output.js";

/** A string, in the quotes that the file of this class uses. */
export function quotedFor({ project }: FrozenNames, constant: Constant, text: string): string {
  return quoted(mainSite(project, constant)?.file, text);
}

/**
 * The lines of a method that gives `value` for this very class, and leaves its subclasses as they are. `method` is as
 * it stands after `def`.
 */
export function ownMethod(
  names: FrozenNames,
  constant: Constant,
  method: string,
  value: string,
  otherwise: string = "super",
): string[] {
  const own = `::${names.newName(constant.name)}`;
  const test = method.startsWith("self.") ? `self == ${own}` : `instance_of?(${own})`;
  return [`def ${method}`, `  ${test} ? ${value} : ${otherwise}`, "end"];
}

/** A setting that a class derives from its name unless it is given one, or inherits one that was given. */
export interface InheritedSetting {
  /** The value that the class's own code gives. */
  given(constant: Constant): string | undefined;
  derived(name: string): string;
  /** Whether subclasses get a given value, where `derived` is what the class would have without it. */
  isInherited?(value: string, derived: string): boolean;
  /** Whether anything depends on the value that this class has today. */
  matters(constant: Constant, value: string): boolean;
  line(constant: Constant, value: string): string;
}

/** Writes a setting into each of these classes whose value would change, be it by its name or by what it inherits. */
export function keepInheritedSetting(
  names: FrozenNames,
  out: RuleOutput,
  renamed: readonly Constant[],
  setting: InheritedSetting,
): void {
  const { hierarchy } = names.project.index;
  const written = new Map<Constant, string>();
  const valueOf = (constant: Constant, naming: Naming, extra?: Map<Constant, string>): string => {
    let inherited: string | undefined;
    let value = "";
    for (const each of hierarchy.lineage(constant).toReversed()) {
      const derived = setting.derived(naming.nameOf(each));
      const given = extra?.get(each) ?? setting.given(each) ?? inherited;
      value = given ?? derived;
      inherited = given !== undefined && (setting.isInherited?.(given, derived) ?? true) ? given : undefined;
    }
    return value;
  };
  for (const constant of withSubclasses(names, renamed)) {
    const value = valueOf(constant, today(names.project));
    const change = changeAbove(names, constant);
    if (!change || value === valueOf(constant, afterwards(names), written) || !setting.matters(constant, value))
      continue;
    written.set(constant, value);
    out.addToClass(change, constant, [setting.line(constant, value)]);
  }
}

/** These classes and their subclasses, each after its superclass. */
export function withSubclasses({ project }: FrozenNames, classes: readonly Constant[]): Constant[] {
  const depth = (constant: Constant): number => project.index.hierarchy.lineage(constant).length;
  return (heirsOf(project).below(classes) ?? []).sort((a, b) => depth(a) - depth(b));
}

/** The change that renames this class, or else the nearest of its superclasses. */
export function changeAbove(names: FrozenNames, constant: Constant): ChangeHandle | undefined {
  return names.project.index.hierarchy.lineage(constant).flatMap((each) => names.of(each)?.change ?? [])[0];
}

/** As `addToClass`, for macros that exist only once a mixin is in: the lines go below the last `include`. */
export function addBelowIncludes(
  { project }: FrozenNames,
  out: RuleOutput,
  change: ChangeHandle,
  constant: Constant,
  lines: string[],
): void {
  const includes = macrosNamed(project, "include").filter(({ holder }) => holder === constant);
  const last = includes.findLast(({ file }) => file === mainSite(project, constant)?.file);
  if (!last) return out.addToClass(change, constant, lines);
  const { file, call } = last;
  const indent = indentAt(file.text, call.start);
  const standsAlone = /^\s*(#|$)/.test(file.text.slice(call.end, lineEnd(file.text, call.end)));
  const at = standsAlone ? lineEnd(file.text, call.end) : call.end;
  const text = standsAlone ? `\n\n${lines.map((line) => indent + line).join("\n")}` : `; ${lines.join("; ")}`;
  out.edit(change, file.path, { start: at, end: at }, text);
}
