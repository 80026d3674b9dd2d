/** What a search of a file's text finds, where it is not parsed. */
export interface Skimmed {
  /** The top-level namespaces that it opens. */
  opens: string[];
  /** The last segment of each name that it defines. */
  defines: string[];
}

export function skim(text: string): Skimmed {
  const captures = (pattern: RegExp): string[] => [
    ...new Set([...text.matchAll(pattern)].map((match) => match[1] ?? match[2] ?? "")),
  ];
  return {
    opens: captures(/^(?:class|module) +(?:::)?(\w+)/gm),
    defines: captures(/^[ \t]*(?:(?:class|module) +(?:\w*::)*(\w+)|([A-Z]\w*) *= )/gm),
  };
}
