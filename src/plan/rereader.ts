import type { FileDelta } from "../changes/draft.js";
import { readSources } from "../project/open.js";
import { isSource, type Project } from "../project/project.js";
import { languageOf, type SourceFile, type TextFile } from "../project/reading/source-file.js";
import type { Language } from "../ruby/parse.js";
import type { LiteralValue } from "../ruby/prism/literals.js";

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

  /** Reads the new text of each changed file that has Ruby in it. */
  async read(deltas: readonly FileDelta[]): Promise<Map<string, Reread>> {
    const changed = deltas.flatMap(({ before, after }) => {
      const language = after.problem
        ? undefined
        : (languageOf(after.path, () => after.text.slice(0, 128)) ?? (isSource(before) ? before.language : undefined));
      const isSame = isSource(before) && before.text === after.text && before.language === language;
      return language && !isSame ? { file: after, language } : [];
    });
    const rereads = await this.fill(changed, this.drafts);
    return new Map(rereads.map((reread) => [reread.source.path, reread]));
  }

  /** Prism's reading of files as they are before any change. */
  readOriginals(files: readonly SourceFile[]): Promise<Reread[]> {
    return this.fill(
      files.map((file) => ({ file, language: file.language })),
      this.originals,
    );
  }

  private async fill(wanted: { file: TextFile; language: Language }[], memo: Map<string, Reread>): Promise<Reread[]> {
    const missing = wanted.filter(({ file }) => memo.get(file.path)?.source.text !== file.text);
    for (const { source, reading } of await readSources(
      missing,
      "verify",
      this.project.surroundings.readers,
      "Verifying",
    )) {
      memo.set(source.path, { source, literals: (reading?.literals ?? []).sort((a, b) => a.start - b.start) });
    }
    return wanted.flatMap(({ file }) => {
      const reread = memo.get(file.path);
      // The two texts are equal. Sharing one string frees the other.
      if (reread) file.text = reread.source.text;
      return reread ?? [];
    });
  }
}
