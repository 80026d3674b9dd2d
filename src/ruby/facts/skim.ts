/** What a search of a file's text finds, where it is not parsed. */
export interface Skimmed {
  /** The top-level namespaces that it opens. */
  opens: string[];
  /** The last segment of each name that it defines. */
  defines: string[];
}

/** Ruby takes any character outside ASCII for a letter. */
const LETTER = String.raw`[\w\x80-\uffff]`;
const OPENS = new RegExp(String.raw`^(?:class|module)[ \t]+(?:::)?(${LETTER}+)`, "gm");
const DEFINES = new RegExp(
  String.raw`^[ \t]*(?:(?:class|module)[ \t]+(?:${LETTER}*::[ \t]*)*(${LETTER}+)|([A-Z\x80-\uffff]${LETTER}*)[ \t]*(?:\|\|)?=(?![=~>]))`,
  "gm",
);

export function skim(text: string): Skimmed {
  const captures = (pattern: RegExp): string[] => [
    ...new Set([...text.matchAll(pattern)].map((match) => match[1] ?? match[2] ?? "")),
  ];
  return {
    opens: captures(OPENS),
    defines: captures(DEFINES),
  };
}
