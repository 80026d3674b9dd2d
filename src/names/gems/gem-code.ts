import type { SurveyedGem } from "../../project/gems/gems.js";
import type { SurveyedFile } from "../../project/gems/survey.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { outsideFile } from "../../project/reading/trees.js";
import { cached, memoized } from "../../support/memo.js";
import { Codebase, type Analysis } from "../analysis.js";
import { Program } from "../program.js";
import type { GemUsers } from "../receivers/selves.js";

const parsedFiles = memoized((_: SurveyedGem) => new Map<string, SourceFile | undefined>());

export function parsedFilesOf(gem: SurveyedGem, files: readonly SurveyedFile[]): SourceFile[] {
  return files.flatMap(({ path }) => cached(parsedFiles(gem), path, () => outsideFile(path, gem.read(path))) ?? []);
}

/** The same analysis, with these files of a gem for its code. */
export function analysisInGem(analysis: Analysis, files: SourceFile[], users: GemUsers): Analysis {
  const program = new Program(analysis.names.project, files);
  return { ...analysis, codebase: new Codebase(program, analysis.codebase.query, users) };
}
