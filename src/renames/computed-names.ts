import type { Change } from "../changes/change.js";
import type { Renamed, Renaming } from "../changes/renaming.js";
import { mainSite } from "../project/sites.js";
import type { Constant } from "../constants/constant.js";
import type { SourceFile } from "../project/source-file.js";
import { ReferenceFlag, type Call, type Reference } from "../ruby/facts.js";
import { lastSegment, namespaceOf, segmentsOf, withoutRoot } from "../ruby/names.js";
import { isText, type Value } from "../ruby/values.js";
import { groupBy } from "../support.js";
import { retarget } from "./retarget.js";

const CHECK = "Check which names reach this place, and change the code that makes them.";

/** Deals with constants that are chosen while the code runs. */
export class ComputedNames {
  private readonly leaversByNamespace: Map<Constant | undefined, Renamed[]>;
  private readonly byKey: Map<string, Renamed[]>;
  private readonly direct: Renamed[];

  constructor(private readonly renaming: Renaming) {
    this.direct = renaming.renamed.filter(({ constant, rename }) => rename.from === constant.name);
    this.leaversByNamespace = groupBy(this.direct, ({ constant }) => constant.namespace);
    this.byKey = groupBy(this.direct, ({ constant }) => constant.key);
  }

  /**
   * The name that takes the place of a namespace in front of a computed member: its new name, or else the
   * one namespace to which all its classes with files of their own move.
   */
  successor(namespace: Constant): { name: string; change: Change; leavesSome: boolean } | undefined {
    const { renaming } = this;
    const renamed = renaming.of(namespace);
    if (renamed) return { name: renamed.newName, change: renamed.change, leavesSome: false };
    const leavers = this.leaversByNamespace.get(namespace) ?? [];
    const [first] = leavers;
    const name = namespaceOf(first?.newName ?? "");
    if (!first || name === "" || leavers.some(({ constant, newName }) => newName !== `${name}::${constant.key}`))
      return undefined;
    const ownFile = mainSite(renaming.project, namespace)?.file;
    const staying = namespace.members().filter((member) => !renaming.of(member));
    const isRival = (member: Constant): boolean =>
      member.kind === "class" && mainSite(renaming.project, member)?.file !== ownFile;
    const isCandidate = (member: Constant): boolean =>
      member.kind === "class" && !renaming.project.index.ancestors(member).some((each) => each.name === "Exception");
    if (namespace.kind === "module" ? staying.length > 0 : staying.some(isRival)) return undefined;
    return { name, change: first.change, leavesSome: staying.some(isCandidate) };
  }

  /** The change that takes any member out of this namespace. */
  leaving(namespace: Constant): Change | undefined {
    return this.leaversByNamespace.get(namespace)?.[0]?.change;
  }

  /** Looks at `holder.const_get(name)` or `name.constantize`, where the name is not written out. */
  check(file: SourceFile, call: Call, name: Value, holder: Constant | undefined): void {
    const { renaming } = this;
    const place = { path: file.path, offset: call.start };
    if (isText(name) || /(^|\/)db\/migrate\//.test(file.path)) return;
    const isInner = holder !== undefined && holder !== renaming.project.index.root;
    const successor = isInner && !renaming.of(holder) ? this.successor(holder) : undefined;
    const hasValues = holder?.members().some(({ kind }) => kind !== "class" && kind !== "module");
    if (successor && !hasValues) {
      retarget(renaming, file, call, successor.name, successor.change);
      if (!successor.leavesSome) return;
    }
    const pieces =
      name.kind === "template"
        ? name.parts
            .map((part) => (isText(part) ? part.text : "\0"))
            .join("")
            .split("\0")
        : ["", ""];
    const pattern = new RegExp(
      `^${pieces.map((piece, at) => (at === 0 ? withoutRoot(piece) : piece).replace(/[^\p{L}\p{N}_:]/gu, ".")).join(".*")}$`,
    );
    // What starts with a namespace is followed, or listed, where the string is.
    if (!isInner && withoutRoot(pieces[0] ?? "").includes("::") && this.isFollowed(withoutRoot(pieces[0] ?? "")))
      return;
    const candidates = isInner
      ? (this.leaversByNamespace.get(holder) ?? [])
      : this.direct.filter(({ constant }) => constant.kind !== "value" || holder === undefined);
    const match = candidates.find(
      ({ constant }) => pattern.test(constant.key) || (!isInner && pattern.test(constant.name)),
    );
    if (match)
      renaming.review(
        match.change,
        place,
        "computed-name",
        `The name given to \`${call.name}\` is computed, and may be ${match.constant.name}.`,
        CHECK,
      );
  }

  private isFollowed(prefix: string): boolean {
    const namespace = this.renaming.project.index.get(namespaceOf(prefix));
    return namespace !== undefined && this.successor(namespace) !== undefined;
  }

  /** Looks at each `self::Name`, `self.class::Name` and `anything::Name`. */
  checkReceivers(): void {
    const { renaming } = this;
    for (const file of renaming.project.files) {
      for (const reference of file.facts.references) {
        if (!(reference.flags & (ReferenceFlag.viaSelf | ReferenceFlag.viaExpression))) continue;
        const namesakes = this.byKey.get(segmentsOf(reference.path)[0] ?? "") ?? [];
        const match = namesakes.find(({ constant }) => constant.namespace !== renaming.project.index.root);
        if (match && reference.flags & ReferenceFlag.viaSelf) this.checkSelf(file, reference, namesakes);
        else if (match) {
          const message = `${reference.path} is looked up in a computed namespace, and may be ${match.constant.name}.`;
          renaming.review(match.change, { path: file.path, offset: reference.start }, "computed-name", message, CHECK);
        }
      }
    }
  }

  /** `self::LIMIT` reaches the LIMIT of whichever subclass runs it, so those must all keep one name. */
  private checkSelf(file: SourceFile, reference: Reference, namesakes: Renamed[]): void {
    const { renaming } = this;
    const { index } = renaming.project;
    const scope = index.scope(file, reference.scope).constant;
    const owner = scope.attached ?? scope;
    const [key = ""] = segmentsOf(reference.path);
    const [head] = index.resolve(file, reference).steps;
    const isBelow = (holder: Constant): boolean =>
      index.ancestors(holder).includes(owner) || index.ancestors(holder.singleton()).includes(owner);
    const overrides = index
      .all()
      .filter(
        (constant) => constant.key === key && constant !== head && constant.namespace && isBelow(constant.namespace),
      );
    const reached = [...(head ? [head] : []), ...overrides];
    const renamed = namesakes.find(({ constant }) => reached.includes(constant));
    if (!renamed) return;

    const { change, newName } = renamed;
    const staysInside = (constant: Constant): boolean =>
      renaming.names.newName(constant.name) ===
      `${renaming.names.newName(namespaceOf(constant.name))}::${lastSegment(newName)}`;
    const span = { start: reference.start, end: reference.start + key.length };
    if (reached.every(staysInside)) {
      if (!head) renaming.edit(change, file.path, span, lastSegment(newName));
    } else if (reached.length === 1) {
      renaming.edit(change, file.path, { ...span, start: file.text.lastIndexOf("self", span.start) }, `::${newName}`);
    } else {
      const other = reached.find((constant) => constant !== renamed.constant);
      const cause = `${key} is looked up on whichever class runs the code, and may be ${renamed.constant.name} or ${other?.name}`;
      renaming.fail(
        change,
        { path: file.path, offset: reference.start },
        {
          code: "overridden-constant",
          cause,
          remedy: "Turn the constant into a class method first, or rename them all in one change.",
        },
      );
    }
  }
}
