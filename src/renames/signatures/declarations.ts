import type { Change } from "../../changes/change.js";
import { indentUnit } from "../../changes/indentation.js";
import { closingLines, openingLines, sharedDepth } from "../../changes/wrappers.js";
import { indentAt, lineEnd, nextLineStart } from "../../ruby/text/lines.js";
import { contains, type Span } from "../../ruby/text/spans.js";
import { groupBy } from "../../support/collections.js";
import type { Renaming } from "../renaming.js";
import { hasOwnLines, linesOf, spareBlankLines, wrapperLines } from "./lines.js";
import type { Declaration, Outline } from "./outline.js";
import type { Placement, Placements } from "./placement.js";

interface Placed extends Placement {
  declaration: Declaration;
  change: Change;
}

/** Writes the declarations of one file where their placements say. */
export class DeclarationWriter {
  private readonly path: string;
  private readonly text: string;
  private readonly unit: string;
  private readonly placed: Placed[];
  /** The lines that go with nothing in their place. */
  private readonly gone: Span[] = [];

  constructor(
    private readonly renaming: Renaming,
    private readonly outline: Outline,
    private readonly placements: Placements,
  ) {
    ({ path: this.path, text: this.text } = outline.file);
    this.unit = indentUnit({ text: this.text });
    this.placed = outline.declarations.flatMap((declaration) => {
      const placement = placements.of(declaration);
      return placement?.change ? { ...placement, declaration, change: placement.change } : [];
    });
  }

  write(): void {
    const { renaming, outline, placed } = this;
    for (const { declaration, path, change } of placed)
      if (path !== declaration.written.path) renaming.edit(change, this.path, declaration.written, path);
    for (const each of outline.declarations) if (this.placements.emptied.has(each)) this.unwrap(each);
    for (const [below, group] of groupBy(placed, (each) => each.below)) {
      if (below) this.takeOut(below, group);
      else this.wrap(group.filter(({ wrappers }) => wrappers.length > 0));
    }
    const change = placed.find(({ below }) => below)?.change;
    if (!change) return;
    const bodies = new Set(outline.declarations.map(({ headerEnd }) => nextLineStart(this.text, headerEnd)));
    for (const span of spareBlankLines(this.text, this.gone, bodies))
      renaming.edit(change, this.path, span, "", "the declaration beside this blank line has moved");
  }

  private unwrap(wrapper: Declaration): void {
    const contentsOf = (each: Declaration): Declaration[] =>
      this.placements.emptied.has(each) ? each.children.flatMap(contentsOf) : [each];
    const contents = contentsOf(wrapper).map((each) => this.placements.of(each));
    const change = contents.find((each) => each?.change)?.change;
    const lines = wrapperLines(this.text, wrapper);
    if (!change || !lines) return;
    for (const span of lines)
      this.renaming.edit(change, this.path, span, "", `nothing is left in ${wrapper.name} here`);
    this.shift(change, { start: lines[0].start, end: lines[1].start }, -1);
    if (contents.every((each) => each?.below)) this.gone.push(...lines);
  }

  private wrap(group: readonly Placed[]): void {
    const { text, unit } = this;
    group.forEach((each, at) => {
      const { declaration, wrappers, change } = each;
      const insert = (offset: number, inserted: string): void => {
        const why = `the declaration is now inside ${each.nesting[0]}`;
        if (inserted) this.renaming.edit(change, this.path, { start: offset, end: offset }, inserted, why);
      };
      if (!hasOwnLines(text, declaration)) {
        const gap = this.path.endsWith(".rbi") ? "; " : " ";
        insert(declaration.start, wrappers.map(({ keyword, name }) => `${keyword} ${name}${gap}`).join(""));
        return insert(declaration.end, `${gap}end`.repeat(wrappers.length));
      }
      const indent = indentAt(text, declaration.start);
      const lines = { start: linesOf(text, declaration).start, end: lineEnd(text, declaration.end) };
      insert(lines.start, openingLines(wrappers, indent, unit, this.shared(group[at - 1], each)));
      insert(lines.end, closingLines(wrappers.length, indent, unit, this.shared(each, group[at + 1])));
      this.shift(change, lines, wrappers.length);
    });
  }

  /** How many wrappers two declarations that stay in place can share. */
  private shared(first: Placed | undefined, second: Placed | undefined): number {
    if (!first || !second || this.placed.some(({ below }) => below === first.declaration)) return 0;
    const [end, { start }] = [linesOf(this.text, first.declaration).end, linesOf(this.text, second.declaration)];
    const areNeighbours =
      first.declaration.parent === second.declaration.parent &&
      [first, second].every(({ declaration }) => hasOwnLines(this.text, declaration)) &&
      this.text.slice(end, start).trim() === "";
    return areNeighbours ? sharedDepth(first.wrappers, second.wrappers) : 0;
  }

  private takeOut(below: Declaration, group: readonly Placed[]): void {
    const { path, text, unit } = this;
    const offset = nextLineStart(text, below.end);
    group.forEach(({ declaration, wrappers, nesting, change }, at) => {
      const lines = linesOf(text, declaration);
      const indent = unit.repeat(nesting.length - wrappers.length);
      const [opened, staysOpen] = [at - 1, at + 1].map((other) => sharedDepth(wrappers, group[other]?.wrappers ?? []));
      const closing = closingLines(wrappers.length, indent, unit, staysOpen);
      const gap = at === 0 && text[offset - 1] !== "\n" ? "\n\n" : "\n";
      this.renaming.transfer(change, {
        path,
        ...lines,
        to: { path, offset },
        before: gap + openingLines(wrappers, indent, unit, opened),
        after: closing && `${closing.slice(1)}\n`,
        why: `the declaration is no longer inside ${below.name}`,
      });
      this.shift(change, lines, nesting.length - this.placements.inside(declaration.parent).length);
      this.gone.push(lines);
    });
  }

  private shift(change: Change, { start, end }: Span, levels: number): void {
    if (levels === 0) return;
    const { path } = this;
    const { shifts } = this.renaming.grow(change);
    shifts.push({ path, start, end, levels });
    for (const literal of this.outline.literals)
      if (contains({ start, end }, literal.start))
        shifts.push({ path, start: literal.start + 1, end: literal.end, levels: -levels });
  }
}
