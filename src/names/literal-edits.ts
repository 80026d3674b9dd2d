import type { ChangeHandle } from "../changes/name-map.js";
import type { Constant } from "../constants/constant.js";
import type { Expression } from "../query/expressions/expression.js";
import { callOf } from "../query/expressions/shape.js";
import { usesOf } from "../query/expressions/uses.js";
import { isConstantPath } from "../ruby/names.js";
import { isBareSymbol, quoted, retexted } from "../ruby/text/quoting.js";
import type { FrozenNames } from "../rules/frozen-names.js";
import { pushTo } from "../support/collections.js";
import type { NameOutput } from "./analysis.js";
import { respellings } from "./spellings.js";
import type { Source, Written } from "./values/sources.js";

/** A literal that has to follow a name, for the sake of one place that uses it. */
export interface Wish {
  change: ChangeHandle;
  source: Source;
  literal: Written;
  text: string;
  why: string;
  /** Set if it is compared with something, which a string in place of a symbol would not equal. */
  isCompared?: boolean;
  /** Lists the place instead, if the literal cannot be edited. */
  otherwise: () => void;
}

const IGNORES_LITERALS = /^(<<|push|append|unshift|concat|values|each_value|size|length|empty\?)$/;

/** A literal of this source, and a text for it with which the source gives what `isWanted` accepts. */
export function repairOf(
  names: FrozenNames,
  source: Source,
  constant: Constant,
  isWanted: (text: string) => boolean,
  guess?: string,
): Pick<Wish, "source" | "literal" | "text"> | undefined {
  for (const literal of source.literals) {
    const texts = [...(guess === undefined ? [] : [guess]), ...respellings(names, constant, literal.value.text)];
    const text = texts.find((each) => isWanted(source.text({ literal, text: each })));
    if (text !== undefined) return { source, literal, text };
  }
  return undefined;
}

/** Edits a literal only if every place that uses it wants the same new text. */
export class LiteralEdits {
  private readonly wishes = new Map<string, Wish[]>();

  constructor(private readonly out: NameOutput) {}

  wish(wish: Wish): void {
    pushTo(this.wishes, `${wish.literal.file.path}:${wish.literal.value.textStart}`, wish);
  }

  write(): void {
    for (const wishes of this.wishes.values()) {
      const [
        {
          change,
          literal: { file, value },
          text,
          why,
        },
      ] = wishes as [Wish];
      if (this.out.isClaimed(file.path, value.textStart)) continue;
      const passes = wishes.flatMap(({ source }) => source.passes);
      const accounted = new Set(passes.map(({ read }) => read));
      const hasOtherUsers = passes.some(({ all }) => all().some((read) => !accounted.has(read) && seesLiterals(read)));
      // Whoever else uses `"Shop::Cart"` means the class too.
      const isAgreed = wishes.every((each) => each.text === text) && (!hasOtherUsers || isQualifiedName(value.text));
      if (isAgreed && retexted(file, value, text)) {
        this.out.dropNotesAt({ path: file.path, offset: value.start });
        const needsSymbol = isBareSymbol(value) && text.includes("::") && wishes.some((each) => each.isCompared);
        if (needsSymbol) this.out.edit(change, file.path, value, `:${quoted(file, text)}`, why);
        else this.out.editText(change, file, value, text, why);
      } else for (const { otherwise } of wishes) otherwise();
    }
  }
}

function isQualifiedName(text: string): boolean {
  return text.includes("::") && isConstantPath(text);
}

function seesLiterals(read: Expression): boolean {
  return usesOf(read).some((use) => use.as !== "receiver" || !IGNORES_LITERALS.test(callOf(use.call)?.name ?? ""));
}
