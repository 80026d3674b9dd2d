import { LIKELIHOOD, type Grade } from "../../notes.js";
import { looseName } from "../../project/autoload/layout.js";
import type { SurveyedFile } from "../../project/gems/survey.js";
import { fileNameOf } from "../../project/paths.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { lastSegment } from "../../ruby/names.js";
import { groupBy } from "../../support/collections.js";
import type { Analysis } from "../analysis.js";
import { examine, renamedClasses } from "../follow-reads.js";
import { lineOf } from "../program.js";
import { verdictOn } from "../verdict.js";
import { analysisInGem, parsedFilesOf } from "./gem-code.js";
import { gemUsesOf, type GemUse } from "./gem-uses.js";

/** A gem mixes in modules that mix in more. Past this many files, namesakes outnumber what is really used. */
const MAX_FILES = 30;

/** Lists the macros, mixins and superclasses from gems whose code reads the name of a renamed class. */
export function reviewGemReads(analysis: Analysis, covered: readonly string[]): void {
  const { names, out } = analysis;
  const { project } = names;
  const used = renamedClasses(names).flatMap((constant) =>
    gemUsesOf(project, constant)
      .filter(({ gem }) => !covered.includes(gem.name))
      .map((use) => ({ constant, use })),
  );
  for (const [use, group] of groupBy(used, (each) => each.use)) {
    const classes = group.map(({ constant }) => constant);
    const users = { classes, superclasses: superclassesOf(use), macros: new Set(use.isMacro ? [use.name] : []) };
    const inGem = analysisInGem(analysis, sourcesFor(use), users);
    const reads = inGem.codebase.program.files
      .flatMap((file) => inGem.codebase.readsIn(file))
      .filter(({ among }) => among?.length);
    const verdicts = reads.flatMap((read) => {
      const verdict = verdictOn(inGem, read, examine(inGem, read).effects);
      return verdict ? { read, ...verdict } : [];
    });
    const [worst] = verdicts.sort((a, b) => Number(b.isBacked) - Number(a.isBacked));
    if (!worst) continue;
    const { file, start } = worst.read.expression;
    const message = `\`${use.name}\` runs code of ${use.gem.title} that reads the class's name (${lineOf(file, start)} in the gem). ${worst.message}`;
    // Whether the app calls that code is not known, unless something shows it.
    const grade: Grade = worst.isBacked ? worst.grade : { level: "maybe", likelihood: LIKELIHOOD.withEvidence };
    out.review(
      worst.change,
      use.place,
      "name-read",
      message,
      "Use the gem's own setting for that value, if it has one.",
      grade,
    );
  }
}

function superclassesOf({ name, isMacro, files }: GemUse): Set<string> {
  return new Set(isMacro ? [] : [lastSegment(name), ...files.flatMap(({ bringsIn }) => bringsIn)]);
}

/** The files that define what is used, and those with the modules that these bring in. */
function sourcesFor({ gem, files }: GemUse): SourceFile[] {
  const wanted = new Set(files);
  for (const { bringsIn, defines } of wanted) {
    const foreign = bringsIn.filter((key) => !defines.includes(key));
    for (const other of gem.files)
      if (wanted.size < MAX_FILES && foreign.some((key) => isHomeOf(other, key))) wanted.add(other);
  }
  return [...wanted].some((file) => file.mayReadNames) ? parsedFilesOf(gem, [...wanted]) : [];
}

/** A namespace is opened in many files, and has its own code in the one that is named after it. */
function isHomeOf({ path, defines }: SurveyedFile, key: string): boolean {
  return defines.includes(key) && (defines.at(-1) === key || looseName(fileNameOf(path)) === looseName(`${key}.rb`));
}
