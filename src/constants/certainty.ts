import { isTestPath } from "../ruby/file-roles.js";
import type { ConstantIndex } from "./constant-index.js";
import type { Constant, IndexedFile, Scope, Site } from "./constant.js";
import type { Moment, Resolution } from "./lookup.js";

/** A constant path and where it stands. Without a moment it runs after the file has loaded. */
export interface Use {
  path: string;
  file: IndexedFile;
  scope: Scope;
  moment?: Moment;
}

/** Why the constant that a name visibly reaches may not be there, as a clause that follows its name. */
export function whyAbsent(index: ConstantIndex, head: Constant, use: Use): string | undefined {
  const holder = head.namespace;
  // Nothing is searched after the top level, so there the name has no second meaning.
  if (!holder || holder === index.root || head.hasDirectory) return undefined;
  let isLexical = false;
  for (let at = use.scope; at.parent; at = at.parent) {
    if (at.constant === head) return undefined;
    isLexical ||= at.constant === holder;
  }
  const { definitions } = head;
  if (head.origin === "project" && definitions.length > 0) {
    if (definitions.length === 1 && definitions[0]?.definition.conditional) return "is defined under a condition";
    if (definitions.length === 1 && head.isRemoved) return "is removed by remove_const";
    if (isOnlyInTests(definitions, use.file)) return "is defined only in tests";
    if (isLexical && use.moment && !isLoadedBy(head, use.moment)) return "is defined in a file that may load later";
  }
  if (head.origin === "stdlib" && definitions.length === 0 && topOf(holder).mayBeNamesake)
    return "belongs to a part of Ruby's standard library that the project never requires";
  return isLexical || holder.kind !== "module" ? undefined : whyNotMixedIn(index, head, holder, use);
}

/** What the path reaches where `absent` is not there. */
export function resolveWithout(index: ConstantIndex, absent: Constant, { path, file, scope, moment }: Use): Resolution {
  return index.lookup.resolve(path, scope, { file, offset: Infinity, ...moment, absent });
}

function topOf(constant: Constant): Constant {
  return constant.namespace?.namespace ? topOf(constant.namespace) : constant;
}

function isOnlyInTests(sites: readonly Site[], user: IndexedFile): boolean {
  for (const { file } of sites) if (file === user || !isTestPath(file.path)) return false;
  return !isTestPath(user.path);
}

/** A file that is named after a constant, or after its namespace, is taken to be loaded when that is needed. */
function isLoadedBy(constant: Constant, moment: Moment): boolean {
  for (const { file, definition } of constant.definitions) {
    if (file === moment.file ? definition.headerEnd < moment.offset : definition.form === "autoload") return true;
  }
  const keys = [constant.key, constant.namespace?.key ?? ""].map((key) => key.toLowerCase().replaceAll("_", ""));
  return constant.definitions.some(({ file }) => {
    const parts = file.path.replace(/\.rb$|[_-]/g, "").split("/");
    return file !== moment.file && (parts.includes(keys[0] ?? "") || parts.at(-1) === keys[1]);
  });
}

function whyNotMixedIn(index: ConstantIndex, head: Constant, module: Constant, use: Use): string | undefined {
  let reason: string | undefined;
  for (const host of index.hierarchy.lineage(use.scope.constant)) {
    for (const { how, module: mixed, site } of host.mixins) {
      if (how === "extend" || !index.hierarchy.chain(mixed).includes(module)) continue;
      if (!site) return undefined;
      const hasRival = host.mixins.some(
        (other) => other.how === how && other.site?.file !== site.file && other.module.member(head.key),
      );
      if (site.mixin.conditional) reason = "is mixed in under a condition";
      else if (site.file === use.file && site.mixin.start > (use.moment?.offset ?? Infinity))
        reason = "is mixed in further down the file";
      else if (isTestPath(site.file.path) && !isTestPath(use.file.path)) reason = "is mixed in only by tests";
      else if (hasRival) reason = "competes with a constant of the same name that another file mixes in";
      else return undefined;
    }
  }
  return reason;
}
