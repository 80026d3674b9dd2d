import type { Change } from "../../changes/change.js";
import { owningFile } from "../../project/packs/crossings.js";
import { dependsOn, isEnforced, packsOf, type Pack } from "../../project/packs/packs.js";
import { directoryOf, fileNameOf, joinPath } from "../../project/paths.js";
import { definedAt } from "../../project/sites.js";
import { withoutRoot } from "../../ruby/names.js";
import { pushTo } from "../../support/collections.js";
import type { Renaming } from "../renaming.js";
import { readTodo, TODO_NAMES, todoBody, todoHeader, type Violation } from "./todo-file.js";

/**
 * Keeps each violation that Packwerk has on record there, under its new name, path and pack, and drops those that the
 * move resolves. It never records a new one, as that is for the team to accept.
 */
export function followTodos(renaming: Renaming): void {
  const { project } = renaming;
  const todos = project.paths.filter((path) => TODO_NAMES.some((name) => name === fileNameOf(path)));
  const lists = new Map<string, Violation[]>();
  const causes = new Map<string, Change>();
  for (const path of todos) {
    const holder = packsOf(project).named(directoryOf(path) || ".");
    const recorded = readTodo(project, path);
    if (!holder?.settings || recorded.length === 0) continue;
    renaming.claim(path, { start: 0, end: project.textFile(path)?.text.length ?? 0 });
    for (const old of recorded) {
      const { violation, pack, change } = followed(renaming, holder, old);
      const newPath = joinPath(pack.root, fileNameOf(path));
      if (violation) pushTo(lists, newPath, violation);
      if (change) for (const each of violation ? [path, newPath] : [path]) causes.set(each, change);
    }
  }
  for (const [path, change] of causes) write(renaming, change, path, todoBody(lists.get(path) ?? []));
}

/** What becomes of a violation, and in whose list. There is a `change` only if anything differs. */
function followed(
  renaming: Renaming,
  holder: Pack,
  old: Violation,
): { violation?: Violation; pack: Pack; change?: Change } {
  const { project, names, moves } = renaming;
  const packs = packsOf(project);
  const name = withoutRoot(old.constant);
  const home = owningFile(project, name);
  const constant = project.index.get(name);
  const site = constant && definedAt(project, constant);
  const newHome = site && site.path === home ? renaming.newPathAt(site) : home && renaming.newPath(home);
  const file = renaming.newPath(old.file);
  const pack = file === old.file ? holder : packs.packageOf(file);
  const owner = newHome && newHome !== home ? packs.packageOf(newHome) : packs.named(old.owner);
  const violation = {
    owner: owner?.name ?? old.owner,
    constant: old.constant.slice(0, -name.length) + names.newName(name),
    kind: old.kind,
    file,
  };
  const crossesAnew = pack !== holder || violation.owner !== old.owner;
  if (!crossesAnew && violation.constant === old.constant && file === old.file) return { violation, pack };
  const change = moves.get(old.file)?.change ?? names.renameOf(name)?.change ?? moves.get(home ?? "")?.change;
  return { pack, change, ...((!crossesAnew || !owner || violates(pack, owner, old.kind)) && { violation }) };
}

/** The kinds other than `dependency` come from packwerk-extensions. */
function violates(pack: Pack, owner: Pack, kind: string): boolean {
  if (pack === owner) return false;
  if (kind === "dependency") return isEnforced(pack, "dependencies") && !dependsOn(pack, owner);
  if (kind === "layer") return isEnforced(pack, "layers");
  return /^(privacy|visibility|folder_privacy)$/.test(kind) ? isEnforced(owner, kind) : true;
}

function write(renaming: Renaming, change: Change, path: string, body: string): void {
  const text = renaming.project.textFile(path)?.text;
  if (text === undefined) {
    renaming.grow(change).newFiles.push({ path, text: todoHeader(directoryOf(path) || ".") + body });
    return;
  }
  const start = /^(?:(?:#.*|[ \t]*)\r?\n)*/.exec(text)?.[0].length ?? 0;
  // Only the lines that differ are replaced, so that the review shows the reason beside them.
  const [old = [], fresh = []] = [text.slice(start), body].map((each) => each.split(/(?<=\n)/));
  const isSame = (at: number): boolean => old.at(at)?.trimEnd() === fresh.at(at)?.trimEnd();
  const shorter = Math.min(old.length, fresh.length);
  let [head, tail] = [0, 0];
  while (head < shorter && isSame(head)) head++;
  while (head + tail < shorter && isSame(-1 - tail)) tail++;
  const offsetOf = (line: number): number => start + old.slice(0, line).join("").length;
  const span = { start: offsetOf(head), end: offsetOf(old.length - tail) };
  renaming.edit(change, path, span, fresh.slice(head, fresh.length - tail).join(""));
}
