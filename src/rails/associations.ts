import type { Change } from "../changes/change.js";
import type { Renaming } from "../changes/renaming.js";
import type { Constant } from "../constants/constant.js";
import { joinName, lastSegment, namespaceOf, withoutRoot } from "../ruby/names.js";
import { isText, option, textOf, type CallValue } from "../ruby/values.js";
import { RailsClasses, type Declaration } from "./classes.js";
import { setOption } from "./options.js";

const MACRO = /^(belongs_to|has_one|has_many|has_and_belongs_to_many|composed_of)$/;

/** The options that one declaration needs for one of the models that it acts on. */
type Needs = Map<string, { text: string; as: "string" | "symbol"; change: Change }>;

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

/** Keeps the class, the keys and the inverse of each association. */
export function keepAssociations(renaming: Renaming): void {
  const classes = RailsClasses.of(renaming.project);
  const owners = renaming.project.index
    .all()
    .filter((constant) => classes.isRecord(constant) || classes.isModel(constant));
  const decided = new Map<CallValue, { declaration: Declaration; needs: Needs; owner: Constant }>();
  for (const owner of owners) {
    for (const declaration of classes.declarations(owner).filter(({ call }) => MACRO.test(call.name))) {
      const needs = new Association(renaming, owner, declaration).needs();
      const earlier = decided.get(declaration.call);
      const differing =
        earlier && [...needs, ...earlier.needs].find(([key]) => needs.get(key)?.text !== earlier.needs.get(key)?.text);
      if (!earlier) decided.set(declaration.call, { declaration, needs, owner });
      else if (differing && !reconcile(renaming, declaration, [earlier.owner, owner], earlier.needs, needs)) {
        const cause = `this association is shared by ${earlier.owner.name} and ${owner.name}, which would need different values for ${differing[0]}:`;
        renaming.fail(
          differing[1].change,
          { path: declaration.file.path, offset: declaration.call.start },
          { code: "shared-association", cause, remedy: "Declare it in each model first." },
        );
      }
    }
  }
  for (const {
    declaration: { file, call },
    needs,
  } of decided.values()) {
    const written = option(call, "class_name");
    if (isText(written)) renaming.claim(file.path, written);
    for (const [key, { text, as, change }] of needs) setOption(renaming, change, file, call, key, text, as);
  }
}

/** Two models that share a declaration can share a `class_name:` too, if both mean one class by it. */
function reconcile(
  renaming: Renaming,
  declaration: Declaration,
  owners: Constant[],
  kept: Needs,
  other: Needs,
): boolean {
  const [first, second] = owners.map((owner) => new Association(renaming, owner, declaration).target);
  const need = kept.get("class_name") ?? other.get("class_name");
  const restAgrees = [...kept.keys(), ...other.keys()].every(
    (key) => key === "class_name" || kept.get(key)?.text === other.get(key)?.text,
  );
  if (!need || !first || first !== second || !restAgrees) return false;
  kept.set("class_name", { ...need, text: `::${renaming.names.newName(first.name)}` });
  return true;
}

class Association {
  readonly target: Constant | undefined;
  private readonly call: CallValue;
  private readonly name: string;
  private readonly className: string;
  /** A `through:` association takes the name of its class from this one, and looks it up from its own model. */
  private readonly source: Association | undefined;

  constructor(
    private readonly renaming: Renaming,
    private readonly owner: Constant,
    { call }: Declaration,
    private readonly depth: number = 0,
  ) {
    const { index, layout } = renaming.project;
    const { inflector } = layout;
    this.call = call;
    this.name = textOf(call.args[0]) ?? "";
    const given = option(call, "class_name") ?? (option(call, "through") && option(call, "source_type"));
    const isImplied =
      !given && !option(call, "through") && !option(call, "polymorphic") && !option(call, "anonymous_class");
    this.source = given || depth > 8 ? undefined : this.findSource();
    this.className =
      textOf(given) ??
      this.source?.className ??
      (isImplied ? inflector.camelize(call.name.endsWith("many") ? inflector.singularize(this.name) : this.name) : "");
    this.target =
      this.className === "" ? undefined : this.search(owner.name, this.className, (name) => index.get(name));
  }

  needs(): Needs {
    const needs: Needs = new Map();
    this.keepClass(needs);
    this.keepKeys(needs);
    return needs;
  }

  private findSource(): Association | undefined {
    const classes = RailsClasses.of(this.renaming.project);
    const find = (model: Constant | undefined, names: (string | undefined)[]): Association | undefined => {
      for (const holder of model ? classes.recordLineage(model) : []) {
        const found = classes
          .declarations(holder)
          .find(({ call }) => MACRO.test(call.name) && names.includes(textOf(call.args[0])));
        if (found) return new Association(this.renaming, holder, found, this.depth + 1);
      }
      return undefined;
    };
    const through = textOf(option(this.call, "through"));
    const source = textOf(option(this.call, "source"));
    const names = source ? [source] : [this.name, this.renaming.project.layout.inflector.singularize(this.name)];
    return through ? find(find(this.owner, [through])?.target, names) : undefined;
  }

  private search(owner: string, className: string, find: (name: string) => Constant | undefined): Constant | undefined {
    const found = findClass(owner, className, find, this.call.name !== "composed_of");
    // Since Rails 7.1, a namesake of the model at the top level comes before the model itself.
    const prefersTop =
      lastSegment(owner) === className && Number(RailsClasses.of(this.renaming.project).version) >= 7.1;
    return (prefersTop ? find(className) : undefined) ?? found;
  }

  private keepClass(needs: Needs): void {
    const { renaming, owner, target, className, call } = this;
    if (className === "") return;
    const findsLater = (name: string): Constant | undefined =>
      this.search(renaming.names.newName(owner.name), name, (each) => renaming.future(each));
    const found = findsLater(this.source?.needs().get("class_name")?.text ?? className);
    const change = renaming.of(target)?.change ?? renaming.of(found)?.change ?? renaming.of(owner)?.change;
    if (found === target || !change) return;
    // A class that the project lacks is a gem's, and so at the top level.
    const full = target ? renaming.names.newName(target.name) : withoutRoot(className);
    const text = findsLater(full) === target && !className.startsWith("::") ? full : `::${full}`;
    const isStoredToo = !option(call, "class_name") && option(call, "source_type") !== undefined;
    if (!isStoredToo || !renaming.of(target) || renaming.of(target)?.rename.keepStoredNames || text !== full)
      needs.set("class_name", { text, as: "string", change });
  }

  private keepKeys(needs: Needs): void {
    const { renaming, owner, target, call, className } = this;
    const { inflector } = renaming.project.layout;
    const has = (key: string): boolean => option(call, key) !== undefined;
    const newClass = needs.get("class_name");
    if (
      call.name === "has_and_belongs_to_many" &&
      newClass &&
      !has("association_foreign_key") &&
      lastSegment(newClass.text) !== lastSegment(className)
    ) {
      needs.set("association_foreign_key", { ...newClass, text: `${inflector.underscore(lastSegment(className))}_id` });
    }
    const renamed = renaming.of(owner);
    if (!renamed || lastSegment(renamed.newName) === owner.key || has("through") || call.name === "composed_of") return;

    const { change } = renamed;
    const ownName = inflector.underscore(owner.key);
    const isInvertible = (each: CallValue): boolean =>
      !option(each, "foreign_key") &&
      !option(each, "through") &&
      (each.args.length === 1 || each.args[1]?.kind === "hash");
    // Rails looks for the inverse under the model's own name, and not at all once there is a `foreign_key:`.
    const inverse =
      target &&
      RailsClasses.of(renaming.project)
        .recordLineage(target)
        .flatMap((each) => RailsClasses.of(renaming.project).declarations(each))
        .find(
          (each) =>
            /^(belongs_to|has_one)$/.test(each.call.name) &&
            textOf(each.call.args[0]) === ownName &&
            isInvertible(each.call),
        );
    if (call.name !== "belongs_to" && !has("as") && !has("foreign_key") && !has("query_constraints")) {
      const named = has("inverse_of") ? this.inverseKey() : undefined;
      needs.set("foreign_key", { text: named ?? `${ownName}_id`, as: "symbol", change });
    }
    if (inverse && isInvertible(call) && !has("inverse_of") && !has("as") && call.name !== "has_and_belongs_to_many") {
      needs.set("inverse_of", { text: ownName, as: "symbol", change });
    }
  }

  /** Since Rails 7.1, an association with `inverse_of:` takes its key from that inverse. */
  private inverseKey(): string | undefined {
    const classes = RailsClasses.of(this.renaming.project);
    const name = textOf(option(this.call, "inverse_of"));
    const inverse =
      this.target &&
      classes.declarations(this.target).find(({ call }) => call.name === "belongs_to" && textOf(call.args[0]) === name);
    return inverse && Number(classes.version) >= 7.1
      ? (textOf(option(inverse.call, "foreign_key")) ?? `${name}_id`)
      : undefined;
  }
}
