import { isNamespace, type Constant } from "../../constants/constant.js";
import type { Expression } from "../../query/expressions/expression.js";
import { callOf, shapeOf, type CallShape, type VariableShape } from "../../query/expressions/shape.js";
import type { Query } from "../../query/query.js";
import { RailsClasses } from "../../rails/classes.js";
import { AssociationContext } from "../../rails/records/association.js";
import { FrozenNames } from "../../rules/frozen-names.js";
import type { Program } from "../program.js";
import { heirsOf, type Heirs } from "../../project/heirs.js";
import { unionOf, type Held } from "./held.js";
import { Selves, type GemUsers } from "./selves.js";

const MAX_DEPTH = 12;
const NAMED_LIKE_CLASS =
  /^@{0,2}(klass|clazz|(sub|super)class|\w+_klass|(model|record|resource|base|parent|child)_class)$/;
const GIVES_INSTANCE = /^(new|build|create!?|find|find_(by|or)\w*!?|first!?|last!?|take!?|instance)$/;
const GIVES_RELATION = /^(all|where|order|includes|preload|joins|limit|unscoped|distinct|not|to_a)$/;
const PICKS_ONE = /^(first!?|last!?|take!?|find|detect|find_by!?|sample|fetch|\[\]|new|build|create!?)$/;
const KEEPS_LIST =
  /^(select|reject|filter|sort|sort_by|uniq|compact|reverse|to_a|freeze|values|keys|where|order|includes|limit)$/;
export const ITERATES =
  /^(each\w*|find_each|map|collect|flat_map|filter_map|select|reject|filter|detect|find|any\?|all\?|none\?|sort_by|group_by|index_by|index_with|to_h|sum|count)$/;

/** Works out which classes an expression may stand for, as far as that is cheap. */
export class Receivers {
  readonly selves: Selves;
  private readonly known = new Map<Expression, Held | undefined>();
  private readonly heirs: Heirs;
  private readonly associations: AssociationContext;
  private depth = 0;

  constructor(
    private readonly program: Program,
    query: Query,
    users?: GemUsers,
  ) {
    this.selves = new Selves(program, { heldBy: (expression) => this.heldBy(expression), users });
    this.heirs = heirsOf(program.project);
    this.associations = new AssociationContext(new FrozenNames(program.project, []), query);
  }

  /** Nothing, if it is not even known whether it is a class. */
  heldBy(expression: Expression): Held | undefined {
    if (this.known.has(expression) || this.depth > MAX_DEPTH) return this.known.get(expression);
    this.known.set(expression, undefined);
    this.depth++;
    const held = this.workOut(expression);
    this.depth--;
    this.known.set(expression, held);
    return held;
  }

  /** What a call is made on. */
  receiverOf(call: Expression): Held | undefined {
    const receiver = callOf(call)?.receiver;
    return receiver ? this.heldBy(receiver) : this.selves.at(call);
  }

  private workOut(expression: Expression): Held | undefined {
    const shape = shapeOf(expression);
    switch (shape.is) {
      case "self":
        return this.selves.at(expression);
      case "constant": {
        const constant = this.program.constantAt(expression);
        if (constant && isNamespace(constant)) return { what: "class", among: [constant] };
        return constant && this.anyOf(this.program.valuesOf(constant));
      }
      case "choice":
        return this.anyOf(shape.options);
      case "list":
        return listOf(this.anyOf(shape.items));
      case "hash":
        return listOf(
          this.anyOf(shape.entries.map(({ value }) => value)) ?? this.anyOf(shape.entries.map(({ key }) => key)),
        );
      case "variable":
        return (
          this.inVariable(expression, shape) ?? (NAMED_LIKE_CLASS.test(shape.name) ? { what: "class" } : undefined)
        );
      case "call":
        return this.givenBy(expression, shape);
      default:
        return undefined;
    }
  }

  private anyOf(options: readonly Expression[]): Held | undefined {
    const all = options.filter((each) => shapeOf(each).is !== "nil").map((each) => this.heldBy(each));
    const what = all.find((each) => each)?.what;
    return what && { what, among: unionOf(all.map((each) => (each?.what === what ? each.among : undefined))) };
  }

  private inVariable(expression: Expression, { assigned, receipt }: VariableShape): Held | undefined {
    if (!receipt) return this.anyOf(assigned);
    if (assigned.length > 0 || receipt.from === "rescue") return undefined;
    if (receipt.from === "method") {
      const fallback = receipt.fallback && this.heldBy(receipt.fallback);
      return fallback
        ? { what: fallback.what }
        : receipt.position === 0
          ? this.selves.hookArgumentAt(expression, receipt.method)
          : undefined;
    }
    const call = callOf(receipt.call);
    return call?.receiver && receipt.position === 0 && ITERATES.test(call.name)
      ? itemOf(this.heldBy(call.receiver))
      : undefined;
  }

  private givenBy(call: Expression, { name, receiver, blockMethod }: CallShape): Held | undefined {
    if (/constantize$/.test(name) || name === "const_get") return { what: "class" };
    if (blockMethod && /^(class|(safe_)?constantize)$/.test(blockMethod)) return { what: "classes" };
    const on = this.receiverOf(call);
    const classes = RailsClasses.of(this.program.project);
    const related = (find: (each: Constant) => Constant | undefined): Held => ({
      what: "class",
      among: on?.among && [...new Set(on.among.flatMap((each) => find(each) ?? []))],
    });
    switch (name) {
      case "class":
        return (
          receiver &&
          (on?.what === "class" ? undefined : { what: "class", among: on?.what === "instance" ? on.among : undefined })
        );
      case "base_class":
        return related((each) => classes.baseClass(each));
      case "superclass":
        return related((each) => this.program.project.index.hierarchy.superclass(each));
      case "module_parent":
        return related((each) => each.namespace);
      case "descendants":
      case "subclasses":
        // The nodes of a tree of records have `descendants` too.
        return on?.what === "class" ? { what: "classes", among: this.heirs.below(on.among) } : undefined;
    }
    const followed = on && this.onKnown(on, name);
    if (followed) return followed;
    const isOwn = !receiver || on?.among !== undefined;
    const results = isOwn ? this.program.targetsOf(call).flatMap((method) => method.results()) : [];
    const returned = this.anyOf(results);
    // A subclass may override a method, and give another class.
    if (returned) return this.program.filesDefining(name).length > 1 ? { what: returned.what } : returned;
    return NAMED_LIKE_CLASS.test(name) ? { what: "class" } : undefined;
  }

  /** Follows finders, relations and associations. */
  private onKnown(on: Held, method: string): Held | undefined {
    const { what, among } = on;
    if (what === "classes" || what === "instances")
      return KEEPS_LIST.test(method) ? on : PICKS_ONE.test(method) ? itemOf(on) : undefined;
    if (!among) return undefined;
    if (what === "class") {
      if (method === "new") return { what: "instance", among };
      if (!among.every((each) => RailsClasses.of(this.program.project).isRecord(each))) return undefined;
      if (GIVES_INSTANCE.test(method)) return { what: "instance", among: this.heirs.below(among) };
      return GIVES_RELATION.test(method) ? { what: "instances", among: this.heirs.below(among) } : undefined;
    }
    const [first] = among;
    const association = this.associations.find(first, method);
    const isShared = among.every((each) => association && this.heirs.of(association.owner).includes(each));
    if (!association?.target || !isShared) return undefined;
    return {
      what: association.declaration.call.name.endsWith("many") ? "instances" : "instance",
      among: this.heirs.below([association.target]),
    };
  }
}

function listOf(item: Held | undefined): Held | undefined {
  if (item?.what !== "class" && item?.what !== "instance") return undefined;
  return { what: item.what === "class" ? "classes" : "instances", among: item.among };
}

function itemOf(list: Held | undefined): Held | undefined {
  if (list?.what !== "classes" && list?.what !== "instances") return undefined;
  return { what: list.what === "classes" ? "class" : "instance", among: list.among };
}
