import type { Note } from "../../notes.js";
import { counted } from "../../support/wording.js";
import type { Colors } from "../terminal.js";
import { ChangeReview, fateOf, type FileGroup, type ReviewedFile } from "./change-review.js";
import { HELP, Pages } from "./pages.js";
import type { Prompts } from "./prompts.js";
import type { Size } from "./screen.js";

const QUESTION = "Apply? (y)es (n)o (a)ll (f)older (q)uit (d)iff (?)help";
/** The title and the place above, and two rows of keys below. */
const FIXED_ROWS = 4;

/** The summary, a file by its position, or a page of text. */
type Page = "summary" | "report" | "help" | number;

/** Lets the user read one change: which page is open, and how far it is scrolled. */
export class Viewer {
  private page: Page;
  private top = 0;
  private remark = "";
  /** The page that `?` or `r` left. */
  private previous: Page;
  private shown?: { key: string; lines: string[] };
  private readonly hasSummary: boolean;

  constructor(
    private readonly review: ChangeReview,
    private readonly skipped: readonly Note[],
    private readonly position: string,
    private readonly colors: Colors,
  ) {
    const isPressing = review.notes.some(({ level }) => level !== "maybe");
    this.hasSummary = review.files.length !== 1 || review.renames.length > 0 || isPressing;
    this.page = this.previous = this.hasSummary ? "summary" : 0;
  }

  /** Says something in place of the hints, until the next key. */
  tell(remark: string): void {
    this.remark = remark;
  }

  /** All the rows of the screen. */
  render(size: Size, isFull: boolean): string[] {
    const { colors, review } = this;
    const pages = new Pages(colors, size.columns);
    const lines = this.linesOf(pages, size, isFull);
    const height = heightIn(size);
    this.top = Math.max(0, Math.min(this.top, lines.length - height));
    const body = Array.from({ length: height }, (_, row) => lines[this.top + row] ?? "");
    const below = lines.length - this.top - height;
    const scroll = below > 0 ? `↓ ${counted(below, "more line")}  ` : this.top > 0 ? "↑ end  " : "";
    const label = ` ${this.position} `;
    const hints = this.remark
      ? colors.yellow(pages.fit(this.remark))
      : colors.cyan(scroll) + colors.dim(pages.fit(this.hints(), scroll.length));
    return [
      `${colors.inverse(label)} ${colors.bold(pages.fit(review.change.title, label.length + 1))}`,
      this.heading(pages),
      ...body,
      hints,
      colors.bold(pages.fit(QUESTION)),
    ].slice(-size.rows);
  }

  /** Acts on a key for reading, and says whether it was one. */
  press(key: string, size: Size): boolean {
    const height = heightIn(size);
    const scrolls: Record<string, number | undefined> = {
      down: 1,
      j: 1,
      up: -1,
      k: -1,
      space: height,
      pagedown: height,
      pageup: -height,
      home: -Infinity,
      end: Infinity,
    };
    const distance = Object.hasOwn(scrolls, key) ? scrolls[key] : undefined;
    this.remark = "";
    if (distance !== undefined) this.top += distance;
    else if (["right", "return", "enter", "tab"].includes(key)) this.turn(1);
    else if (["left", "backtab"].includes(key)) this.turn(-1);
    else if (key === "s") this.open("summary");
    else if (key === "escape") this.open(this.isAside ? this.previous : "summary");
    else if (key === "r") this.open(this.page === "report" ? this.previous : "report");
    else if (key === "?" || key === "h") this.open(this.page === "help" ? this.previous : "help");
    else return key === "resize";
    return true;
  }

  showDiff(): void {
    if (typeof this.page !== "number") this.open(typeof this.previous === "number" && this.isAside ? this.previous : 0);
  }

  /** Offers the files by kind of edit. Those with plain respellings are one entry until that is chosen. */
  async chooseFile(prompts: Prompts, size: Size): Promise<void> {
    const { groups, files } = this.review;
    const pages = new Pages(this.colors, size.columns);
    const current = typeof this.page === "number" ? files[this.page] : undefined;
    const entryOf = (file: ReviewedFile): { name: string; value: ReviewedFile } => {
      const fate = fateOf(file.delta);
      return { name: pages.fit(`${file.delta.after.path}${fate === "edited" ? "" : ` (${fate})`}`, 3), value: file };
    };
    const entries = groups.flatMap((group): (string | { name: string; value: ReviewedFile | FileGroup })[] => [
      this.colors.bold(pages.fit(`${group.topic} (${group.files.length})`, 2)),
      ...(group.isPlain
        ? [{ name: `▸ Show ${counted(group.files.length, "file")}`, value: group }]
        : group.files.map(entryOf)),
    ]);
    const start = groups.find((group) => group.isPlain && current && group.files.includes(current)) ?? current;
    const chosen = await prompts.select("Open a file (Esc goes back)", entries, start);
    const file =
      chosen && "files" in chosen
        ? await prompts.select(`${chosen.topic} (Esc goes back)`, chosen.files.map(entryOf), current)
        : chosen;
    if (file) this.open(files.indexOf(file));
  }

  private get isAside(): boolean {
    return this.page === "help" || this.page === "report";
  }

  private open(page: Page): void {
    if (!this.isAside) this.previous = this.page;
    this.page = page;
    this.top = 0;
  }

  private turn(step: number): void {
    if (this.isAside) return this.open(this.previous);
    const next = (typeof this.page === "number" ? this.page : -1) + step;
    if (next >= this.review.files.length)
      this.tell("This is the last file. y applies the change, and n leaves it out.");
    else this.open(next < 0 ? "summary" : next);
  }

  private heading(pages: Pages): string {
    const { colors, page, review } = this;
    const file = typeof page === "number" ? review.files[page] : undefined;
    if (!file) return "";
    const { path } = file.delta.after;
    if (review.files.length === 1) return colors.bold(pages.fit(path));
    const topic = review.groups.find(({ files }) => files.includes(file))?.topic;
    const count = `${Number(page) + 1}/${review.files.length} `;
    return colors.dim(count) + colors.bold(pages.fit(`${path} (${topic})`, count.length));
  }

  private hints(): string {
    if (this.isAside) return "Esc goes back";
    const members = (this.review.change.complete.members?.length ?? 0) > 0 ? "  (m)embers" : "";
    if (!this.hasSummary)
      return this.review.notes.length > 0 ? `(r)ead ${counted(this.review.notes.length, "note")}` : "";
    return `${this.page === "summary" ? "→ first file" : "← → files  (s)ummary"}  (l)ist  (r)ead notes${members}`;
  }

  /** A long diff is worked out once, and not again for each line that it scrolls. */
  private linesOf(pages: Pages, size: Size, isFull: boolean): string[] {
    const key = `${this.page} ${size.columns} ${size.rows} ${isFull}`;
    if (this.shown?.key === key) return this.shown.lines;
    const { page, review, skipped } = this;
    const file = typeof page === "number" ? review.files[page] : undefined;
    const lines = file
      ? pages.diff(file, isFull)
      : page === "help"
        ? HELP.map((line) => pages.fit(line))
        : page === "report"
          ? pages.report(review, skipped)
          : pages.summary(review, skipped, heightIn(size));
    this.shown = { key, lines };
    return lines;
  }
}

function heightIn({ rows }: Size): number {
  return Math.max(1, rows - FIXED_ROWS);
}
