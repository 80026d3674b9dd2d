import type { ChangeHandle } from "../changes/name-map.js";
import type { Constant } from "../constants/constant.js";
import { isConstantPath, isWithin, joinName, withoutRoot } from "../ruby/names.js";
import type { FrozenNames } from "../rules/frozen-names.js";
import type { Analysis } from "./analysis.js";
import type { Held } from "./receivers/held.js";
import { filled, patternOf, UNKNOWN } from "./values/strings.js";

/** A constant that a lookup finds today and will not find, or the other way round. */
export interface Miss {
  constant: Constant;
  change: ChangeHandle | undefined;
  /** Set if the lookup finds nothing today, and will find the constant. */
  isNew?: boolean;
}

/** Looks strings up as `constantize` and `const_get` do, before the rename and after it. */
export class Resolver {
  /** `holders` are what `const_get` is called on. The top level is searched after them. */
  constructor(
    private readonly names: FrozenNames,
    private readonly holders: readonly Constant[] = [],
    private readonly byAlias: (name: string) => Constant | undefined = () => undefined,
  ) {}

  /** One that also finds a class by an old name that is meant to stay. Those of `--aliases` go, so they do not count. */
  static withAliases({ names, out }: Analysis, holders?: readonly Constant[]): Resolver {
    return new Resolver(names, holders, (name) => {
      const renamed = names.of(name);
      const stays = renamed?.rename.from === name && out.lastingAliases.has(renamed.rename);
      return stays && !isWithin(renamed.newName, name) ? renamed.constant : undefined;
    });
  }

  today(name: string): Constant | undefined {
    const { index } = this.names.project;
    return this.search(
      name,
      (holder) => holder.name,
      (each) => index.get(each),
    );
  }

  afterwards(name: string): Constant | undefined {
    return this.search(
      name,
      (holder) => this.names.newName(holder.name),
      (each) => this.names.future(each) ?? this.byAlias(each),
    );
  }

  /** Those of `constants` that a string with unknown parts may name, each with the name that it then has. */
  matching(text: string, constants: readonly Constant[]): { constant: Constant; parts: string[] }[] {
    const prefixes =
      text.startsWith("::") || this.holders.length === 0 ? [""] : this.holders.map(({ name }) => `${name}::`);
    const pattern = patternOf(withoutRoot(text));
    return constants.flatMap((constant) => {
      const prefix = prefixes.find((each) => constant.name.startsWith(each));
      const parts = prefix === undefined ? undefined : pattern.exec(constant.name.slice(prefix.length))?.slice(1);
      return parts ? { constant, parts } : [];
    });
  }

  /** What goes wrong when a lookup of `before` becomes one of `after`. Unknown parts are taken to stay as they are. */
  missOf(before: string, after: string, suspects: () => readonly Constant[]): Miss | undefined {
    const miss = (constant: Constant, isNew?: boolean): Miss => ({
      constant,
      change: this.names.of(constant)?.change,
      isNew,
    });
    if (before.includes(UNKNOWN)) {
      const lost = this.matching(before, suspects()).find(
        ({ constant, parts }) => this.afterwards(filled(after, parts)) !== constant,
      );
      return lost && miss(lost.constant);
    }
    const [old, future] = [this.today(before), this.afterwards(after)];
    return old === future ? undefined : old ? miss(old) : future && miss(future, true);
  }

  private search(
    name: string,
    nameOf: (holder: Constant) => string,
    find: (name: string) => Constant | undefined,
  ): Constant | undefined {
    if (!isConstantPath(name)) return undefined;
    const { index } = this.names.project;
    const scopes = name.startsWith("::") ? [] : this.holders.flatMap((holder) => index.ancestors(holder)).map(nameOf);
    for (const scope of [...scopes, ""]) {
      const constant = find(joinName(scope, withoutRoot(name)));
      if (constant && constant.origin !== "unseen") return constant;
    }
    return undefined;
  }
}

/** The modules that `const_get` is called on, but for those that stand for the top level. Nothing, if they are unknown. */
export function holdersOf(held: Held | undefined): readonly Constant[] | undefined {
  return held?.among?.filter(({ name }) => name !== "" && name !== "Kernel" && name !== "Object");
}
