import type { Constant } from "../../constants/constant.js";
import type { Place } from "../../notes.js";
import type { Project } from "../../project/project.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { ReferenceFlag, TOP_LEVEL } from "../../ruby/facts/facts.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { segmentsOf } from "../../ruby/names.js";
import { textOf } from "../../ruby/tree/values.js";
import { groupBy, pushTo } from "../../support/collections.js";
import { cached, memoized } from "../../support/memo.js";

/** `"#{record.class}::Syncer"`: the expression for the class, and what follows its name. */
const AFTER_CLASS_NAME =
  /"(?:::)?#\{((?:[\w@.]+\.)?(?:class|klass)(?:\.name|\.to_s)?|self|(?:self\.)?name)\}::((?:[\w:]|#\{[^{}\n]*\})+)"/g;
const OWN_CLASS = /^(self|name)\b/;

/** Code that finds a constant below whichever class it is given, and so needs it to stay there. */
export interface OwnerLookup {
  place: Place;
  /** Whether the name is built as a string. */
  isText: boolean;
}

/** The constants that are found by way of their class while the code runs, each with one such place. */
export const ownerLookups = memoized(
  (project: Project): ReadonlyMap<Constant, OwnerLookup> => new Search(project).found,
);

class Search {
  readonly found = new Map<Constant, OwnerLookup>();
  private readonly searched = new Set<string>();
  private readonly heirs = new Map<Constant, Constant[]>();
  private nested?: Constant[];
  private named?: Set<Constant>;

  constructor(private readonly project: Project) {
    for (const file of project.files) {
      if (isTestPath(file.path)) continue;
      this.readReferences(file);
      if (file.text.includes("}::")) this.readStrings(file);
    }
    this.readValidators();
  }

  /** `self.class::Syncer` and `self.class.const_get(:Syncer)`, in code that several classes run. */
  private readReferences(file: SourceFile): void {
    for (const { flags, path, scope, start } of file.facts.references)
      if (flags & ReferenceFlag.viaSelf)
        this.findBelowHeirs(file, scope, path, { path: file.path, offset: start }, false);
    for (const { name, args, receiver, scope, start, inMethod } of file.facts.calls) {
      const isOnOwnClass =
        receiver?.kind === "call"
          ? receiver.name === "class" && receiver.receiver?.kind === "self"
          : !receiver || receiver.kind === "self";
      const path = /^const_(get|defined\?)$/.test(name) && inMethod && isOnOwnClass ? textOf(args[0]) : undefined;
      if (path) this.findBelowHeirs(file, scope, path, { path: file.path, offset: start }, true);
    }
  }

  private findBelowHeirs(file: SourceFile, scope: number, path: string, place: Place, isText: boolean): void {
    const { constant } = this.project.index.scope(file, scope);
    const own = constant.attached ?? constant;
    // A concern's class methods run on the classes that include the concern.
    const owner = own.key === "ClassMethods" ? (own.namespace ?? own) : own;
    const [key = ""] = segmentsOf(path);
    if (scope === TOP_LEVEL || !this.isNew(`${owner.name} ${key} ${isText}`)) return;
    const members = this.holdersBelow(owner).flatMap((heir) => heir.member(key) ?? []);
    // With the class's own member alone, the code can be made to name it.
    if (members.some(({ namespace }) => namespace !== owner))
      for (const member of members) this.add(member, { place, isText });
  }

  private readStrings(file: SourceFile): void {
    for (const { 1: holder = "", 2: rest = "", index: offset } of file.text.matchAll(AFTER_CLASS_NAME)) {
      const pieces = rest.split(/#\{[^{}]*\}/);
      const place = { path: file.path, offset };
      const isFixed = pieces.length === 1;
      if (isFixed && OWN_CLASS.test(holder)) {
        const scope = file.facts.definitions.findLastIndex(
          ({ start, end, form }) => form !== "assignment" && start <= offset && offset < end,
        );
        this.findBelowHeirs(file, scope, rest, place, true);
      } else if (/\w/.test(pieces.join("")) && this.isNew(pieces.join("*"))) {
        const pattern = new RegExp(`^${pieces.join(".*")}$`);
        // With a computed part the net is wide, so it takes only what nothing else names.
        for (const constant of this.nestedConstants())
          if (constant.name.endsWith(pieces.at(-1) ?? "") && (isFixed || !this.isNamed(constant)))
            this.addPath(constant, pattern, place);
      }
    }
  }

  /** If the pattern spells the way from a class to the constant, all on that way is needed. */
  private addPath(constant: Constant, pattern: RegExp, place: Place): void {
    const way: Constant[] = [];
    for (let at = constant; at.namespace?.namespace; at = at.namespace) {
      way.unshift(at);
      if (at.namespace.kind !== "class" || !pattern.test(way.map(({ key }) => key).join("::"))) continue;
      for (const step of way) this.add(step, { place, isText: true });
    }
  }

  /** `validates :email, domain: true` looks for DomainValidator in the model first. */
  private readValidators(): void {
    const { project } = this;
    const validators = this.nestedConstants().filter(({ key }) => /.Validator$/.test(key));
    for (const [model, members] of groupBy(validators, ({ namespace }) => namespace)) {
      const byKey = new Map(
        members.map((each) => [project.layout.inflector.underscore(each.key).replace(/_validator$/, ""), each]),
      );
      for (const { file } of model?.kind === "module" ? [] : (model?.definitions ?? [])) {
        const text = project.file(file.path)?.text ?? "";
        for (const call of text.matchAll(/\bvalidates!?[ (](?:.*,\s*\n)*.*/g)) {
          for (const [word] of call[0].matchAll(/\w+(?=:\s|\s*=>)/g)) {
            const validator = byKey.get(word);
            if (validator) this.add(validator, { place: { path: file.path, offset: call.index }, isText: false });
          }
        }
      }
    }
  }

  private add(constant: Constant, lookup: OwnerLookup): void {
    if (!this.found.get(constant)?.isText) this.found.set(constant, lookup);
  }

  private isNew(search: string): boolean {
    return !this.searched.has(search) && Boolean(this.searched.add(search));
  }

  private nestedConstants(): Constant[] {
    const { index } = this.project;
    return (this.nested ??= index.all().filter(({ namespace }) => namespace !== index.root));
  }

  /** The class or module itself, and all that inherit from it or mix it in. */
  private holdersBelow(owner: Constant): Constant[] {
    const { index } = this.project;
    if (this.heirs.size === 0) {
      for (const holder of new Set(this.nestedConstants().flatMap(({ namespace }) => namespace ?? []))) {
        const ancestors = new Set([...index.ancestors(holder), ...index.ancestors(holder.singleton())]);
        for (const ancestor of ancestors) pushTo(this.heirs, ancestor, holder);
      }
    }
    return cached(this.heirs, owner, () => []);
  }

  /** Whether code outside the tests refers to the constant. */
  private isNamed(constant: Constant): boolean {
    const { index, files } = this.project;
    this.named ??= new Set(
      files.flatMap((file) =>
        isTestPath(file.path)
          ? []
          : file.facts.references.flatMap((reference) => index.resolve(file, reference).constant ?? []),
      ),
    );
    return this.named.has(constant);
  }
}
