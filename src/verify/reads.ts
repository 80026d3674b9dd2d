import { join } from "node:path";
import { alignLines } from "../changes/alignment.js";
import { codebaseOf } from "../names/analysis.js";
import { readIfThere } from "../project/disk/folders.js";
import { openProject } from "../project/open.js";
import { Query } from "../query/query.js";
import { BUILT_IN_RULES } from "../renames/rules/registry.js";
import { isTestPath } from "../ruby/file-roles.js";
import { groupBy } from "../support/collections.js";
import { cached } from "../support/memo.js";
import { type Difference, difference } from "./difference.js";
import type { LastRun } from "./last-run.js";
import type { Scratch } from "./scratch.js";

const ABOUT_NAMES = /^(name-read|computed-name)$/;

/** A place where the old version read the name of a renamed class, or found that class by its name. */
interface Read {
  name: string;
  how: string;
  path: string;
  line: number;
  /** The line in a gem that did the reading, for the app's line above. */
  inGem?: string;
}

export interface ReadsResult {
  differences: Difference[];
  /** The run's `maybe` notes about names, and whether the command got there with a renamed class. */
  maybeNotes: { path: string; line: number; reached: boolean }[];
}

/** Picks out the traced reads that no rule, edit or analysis accounts for. */
export async function judgeReads(scratch: Scratch, run: LastRun): Promise<ReadsResult> {
  const covered = BUILT_IN_RULES.flatMap(({ covers }) => covers ?? []);
  const reads = scratch.take("before", "reads").flatMap(([name, how, path, line, gemPath, gemLine]): Read[] => {
    const inGem =
      typeof gemPath === "string" ? `${gemPath.replace(/.*\/(gems|ruby)\//, "")}:${String(gemLine)}` : undefined;
    const isCovered = covered.some((gem) => new RegExp(String.raw`^${gem}(-\d|-[\da-f]{12}/)`).test(inGem ?? ""));
    // A test that reads a name says by itself whether that matters.
    const isOfTest = inGem === undefined && isTestPath(String(path));
    return isCovered || isOfTest
      ? []
      : [{ name: String(name), how: String(how), path: String(path), line: Number(line), inGem }];
  });
  const notes = run.snapshot.notes.filter(({ code }) => ABOUT_NAMES.test(code));
  const lines = new LineFates(scratch, run);
  const analysed = reads.length > 0 ? await analysedReads(scratch) : () => undefined;
  const reached = new Set<object>();

  const differences = [...groupBy(reads, ({ path, line, inGem }) => `${path}:${line} ${inGem}`).values()].flatMap(
    (group) => {
      const [read] = group;
      if (!read) return [];
      const known = read.inGem === undefined ? analysed(read) : undefined;
      const note = notes.find(
        ({ path, line }) =>
          path === read.path && line >= (known?.first ?? read.line) && line <= (known?.last ?? read.line),
      );
      if (note) reached.add(note);
      const now = lines.now(read.path, read.line);
      const names = [...new Set(group.filter(({ how }) => note ?? how === "name").map(({ name }) => name))].sort();
      const isHarmless = !note && known !== undefined && names.every((name) => known.among?.includes(name) ?? true);
      if (now.isEdited || isHarmless || names.length === 0) return [];
      const [before, after] = [names.join(", "), names.map((name) => run.newName(name)).join(", ")];
      const what =
        read.how === "name"
          ? `reads the name ${before}, which is now ${after}`
          : `finds ${before} by its name, which is now ${after}`;
      const listed = note ? ` The run listed this place as \`${note.level}\`.` : "";
      return difference(
        "name-read",
        now,
        `${read.inGem ? `This leads to ${read.inGem}, which` : "This line"} ${what}.${listed}`,
        before,
        after,
      );
    },
  );
  const maybeNotes = notes
    .filter(({ level }) => level === "maybe")
    .map((note) => {
      const { path, line } = lines.now(note.path, note.line);
      return { path, line, reached: reached.has(note) };
    });
  return { differences, maybeNotes };
}

/** Finds the read that the analysis of names knows at a line. If that gave no note for it, it was shown to be harmless. */
async function analysedReads(
  scratch: Scratch,
): Promise<(read: Read) => { first: number; last: number; among?: string[] } | undefined> {
  const project = await openProject(scratch.rootOf("before"), { cache: false });
  const codebase = codebaseOf(Query.of(project));
  return ({ path, line }) => {
    const file = project.file(path);
    const spans = (file ? codebase.readsIn(file) : []).map(({ expression, among }) => ({
      first: project.position({ path, offset: expression.start }).line,
      last: project.position({ path, offset: expression.end }).line,
      among: among?.map(({ name }) => name),
    }));
    const here = spans.filter(({ first, last }) => first <= line && line <= last);
    return (
      here[0] && {
        ...here[0],
        among: here.some(({ among }) => !among) ? undefined : here.flatMap(({ among }) => among ?? []),
      }
    );
  };
}

/** What has become of the lines of the old version. */
class LineFates {
  private readonly byPath = new Map<string, { line: number; isEdited: boolean }[]>();

  constructor(
    private readonly scratch: Scratch,
    private readonly run: LastRun,
  ) {}

  now(oldPath: string, line: number): { path: string; line: number; isEdited: boolean } {
    const path = this.run.newPath(oldPath);
    const fates = cached(this.byPath, oldPath, () => {
      // A line in which only constants are respelled does what it did.
      const [before = "", after = ""] = [
        join(this.scratch.rootOf("before"), oldPath),
        join(this.scratch.rootOf("after"), path),
      ].map((file) => (readIfThere(file) ?? "").replace(/(::)?\b[A-Z]\w*(::[A-Z]\w*)*/g, "C"));
      let number = 0;
      return alignLines(before, after).flatMap((row) => {
        if (row.after !== undefined) number++;
        return row.before === undefined ? [] : { line: Math.max(1, number), isEdited: row.after === undefined };
      });
    });
    return { path, ...(fates[line - 1] ?? { line, isEdited: false }) };
  }
}
