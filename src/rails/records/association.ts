import type { ChangeHandle } from "../../changes/name-map.js";
import type { Constant } from "../../constants/constant.js";
import { defaultsVersion } from "../../project/rails-version.js";
import type { Query } from "../../query/query.js";
import { joinName, lastSegment, namespaceOf, withoutRoot } from "../../ruby/names.js";
import { textOf, type Value } from "../../ruby/tree/values.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import { cached } from "../../support/memo.js";
import { RailsClasses, type Declaration } from "../classes.js";
import { hasComputedModelName, hasUsualModelName } from "./naming.js";
import { switchOf } from "./settings.js";
import { schemaOf } from "./table-columns.js";
import { tablesOf } from "./tables.js";

const MACRO = /^(belongs_to|has_one|has_many|has_and_belongs_to_many|composed_of)$/;
const MAX_THROUGH_DEPTH = 8;

/** The options that one declaration needs for one of the models that it acts on. */
export type Needs = Map<string, { text: string; as: "string" | "symbol" | "code"; change: ChangeHandle }>;

/** Active Record's search for a class by name: inside the model, then in each of its namespaces. */
function findClass(
  owner: string,
  name: string,
  find: (name: string) => Constant | undefined,
  isAssociation: boolean,
): Constant | undefined {
  const candidates: string[] = [];
  if (!name.startsWith("::") && isAssociation)
    for (let at = owner; at !== ""; at = namespaceOf(at)) candidates.push(joinName(at, name));
  return [...candidates, withoutRoot(name)]
    .map(find)
    .find((constant) => constant && constant.kind !== "alias" && constant.origin !== "unseen");
}

/** What all associations of a run share. */
export class AssociationContext {
  readonly classes: RailsClasses;
  private readonly byName = new Map<Constant, Map<string | undefined, Declaration>>();

  constructor(
    readonly names: FrozenNames,
    readonly query: Query,
  ) {
    this.classes = RailsClasses.of(names.project);
  }

  declaredBy(model: Constant): Declaration[] {
    return this.classes.declarations(model).filter(({ call }) => MACRO.test(call.name));
  }

  /** The association of this name that a model declares or inherits. */
  find(model: Constant | undefined, name: string, depth: number = 0): Association | undefined {
    for (const holder of model ? this.classes.recordLineage(model) : []) {
      const named = cached(
        this.byName,
        holder,
        () => new Map(this.declaredBy(holder).map((each) => [textOf(each.call.args[0]), each])),
      );
      const declaration = named.get(name);
      if (declaration) return new Association(this, holder, declaration, depth);
    }
    return undefined;
  }
}

/** One declaration as one model sees it. */
export class Association {
  readonly target: Constant | undefined;
  private readonly names: FrozenNames;
  private readonly macro: string;
  private readonly name: string;
  /** Empty if it is computed or polymorphic. */
  private readonly className: string;
  /** A `through:` association takes the name of its class from this one, and looks it up from its own model. */
  private readonly source: Association | undefined;

  constructor(
    private readonly context: AssociationContext,
    readonly owner: Constant,
    readonly declaration: Declaration,
    private readonly depth: number = 0,
  ) {
    this.names = context.names;
    this.macro = declaration.call.name;
    this.name = textOf(declaration.call.args[0]) ?? "";
    const given = this.option("class_name") ?? (this.option("through") && this.option("source_type"));
    this.source = given || depth > MAX_THROUGH_DEPTH ? undefined : this.findSource();
    this.className = given ? (textOf(given) ?? "") : (this.source?.className ?? this.impliedClassName());
    const { index } = this.names.project;
    this.target =
      this.className === "" ? undefined : this.search(owner.name, this.className, (name) => index.get(name));
  }

  option(key: string): Value | undefined {
    return this.context.query.option(this.declaration.file, this.declaration.call, key);
  }

  needs(): Needs {
    const needs: Needs = new Map();
    this.keepClass(needs);
    this.keepJoinKey(needs);
    this.keepOwnKey(needs);
    this.keepInverse(needs);
    this.keepCounter(needs);
    return needs;
  }

  /** Code that gives an option today's value from the model's `model_name`, which is kept. It serves each model of a concern. */
  codeFor(key: string): string | undefined {
    const { call } = this.declaration;
    if (call.self.is !== "host" || call.receiver || !hasUsualModelName(this.names.project, this.owner))
      return undefined;
    if (key === "counter_cache" && this.option(key)?.kind === "true") return ':"#{model_name.element.pluralize}_count"';
    return key === "inverse_of" && this.automaticInverse()?.name === this.ownName
      ? "model_name.element.to_sym"
      : undefined;
  }

  /** The change that gives the model another last name, if this association derives anything from that name. */
  private get nameChange(): ChangeHandle | undefined {
    const renamed = this.names.of(this.owner);
    const usesName = !this.has("through") && this.macro !== "composed_of";
    return renamed && usesName && lastSegment(renamed.newName) !== this.owner.key ? renamed.change : undefined;
  }

  /** The change that would alter the foreign key, unless it is written out. */
  private get keyChange(): ChangeHandle | undefined {
    if (this.macro === "belongs_to" || ["as", "foreign_key", "query_constraints"].some((key) => this.has(key)))
      return undefined;
    // Since Rails 7.0 the key comes from `model_name`, which is kept, and since 7.1 first from a named inverse.
    if (this.version >= 7 && !this.context.classes.isAbstract(this.owner) && !this.mayLoseKey) return undefined;
    if (this.version >= 7.1 && textOf(this.option("inverse_of"))) return undefined;
    return this.nameChange;
  }

  /** Whether a `model_name` that cannot be kept gives the usual key today, as far as the schema shows. */
  private get mayLoseKey(): boolean {
    const { names, owner, target } = this;
    if (!target || !this.nameChange || !hasComputedModelName(names.project, owner)) return false;
    const table = schemaOf(names.project).get(tablesOf(names).of(target) ?? "");
    return table?.columns.has(`${this.ownName}_id`) ?? false;
  }

  private has(key: string): boolean {
    const value = this.option(key);
    return value !== undefined && value.kind !== "nil";
  }

  private get version(): number {
    return Number(this.context.classes.version);
  }

  private get ownName(): string {
    return this.names.project.layout.inflector.underscore(this.owner.key);
  }

  private impliedClassName(): string {
    if (this.has("through") || this.has("anonymous_class")) return "";
    if (this.has("polymorphic") && this.option("polymorphic")?.kind !== "false") return "";
    const { inflector } = this.names.project.layout;
    return inflector.camelize(this.macro.endsWith("many") ? inflector.singularize(this.name) : this.name);
  }

  private findSource(): Association | undefined {
    const through = textOf(this.option("through"));
    if (through === undefined) return undefined;
    const middle = this.context.find(this.owner, through, this.depth + 1)?.target;
    const source = textOf(this.option("source"));
    const candidates = source ? [source] : [this.names.project.layout.inflector.singularize(this.name), this.name];
    return candidates.flatMap((name) => this.context.find(middle, name, this.depth + 1) ?? [])[0];
  }

  private search(owner: string, className: string, find: (name: string) => Constant | undefined): Constant | undefined {
    // Since Rails 7.2, a namesake of the model at the top level comes before the model itself.
    const prefersTop = lastSegment(owner) === className && this.version >= 7.2;
    return (
      (prefersTop ? find(className) : undefined) ?? findClass(owner, className, find, this.macro !== "composed_of")
    );
  }

  private keepClass(needs: Needs): void {
    const { names, owner, target, className } = this;
    if (className === "") return;
    const findsLater = (name: string): Constant | undefined =>
      this.search(names.newName(owner.name), name, (each) => names.future(each));
    const found = findsLater(this.source?.needs().get("class_name")?.text ?? className);
    const moved = names.of(target);
    const change = moved?.change ?? names.of(found)?.change ?? names.of(owner)?.change;
    if (found === target || !change) return;
    // A class that the project lacks is a gem's, and so at the top level.
    const full = target ? names.newName(target.name) : withoutRoot(className);
    const text = findsLater(full) === target && !className.startsWith("::") ? full : `::${full}`;
    // `source_type:` is a stored name, and names the class too once it has followed the rows.
    const followsRows = !this.has("class_name") && this.has("source_type") && moved && !moved.rename.keepStoredNames;
    if (!followsRows || text !== full) needs.set("class_name", { text, as: "string", change });
  }

  /** A join table's column for the other side is named after that side's class. */
  private keepJoinKey(needs: Needs): void {
    const newClass = needs.get("class_name");
    const key = lastSegment(this.className);
    if (this.macro !== "has_and_belongs_to_many" || !newClass || this.has("association_foreign_key")) return;
    if (lastSegment(newClass.text) === key) return;
    const text = `${this.names.project.layout.inflector.underscore(key)}_id`;
    needs.set("association_foreign_key", { ...newClass, text });
  }

  private keepOwnKey(needs: Needs): void {
    const change = this.keyChange;
    if (change) needs.set("foreign_key", { text: `${this.ownName}_id`, as: "symbol", change });
  }

  /** Rails looks for the inverse under the model's own name, and not at all once either side has a `foreign_key:`. */
  private keepInverse(needs: Needs): void {
    const inverse = this.nameChange || this.names.of(this.target) ? this.automaticInverse() : undefined;
    const change = this.nameChange ?? inverse?.keyChange;
    if (inverse && change) needs.set("inverse_of", { text: inverse.name, as: "symbol", change });
  }

  private automaticInverse(): Association | undefined {
    const { context, owner, target } = this;
    const { project } = this.names;
    if (!target || this.has("inverse_of") || this.has("as")) return undefined;
    const triesPlural = switchOf(project, owner, "automatically_invert_plural_associations=");
    const inverse =
      context.find(target, this.ownName) ??
      (triesPlural ? context.find(target, project.layout.inflector.pluralize(this.ownName)) : undefined);
    const sharesKey = /^(belongs_to has_(one|many)|has_(one|many) belongs_to)$/.test(`${this.macro} ${inverse?.macro}`);
    const invertsScopes =
      switchOf(project, target, "automatic_scope_inversing=") ?? Number(defaultsVersion(project)) >= 7;
    return sharesKey && this.isInvertible(invertsScopes) && inverse?.isInvertible(false) ? inverse : undefined;
  }

  private isInvertible(allowsScope: boolean): boolean {
    const [, second] = this.declaration.call.args;
    const hasScope = second !== undefined && second.kind !== "hash" && second.kind !== "nil";
    const isBarred = this.has("foreign_key") || this.has("through") || this.option("inverse_of")?.kind === "false";
    return !isBarred && (allowsScope || !hasScope);
  }

  /** A counter's column is named after the model, unless it is given. Since Rails 7.2, a hash may give it. */
  private keepCounter(needs: Needs): void {
    const change = this.nameChange;
    const counter = this.option("counter_cache");
    const isImplied =
      counter?.kind === "true" ||
      (counter?.kind === "hash" && !counter.pairs.some(({ key }) => textOf(key) === "column"));
    if (!change || this.macro !== "belongs_to" || !isImplied) return;
    const text = `${this.names.project.layout.inflector.pluralize(this.ownName)}_count`;
    needs.set("counter_cache", { text, as: "symbol", change });
  }
}
