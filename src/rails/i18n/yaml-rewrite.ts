import { isDeepStrictEqual } from "node:util";
import type { ChangeHandle } from "../../changes/name-map.js";
import { findOverlap, inTextOrder, Splice, type Replacement } from "../../changes/splice.js";
import { mergeConflictIn, type TextFile } from "../../project/reading/source-file.js";
import { lineEnd, lineStart, nextLineStart } from "../../ruby/text/lines.js";
import { contains } from "../../ruby/text/spans.js";
import { countUpTo, groupBy } from "../../support/collections.js";
import { LocaleTree, type Entry } from "./locale-tree.js";
import { withFoldsAlike } from "./loose-quotes.js";

export interface KeyMove {
  to: string;
  change: ChangeHandle;
}

interface Mover {
  entry: Entry;
  to: string[];
  change: ChangeHandle;
}

export interface LocaleRewrite {
  edits: (Replacement & { change: ChangeHandle })[];
  outerKeys: Map<string, { to: string | undefined; change: ChangeHandle }>;
  /** The keys that stay, as their new keys have values already. Both start with the locale. */
  clashes: { offset: number; key: string; to: string; change: ChangeHandle }[];
}

function keyText(key: string): string {
  return /^(?!(yes|no|on|off|true|false|null|y|n)$)[a-z_]\w*$/i.test(key) ? key : JSON.stringify(key);
}

/** The edits that move keys within a YAML file, or why there can be none. */
export function moveLocaleKeys(file: TextFile, moves: ReadonlyMap<string, KeyMove>): LocaleRewrite | string {
  const tree = LocaleTree.of(file);
  if (!tree.isValid) return mergeConflictIn(file.text)?.message ?? "it is not valid YAML";
  const outcome = new LocaleFile(tree, moves).rewrite();
  const { pin } = tree;
  if (!pin || typeof outcome === "string") return outcome;
  const growth = pin.text.length - (pin.end - pin.start);
  const unpinned = (offset: number): number => (offset > pin.start ? offset - growth : offset);
  const edits = outcome.edits.map((edit) => ({ ...edit, start: unpinned(edit.start), end: unpinned(edit.end) }));
  const follower = edits.find(({ start }) => start > pin.start);
  // Lines that were carried have the pin already, and a scalar that stays last needs none.
  if (follower && !edits.some((edit) => contains(edit, pin.start - 1))) edits.push({ ...pin, change: follower.change });
  return { ...outcome, edits };
}

/** Moves keys by lines, so that comments and formatting stay. */
class LocaleFile {
  private readonly result: LocaleRewrite = { edits: [], outerKeys: new Map(), clashes: [] };
  private readonly wholeMoves = new Map<Entry, Mover | undefined>();

  constructor(
    private readonly tree: LocaleTree,
    private readonly moves: ReadonlyMap<string, KeyMove>,
  ) {}

  /** The edits, or why there can be none. The new text is parsed again, and must hold the same values. */
  rewrite(): LocaleRewrite | string {
    const movers = this.tree.locales.flatMap((locale) => locale.children.flatMap((entry) => this.moversIn(entry)));
    const leaving = new Set(movers.map(({ entry }) => entry));
    const arrivals = groupBy(
      movers.flatMap(({ to }) => to.map((_, at) => to.slice(0, at + 1).join("."))),
      (key) => key,
    );
    const carried = movers.filter(
      (mover) => arrivals.get(mover.to.join("."))?.length !== 1 || !this.renameInPlace(mover),
    );
    // A mapping ends where its last child does, and the child's new lines have to come first.
    const byHost = [...groupBy(carried, ({ to }) => this.hostOf(to, leaving))];
    for (const [host, group] of byHost.sort(([a], [b]) => (b?.path.length ?? 0) - (a?.path.length ?? 0)))
      if (host) this.carry(host, group);
    this.removeLines(carried);

    const edits = inTextOrder(this.result.edits);
    const unfit = "its keys clash, or are defined through YAML anchors or inline mappings";
    if (findOverlap(edits)) return unfit;
    const [old, fresh] = [this.tree.values, this.tree.valuesOfEdited(new Splice(this.tree.text, edits).text)];
    if (old === "unresolved" || fresh === "unresolved") return "a YAML alias would come before its anchor";
    const isSame =
      old !== "invalid" && fresh !== "invalid" && haveSameLeaves(this.leaves(old, true), this.leaves(fresh, false));
    return isSame ? this.result : unfit;
  }

  /** The move of an entry as a whole: its own, or the one that all its children share. */
  private wholeMove(entry: Entry): Mover | undefined {
    if (this.wholeMoves.has(entry)) return this.wholeMoves.get(entry);
    const [locale = "", ...key] = entry.path;
    const own = this.moves.get(key.join("."));
    const inner = own ? [] : entry.children.map((child) => this.wholeMove(child));
    const targets = new Set(
      inner.map((move) => (move && move.to.at(-1) === move.entry.path.at(-1) ? move.to.slice(0, -1).join(".") : "")),
    );
    const [shared = ""] = targets;
    const change = own?.change ?? inner.find((move) => move)?.change;
    const to = own
      ? [locale, ...own.to.split(".")]
      : targets.size === 1 && shared.includes(".")
        ? shared.split(".")
        : undefined;
    const move = to && change && { entry, to, change };
    this.wholeMoves.set(entry, move);
    if (change && !own)
      for (let at: Entry | undefined = entry; at?.parent; at = at.parent)
        this.result.outerKeys.set(at.path.slice(1).join("."), {
          to: at === entry ? to?.slice(1).join(".") : undefined,
          change,
        });
    return move;
  }

  private moversIn(entry: Entry, to?: Mover): Mover[] {
    const move = to ?? this.wholeMove(entry);
    const existing = move && this.tree.byPath.get(move.to.join("."));
    if (move && existing && !(entry.isBlock && existing.isBlock) && !this.leavesItsKey(existing)) {
      const [key, to] = [entry.path, move.to].map((path) => path.join("."));
      this.result.clashes.push({ offset: entry.key.start, key: key ?? "", to: to ?? "", change: move.change });
      return [];
    }
    if (move && !(existing && entry.isBlock) && !move.to.join(".").startsWith(`${entry.path.join(".")}.`))
      return [move];
    // Where the new key exists already, the two are merged one level down.
    return entry.children.flatMap((child) =>
      this.moversIn(child, move && { ...move, entry: child, to: [...move.to, child.path.at(-1) ?? ""] }),
    );
  }

  private leavesItsKey(entry: Entry | undefined): boolean {
    return entry?.parent !== undefined && (this.wholeMove(entry) !== undefined || this.leavesItsKey(entry.parent));
  }

  private renameInPlace({ entry, to, change }: Mover): boolean {
    const isSibling = isDeepStrictEqual(entry.path.slice(0, -1), to.slice(0, -1));
    if (isSibling) this.result.edits.push({ ...entry.key, text: keyText(to.at(-1) ?? ""), change });
    return isSibling;
  }

  /** The deepest mapping that exists on the way to a key. */
  private hostOf(to: string[], leaving: Set<Entry>): Entry | undefined {
    const along = to.slice(0, -1).map((_, at) => this.tree.byPath.get(to.slice(0, at + 1).join(".")));
    const firstMissing = along.findIndex((entry) => !entry?.isBlock || leaving.has(entry));
    return firstMissing < 0 ? along.at(-1) : along[firstMissing - 1];
  }

  private carry(host: Entry, movers: Mover[]): void {
    const { text } = this.tree;
    const unit = (host.children[0]?.indent ?? "").slice(host.indent.length) || "  ";
    for (const [, group] of groupBy(movers, ({ to }) => to[host.path.length])) {
      let open: string[] = host.path;
      let block = "";
      for (const { entry, to } of [...groupBy(group, (mover) => mover.to.slice(0, -1).join(".")).entries()]
        .sort()
        .flatMap(([, each]) => each)) {
        const indentOf = (depth: number): string => host.indent + unit.repeat(depth - host.path.length + 1);
        const shared = to.findIndex((key, at) => key !== open[at]);
        for (let depth = shared; depth < to.length - 1; depth++)
          block += `${indentOf(depth)}${keyText(to[depth] ?? "")}:\n`;
        open = to.slice(0, -1);
        const key =
          to.at(-1) === entry.path.at(-1) ? text.slice(entry.key.start, entry.key.end) : keyText(to.at(-1) ?? "");
        const lines =
          `${text.slice(entry.lines.start, entry.key.start)}${key}${text.slice(entry.key.end, entry.lines.end)}`
            .replace(/\r?\n$/, "")
            .split(/\r?\n/);
        block += lines
          .map((line) =>
            line.startsWith(entry.indent) && line !== ""
              ? `${indentOf(to.length - 1)}${line.slice(entry.indent.length)}\n`
              : `${line}\n`,
          )
          .join("");
      }
      // Right after the keys that they leave, so that anchors stay ahead of their aliases.
      const [{ entry, change }] = group as [Mover];
      const neighbour = this.childAround(host, entry.key.start) ?? host;
      const at = neighbour.lines.end;
      this.result.edits.push({
        start: at,
        end: at,
        text: text[at - 1] === "\n" || entry.lines.end === at ? block : `\n${block}`,
        change,
      });
    }
  }

  private childAround({ children }: Entry, offset: number): Entry | undefined {
    const child = children[countUpTo(children, offset, ({ lines }) => lines.start) - 1];
    return child && offset < child.lines.end ? child : undefined;
  }

  /** Removes the lines of the carried entries, and the keys that are left with nothing below them. */
  private removeLines(carried: Mover[]): void {
    const gone = new Set(carried.map(({ entry }) => entry));
    const hosts = new Set(carried.flatMap(({ to }) => to.map((_, at) => to.slice(0, at).join("."))));
    for (const { entry, change } of carried) {
      this.result.edits.push({ ...entry.lines, text: "", change });
      for (
        let outer = entry.parent;
        outer &&
        !gone.has(outer) &&
        !hosts.has(outer.path.join(".")) &&
        outer.children.every((child) => gone.has(child));
        outer = outer.parent
      ) {
        gone.add(outer);
        this.result.edits.push({
          start: lineStart(this.tree.text, outer.key.start),
          end: nextLineStart(this.tree.text, lineEnd(this.tree.text, outer.key.end)),
          text: "",
          change,
        });
      }
    }
  }

  /** Every value by its full key, with the moves applied if `moved`. */
  private leaves(values: object, moved: boolean): Map<string, unknown> {
    const leaves = new Map<string, unknown>();
    const visit = (value: unknown, locale: string, key: string, newKey: string): void => {
      const stays = this.result.clashes.some((clash) => `${locale}.${key}.`.startsWith(`${clash.key}.`));
      const target = stays ? key : ((moved ? this.moves.get(key)?.to : undefined) ?? newKey);
      if (typeof value !== "object" || value === null || Array.isArray(value)) {
        if (leaves.has(`${locale}.${target}`)) leaves.set("", "clash");
        leaves.set(`${locale}.${target}`, withFoldsAlike(value));
        return;
      }
      for (const [name, inner] of Object.entries(value))
        visit(inner, locale, key ? `${key}.${name}` : name, target ? `${target}.${name}` : name);
    };
    for (const [locale, value] of Object.entries(values)) visit(value, locale, "", "");
    return leaves;
  }
}

function haveSameLeaves(first: ReadonlyMap<string, unknown>, second: ReadonlyMap<string, unknown>): boolean {
  if (first.size !== second.size) return false;
  for (const [key, value] of first) {
    const other = second.get(key);
    if (!second.has(key) || (value !== other && !isDeepStrictEqual(value, other))) return false;
  }
  return true;
}
