import type { Change } from "../../changes/change.js";
import type { Constant } from "../../constants/constant.js";
import type { Place } from "../../notes.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { mainSite } from "../../project/sites.js";
import { ownerLookups } from "../../rails/records/owner-lookups.js";
import { ReferenceFlag, type Call, type Reference } from "../../ruby/facts/facts.js";
import { isMigration } from "../../ruby/file-roles.js";
import { lastSegment, namespaceOf, segmentsOf } from "../../ruby/names.js";
import type { Span } from "../../ruby/text/spans.js";
import type { Renamed } from "../../rules/frozen-names.js";
import { groupBy } from "../../support/collections.js";
import { cached } from "../../support/memo.js";
import type { Renaming } from "../renaming.js";
import { keepsNamespace } from "./definitions/relocations.js";
import { retarget } from "./retarget.js";

interface Successor {
  name: string;
  change: Change;
  /** Whether classes that a computed name may mean stay behind. */
  leavesSome: boolean;
}

/** Deals with constants that are chosen while the code runs. */
export class ComputedNames {
  private readonly leaversByNamespace: Map<Constant | undefined, Renamed[]>;
  private readonly byKey: Map<string, Renamed[]>;
  private readonly successors = new Map<Constant, Successor | undefined>();
  private readonly reachedBySelf = new Map<string, Constant[]>();
  private constantsByKey?: Map<string, Constant[]>;

  constructor(private readonly renaming: Renaming) {
    this.leaversByNamespace = groupBy(renaming.names.direct, ({ constant }) => constant.namespace);
    this.byKey = groupBy(renaming.names.direct, ({ constant }) => constant.key);
  }

  /**
   * The name that takes the place of a namespace in front of a computed member: its new name, or else the
   * one namespace to which all its classes with files of their own move.
   */
  successor(namespace: Constant): Successor | undefined {
    return cached(this.successors, namespace, () => this.findSuccessor(namespace));
  }

  private findSuccessor(namespace: Constant): Successor | undefined {
    const { renaming } = this;
    const renamed = renaming.names.of(namespace);
    if (renamed) return { name: renamed.newName, change: renamed.change, leavesSome: false };
    const leavers = this.leaversByNamespace.get(namespace) ?? [];
    const [first] = leavers;
    const name = namespaceOf(first?.newName ?? "");
    if (!first || name === "" || leavers.some(({ constant, newName }) => newName !== `${name}::${constant.key}`))
      return undefined;
    const ownFile = mainSite(renaming.project, namespace)?.file;
    const staying = namespace.members().filter((member) => !renaming.names.of(member));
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

  /** Sends `holder.const_get(name)`, where the name is computed, after the members if they all leave together. */
  followMembers(file: SourceFile, call: Call, holder: Constant): void {
    const { renaming } = this;
    const stays = holder !== renaming.project.index.root && !renaming.names.of(holder) && !isMigration(file.path);
    const successor = stays ? this.successor(holder) : undefined;
    if (!successor || !holder.members().every(({ kind }) => kind === "class" || kind === "module")) return;
    retarget(renaming, file, call, successor.name, successor.change);
    if (!successor.leavesSome) renaming.claim(file.path, { start: call.end - 1, end: call.end });
  }

  /** Lists the renamed constants that a string finds below whichever class it is given. */
  checkOwnerLookups(): void {
    const { renaming } = this;
    const listed = new Set<Place>();
    const leavers = renaming.names.direct.filter(({ constant }) => constant.namespace !== renaming.project.index.root);
    for (const { constant, change } of leavers) {
      const lookup = ownerLookups(renaming.project).get(constant);
      if (!lookup?.isText || listed.has(lookup.place)) continue;
      listed.add(lookup.place);
      const message = `This looks up a constant inside a class at run time. It may be looking for ${constant.name}, which will no longer be there.`;
      renaming.review(change, lookup.place, "computed-name", message);
    }
  }

  /** Looks at each `self::Name`, `self.class::Name` and `anything::Name`. */
  checkReceivers(): void {
    const { renaming } = this;
    for (const file of renaming.project.files) {
      for (const reference of file.facts.references) {
        if (!(reference.flags & (ReferenceFlag.viaSelf | ReferenceFlag.viaExpression))) continue;
        const namesakes = this.byKey.get(segmentsOf(reference.path)[0] ?? "") ?? [];
        const match = namesakes.find(({ constant }) => constant.namespace !== renaming.project.index.root);
        if (!match || (reference.flags & ReferenceFlag.viaSelf && this.checkSelf(file, reference))) continue;
        const span = { start: reference.start, end: reference.start + match.constant.key.length };
        this.checkMember(file, span, match.constant.key);
      }
    }
  }

  /**
   * Looks at a name that is sought in a namespace which cannot be told. It follows the rename if no other constant of
   * the project has that name, and it has several words, so that a gem is unlikely to have it. Otherwise it is listed.
   */
  checkMember(file: SourceFile, span: Span, key: string): void {
    const { renaming } = this;
    const match = this.byKey.get(key)?.find(({ constant }) => constant.namespace !== renaming.project.index.root);
    if (!match) return;
    const { constant, newName, change } = match;
    const place = { path: file.path, offset: span.start };
    const isOnlyOne = this.namesakesOf(key).every((each) => each === constant || each.name.includes("<"));
    if (!isOnlyOne || !keepsNamespace(renaming, match) || !/\p{Ll}\p{Lu}/u.test(key)) {
      const message = `${key} is looked up in a namespace that is known only at run time, and may be ${constant.name}.`;
      return renaming.review(change, place, "computed-name", message);
    }
    renaming.edit(change, file.path, span, lastSegment(newName), `no other constant is called ${key}`);
    const message = `${key} is looked up in a namespace that is known only at run time, here and perhaps elsewhere. renest assumed that it is ${constant.name}, and renamed it.`;
    if (renaming.once(`member ${key}`))
      renaming.review(change, place, "computed-name", message, "Check that no gem's constant of that name is meant.");
  }

  private namesakesOf(key: string): Constant[] {
    this.constantsByKey ??= groupBy(this.renaming.project.index.all(), (constant) => constant.key);
    return this.constantsByKey.get(key) ?? [];
  }

  /** `self::LIMIT` reaches the LIMIT of whichever subclass runs it, so those must all keep one name. Returns whether any is known. */
  private checkSelf(file: SourceFile, reference: Reference): boolean {
    const { renaming } = this;
    const { index } = renaming.project;
    const scope = index.scope(file, reference.scope).constant;
    const owner = scope.attached ?? scope;
    const [key = ""] = segmentsOf(reference.path);
    const [head] = index.resolve(file, reference).steps;
    const isBelow = (holder: Constant): boolean =>
      index.ancestors(holder).includes(owner) || index.ancestors(holder.singleton()).includes(owner);
    const namesakes = this.namesakesOf(key);
    const reached = cached(this.reachedBySelf, `${owner.name} ${key}`, () => [
      ...(head ? [head] : []),
      ...namesakes.filter((constant) => constant !== head && constant.namespace && isBelow(constant.namespace)),
    ]);
    const renamed = renaming.names.of(reached.find(({ name }) => renaming.names.renameOf(name)?.from === name));
    if (!renamed) return reached.length > 0;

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
        },
      );
    }
    return true;
  }
}
