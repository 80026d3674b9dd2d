import type { FileDelta } from "../changes/draft.js";
import { readSources } from "../project/open.js";
import { isSource, type Project } from "../project/project.js";
import { languageOf, type SourceFile, type TextFile } from "../project/source-file.js";
import type { Language } from "../ruby/parse.js";
import type { LiteralValue } from "../ruby/prism.js";

export interface Reread {
  source: SourceFile;
  /** Ordered by position. */
  literals: LiteralValue[];
}

/** Reads texts with Prism, and remembers the last reading of each file from one round of planning to the next. */
export class Rereader {
  private readonly drafts = new Map<string, Reread>();
  private readonly originals = new Map<string, Reread>();

  constructor(private readonly project: Project) {}

  /**
   * Reads the new text of each changed file that has Ruby in it, and in the same pass the old text of
   * those whose literals span lines.
   */
  async read(deltas: readonly FileDelta[]): Promise<Map<string, Reread>> {
    const changed = deltas.flatMap(({ before, after }) => {
      const language = after.problem ? undefined : languageOf(after.path, () => after.text.slice(0, 128));
      const isSame = isSource(before) && before.text === after.text && before.language === language;
      return language && !isSame ? { file: after, language, before } : [];
    });
    const withLiterals = changed.flatMap(({ before }) =>
      isSource(before) && before.facts.literalLines.length > 0 ? before : [],
    );
    await this.fill([
      ...changed.map(({ file, language }) => ({ file, language, memo: this.drafts })),
      ...withLiterals.map((file) => ({ file, language: file.language, memo: this.originals })),
    ]);
    return new Map(
      changed.flatMap(({ file }) => {
        const reread = this.drafts.get(file.path);
        return reread ? [[file.path, reread] as const] : [];
      }),
    );
  }

  /** Prism's reading of files as they are before any change. */
  async readOriginals(files: readonly SourceFile[]): Promise<Reread[]> {
    await this.fill(files.map((file) => ({ file, language: file.language, memo: this.originals })));
    return files.flatMap(({ path }) => this.originals.get(path) ?? []);
  }

  private async fill(wanted: { file: TextFile; language: Language; memo: Map<string, Reread> }[]): Promise<void> {
    const missing = wanted.filter(({ file, memo }) => memo.get(file.path)?.source.text !== file.text);
    const results = await readSources(missing, "prism", this.project.surroundings.readers, "Verifying");
    results.forEach(({ source, reading }, at) => {
      missing[at]?.memo.set(source.path, {
        source,
        literals: (reading?.literals ?? []).sort((a, b) => a.start - b.start),
      });
    });
  }
}
