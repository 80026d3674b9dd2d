import { renamedPath } from "../../changes/meaning/respelling.js";
import type { Constant } from "../../constants/constant.js";
import { LOOKS_UP } from "../../names/values/calls.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import type { Call } from "../../ruby/facts/facts.js";
import { isConstantPath, lastSegment, namespaceOf } from "../../ruby/names.js";
import { constantNameOf, flatten, isText, type TextValue } from "../../ruby/tree/values.js";
import type { Renaming } from "../renaming.js";
import type { ComputedNames } from "./computed-names.js";
import { retarget } from "./retarget.js";

/** These name one of a module's own constants. */
const NAMES_OWN = /^(autoload\?|const_set|remove_const|private_constant|public_constant|deprecate_constant)$/;

/** Follows the names that are given to Ruby's reflection as symbols and strings. */
export function followReflection(renaming: Renaming, computed: ComputedNames): void {
  const { index } = renaming.project;
  for (const file of renaming.project.files) {
    for (const call of file.facts.calls) {
      const [first] = call.args;
      if (!first || !(LOOKS_UP.test(call.name) || NAMES_OWN.test(call.name))) continue;
      const isOnOwnClass =
        call.receiver?.kind === "call" && call.receiver.name === "class" && call.receiver.receiver?.kind === "self";
      const isKernel = constantNameOf(call.receiver) === "Kernel";
      const holder = isKernel
        ? index.root
        : isOnOwnClass
          ? index.scope(file, call.scope).constant
          : index.subject(file, call.scope, call.self);
      if (!holder && isText(first)) {
        computed.checkMember(file, { start: first.textStart, end: first.textStart + first.text.length }, first.text);
      } else if (!LOOKS_UP.test(call.name)) {
        const names = flatten(call.name.endsWith("_constant") ? call.args : [first]).filter(isText);
        for (const name of holder ? names : []) followOwnName(renaming, file, call, name, holder?.member(name.text));
      } else if (holder && !isText(first)) computed.followMembers(file, call, holder);
      else if (holder && isText(first) && isConstantPath(first.text)) followLookup(renaming, file, first, holder);
    }
  }
}

function followLookup(renaming: Renaming, file: SourceFile, name: TextValue, holder: Constant): void {
  const { names, project } = renaming;
  const { steps, target } = project.index.resolvePath(name.text, { constant: holder });
  const [head] = steps;
  const spelled = renamedPath(name.text, steps, names);
  // The name may also be hidden, by a constant that is given it.
  const intruder = project.index
    .ancestors(holder)
    .slice(0, Math.max(0, project.index.ancestors(holder).indexOf(head?.namespace ?? project.index.root)))
    .flatMap((ancestor) => names.renameTo(`${names.newName(ancestor.name)}::${spelled.split("::")[0]}`) ?? [])
    .find(({ to }) => lastSegment(to) === spelled.split("::")[0]);
  const change = steps.flatMap((step) => names.renameOf(step.name) ?? []).at(-1)?.change ?? intruder?.change;
  renaming.claim(file.path, name);
  if (!change || !head) return;
  const headLeaves = namespaceOf(names.newName(head.name)) !== names.newName(namespaceOf(head.name));
  const full = `${holder === project.index.root ? "" : "::"}${names.newName(target)}`;
  renaming.editText(change, file, name, headLeaves || intruder ? full : spelled);
}

function followOwnName(
  renaming: Renaming,
  file: SourceFile,
  call: Call,
  name: TextValue,
  constant: Constant | undefined,
): void {
  const renamed = renaming.names.of(constant);
  renaming.claim(file.path, name);
  if (!renamed) return;
  const { change, newName } = renamed;
  renaming.editText(change, file, name, lastSegment(newName));
  if (namespaceOf(newName) === renaming.names.newName(namespaceOf(renamed.constant.name))) return;

  const scope = call.receiver ? undefined : file.facts.definitions[call.scope];
  if (scope && renaming.rewrapped.get(scope) === namespaceOf(newName)) return;
  const isAlone = !call.name.endsWith("_constant") || flatten(call.args).length === 1;
  const isSent = /send/.test(file.text.slice(call.receiver?.end ?? call.start, name.start));
  if (isAlone && (call.name !== "remove_const" || isSent))
    return retarget(renaming, file, call, namespaceOf(newName), change);
  const cause = `\`${call.name}\` refers to ${renamed.constant.name} as a constant of its old namespace`;
  renaming.fail(
    change,
    { path: file.path, offset: name.start },
    {
      code: "shared-statement",
      cause,
      remedy: "Take the name out of that call, or give it a call of its own.",
    },
  );
}
