import type { ChangeHandle } from "../../changes/name-map.js";
import type { Constant } from "../../constants/constant.js";
import type { Level } from "../../notes.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import type { CallSite } from "../../query/call-site.js";
import type { Query } from "../../query/query.js";
import { constantNameOf, type TextValue, type Value } from "../../ruby/tree/values.js";
import type { FrozenNames, Renamed } from "../../rules/frozen-names.js";
import { today } from "../../rules/namings.js";
import type { RuleOutput } from "../../rules/output.js";
import { tryKeepOldName } from "../partners.js";

const LOOKUPS = [
  "authorize",
  "policy",
  "policy!",
  "policy_scope",
  "policy_scope!",
  "pundit_policy_scope",
  "permitted_attributes",
  "expected_attributes",
];
const OVERRIDES_LOOKUP = new RegExp(String.raw`\bdef (${LOOKUPS.join("|")})\b`);
const REASON = "Pundit looks it up by this name.";

/** Follows the symbols by which calls name a policy or its namespace: `authorize :report`, `policy([:staff, item])`. */
export function followSubjects(names: FrozenNames, query: Query, out: RuleOutput, policies: readonly Constant[]): void {
  const moved = policies.flatMap((each) => names.of(each) ?? []);
  if (moved.length === 0) return;
  const calls = [...query.calls(LOOKUPS), ...query.calls("super", ({ text }) => OVERRIDES_LOOKUP.test(text))];
  for (const call of calls) {
    const subject = call.args[constantNameOf(call.receiver) === "Pundit" ? 1 : 0];
    if (!subject || call.option("policy_class") || call.option("policy_scope_class")) continue;
    const items = subject.kind === "array" ? subject.items : [subject];
    const symbols = items.filter((item): item is TextValue => item.kind === "symbol");
    const context = items.slice(0, -1);
    if (items.some((item) => isComputedSymbol(call.file, item))) keepOldNames(names, out, call, moved);
    else if (symbols.length === items.length) followPolicy(names, out, call, symbols);
    else if (context.some(({ kind }) => kind !== "symbol")) keepOldNames(names, out, call, belowClasses(names, moved));
    else if (context.length > 0) followContext(names, out, call, symbols, policies);
  }
}

function isComputedSymbol({ text }: SourceFile, value: Value): boolean {
  return value.kind === "call" ? value.name === "to_sym" : value.kind === "template" && text[value.start] === ":";
}

function nameOf({ project }: FrozenNames, symbols: readonly TextValue[]): string {
  return symbols.map(({ text }) => project.layout.inflector.camelize(text)).join("::");
}

/** The policies that `[project, task]` may reach: those in the namespace of a class, with no record of their own. */
function belowClasses({ project }: FrozenNames, moved: readonly Renamed[]): Renamed[] {
  return moved.filter(
    ({ constant }) =>
      constant.namespace?.kind === "class" && !today(project).find(constant.name.replace(/Policy$/, "")),
  );
}

function keepOldNames(names: FrozenNames, out: RuleOutput, call: CallSite, moved: readonly Renamed[]): void {
  const [lost] = moved.filter(({ constant }) => !tryKeepOldName(names, out, constant, REASON));
  if (lost) reviewLookup(out, call, lost, "maybe");
}

function followPolicy(names: FrozenNames, out: RuleOutput, call: CallSite, symbols: readonly TextValue[]): void {
  const renamed = names.of(`${nameOf(names, symbols)}Policy`);
  if (!renamed) return;
  const stem = /^(.+)Policy$/.exec(renamed.newName)?.[1];
  if (stem !== undefined && respell(names, out, call.file, symbols, stem, renamed.change)) return;
  if (!tryKeepOldName(names, out, renamed.constant, REASON)) reviewLookup(out, call, renamed, "act");
}

/** The record is not known, so all the policies of the namespace must end up in one namespace again. */
function followContext(
  names: FrozenNames,
  out: RuleOutput,
  call: CallSite,
  symbols: readonly TextValue[],
  policies: readonly Constant[],
): void {
  const context = nameOf(names, symbols);
  const inside = policies.filter(({ name }) => name.startsWith(`${context}::`));
  const contextOf = ({ name }: Constant): string => {
    const [rest, newName] = [name.slice(context.length + 2), names.newName(name)];
    const subject = names.newName(rest.replace(/Policy$/, ""));
    const ending = [names.newName(rest), `${subject}Policy`, rest].find((each) => newName.endsWith(`::${each}`));
    return ending === undefined ? context : newName.slice(0, -ending.length - 2);
  };
  const leaving = inside.filter((each) => contextOf(each) !== context).flatMap((each) => names.of(each) ?? []);
  const [first] = leaving;
  if (!first) return;
  const target = contextOf(first.constant);
  const isShared = inside.every((each) => contextOf(each) === target);
  if (isShared && respell(names, out, call.file, symbols, target, first.change)) return;
  for (const each of leaving)
    if (!tryKeepOldName(names, out, each.constant, REASON)) reviewLookup(out, call, each, "act");
}

/** Makes the symbols spell a name, one segment each, with any further segments in the first. */
function respell(
  names: FrozenNames,
  out: RuleOutput,
  file: SourceFile,
  symbols: readonly TextValue[],
  name: string,
  change: ChangeHandle,
): boolean {
  const { inflector } = names.project.layout;
  const words = inflector.underscore(name).split("/");
  const extra = words.length - symbols.length;
  if (extra < 0 || inflector.camelize(words.join("/")) !== name) return false;
  const texts = [words.slice(0, extra + 1).join("/"), ...words.slice(extra + 1)];
  symbols.forEach((symbol, at) => {
    const text = texts[at] ?? symbol.text;
    if (text !== symbol.text) out.editText(change, file, symbol, text);
  });
  return true;
}

function reviewLookup(
  out: RuleOutput,
  { place }: CallSite,
  { constant, newName, change }: Renamed,
  level: Level,
): void {
  const message = `Pundit builds a policy's name from this argument, and ${constant.name} becomes ${newName}.`;
  out.review(change, place, "derived-name", message, "Give the call a `policy_class:` option.", level);
}
