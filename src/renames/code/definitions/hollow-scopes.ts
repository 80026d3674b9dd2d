import { isBlock } from "../../../changes/wrappers.js";
import type { Constant } from "../../../constants/constant.js";
import type { SourceFile } from "../../../project/reading/source-file.js";
import { mainSite, usersOf } from "../../../project/sites.js";
import { statementsIn, type BodyStatement } from "../../../query/statements.js";
import { opensNamespace, type Definition } from "../../../ruby/facts/facts.js";
import { namespaceOf } from "../../../ruby/names.js";
import { lineAt, lineEnd, lineStart } from "../../../ruby/text/lines.js";
import { contains, type Span } from "../../../ruby/text/spans.js";
import { flatten, textOf } from "../../../ruby/tree/values.js";
import { groupBy } from "../../../support/collections.js";
import { cached } from "../../../support/memo.js";
import type { Renaming } from "../../renaming.js";
import type { Homes } from "./homes.js";
import type { Relocation } from "./relocations.js";

/** Whether a namespace keeps a member, or is named for its own sake. */
export function isStillUsed(renaming: Renaming, namespace: Constant): boolean {
  return (
    namespace.members().some((member) => !renaming.names.of(member)) || usersOf(renaming.project, namespace).length > 0
  );
}

/** The scopes that hold nothing but what leaves them, and that nobody will miss. */
export function hollowScopes(renaming: Renaming, homes: Homes, relocations: readonly Relocation[]): Set<Definition> {
  const { project } = renaming;
  const leaving = new Map<Definition, Set<Definition>>();
  const files = new Map<Definition, SourceFile>();
  for (const { file, definition, leaves } of relocations) {
    leaves.forEach((scope, at) => {
      cached(leaving, scope, () => new Set()).add(leaves[at - 1] ?? definition);
      files.set(scope, file);
    });
  }
  const relocationsIn = groupBy(relocations, ({ file }) => file);
  const relocated = new Set(relocations.map(({ definition }) => definition));
  const needed = new Set(relocations.flatMap(({ anchorScope }) => anchorScope ?? []));

  const isHollow = (scope: Definition): boolean => {
    const inside = [...(leaving.get(scope) ?? [])];
    const file = files.get(scope);
    const constant = project.index.constantOf(scope);
    if (!file || !constant || needed.has(scope) || !opensNamespace(scope)) return false;
    const isOneLine = scope.end <= lineEnd(file.text, scope.start);
    const isPlain =
      isOneLine ||
      isStacked(file, scope, relocationsIn.get(file) ?? []) ||
      (isBlock(file, scope) && inside.every((each) => isBlock(file, each)));
    const home = homes.of(file);
    const isOwnBody =
      (home?.name === constant.name &&
        (home.root !== undefined || !!renaming.names.of(constant) || isStillUsed(renaming, constant))) ||
      (scope.base !== undefined && mainSite(project, constant)?.definition === scope);
    const allLeave = inside.every((each) => each.position === "body" && (relocated.has(each) || isHollow(each)));
    if (!isPlain || isOwnBody || !allLeave) return false;
    const isMembersFile =
      !isOneLine && home !== undefined && home.name !== constant.name && !!renaming.names.renameOf(home.name);
    return inside.length === scope.statements || (isMembersFile && othersGoAlong(renaming, file, scope, inside));
  };

  for (const [constant, scopes] of groupBy([...leaving.keys()].filter(isHollow), (scope) =>
    project.index.constantOf(scope),
  )) {
    if (constant?.definitions.length !== scopes.length || constant.origin !== "project") continue;
    const keepsFolder =
      constant.hasDirectory &&
      constant
        .members()
        .some((member) => renaming.names.renameOf(member.name) === renaming.names.renameOf(constant.name));
    if (!keepsFolder && (renaming.names.of(constant) ?? isStillUsed(renaming, constant)))
      for (const scope of scopes) needed.add(scope);
  }
  return new Set([...leaving.keys()].filter(isHollow));
}

/**
 * Whether a scope is opened on one line with others, as in `module Shop; module Parts`, around a single class.
 * The first on the line has to remain a wrapper, so that no line is left empty.
 */
function isStacked(file: SourceFile, scope: Definition, [only, ...more]: readonly Relocation[]): boolean {
  const { text } = file;
  if (!only || more.length > 0 || scope.statements !== 1 || !isBlock(file, only.definition)) return false;
  const isStack = /^\s*((class|module) [\w:]+;\s*)+(class|module) [\w:]+\s*$/.test(lineAt(text, scope.start));
  const staysWrapper = only.form === "nested" && namespaceOf(only.newName) !== only.anchor;
  const isFirst = text.slice(lineStart(text, scope.start), scope.start).trim() === "";
  return isStack && /^\s*(end;\s*)+end\s*$/.test(lineAt(text, scope.end - 1)) && (staysWrapper || !isFirst);
}

/** Whether the scope's other statements, such as `Kind::ALL = [...]` below `class Kind`, do not act on the scope. */
function othersGoAlong(
  renaming: Renaming,
  file: SourceFile,
  scope: Definition,
  leavers: readonly Definition[],
): boolean {
  const { definitions, calls } = file.facts;
  const destinationOf = (each: Definition | undefined): string =>
    namespaceOf(renaming.names.newName((each && renaming.project.index.constantOf(each)?.name) ?? ""));
  const autoloads = definitions.filter(
    (each) => each.form === "autoload" && destinationOf(each) === destinationOf(leavers[0]),
  );
  const goers = [...leavers, ...autoloads];
  const isMember = (each: Definition): boolean =>
    definitions[each.scope] === scope && each.owner?.is !== "constant" && !goers.includes(each);
  const namesLeavers = ({ start }: Span): boolean => {
    const call = calls.find((each) => each.start === start && each.name.endsWith("_constant") && !each.receiver);
    return !!call && flatten(call.args).every((name) => leavers.some((each) => each.name === textOf(name)));
  };
  const goesAlong = (statement: BodyStatement): boolean =>
    goers.some((each) => contains(each, statement.start)) || namesLeavers(statement) || !statement.isTiedToBody;
  return !definitions.some(isMember) && (statementsIn(file, scope)?.every(goesAlong) ?? false);
}
