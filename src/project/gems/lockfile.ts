/** A gem in `Gemfile.lock`. */
export interface LockedGem {
  name: string;
  /** With the platform, if it has one: `1.15.0-x86_64-linux`. */
  version: string;
  source: "GEM" | "GIT" | "PATH";
  remote: string;
  revision: string;
  /** Where the gemspecs of a repository or a folder are, if not in the usual places. */
  glob?: string;
  dependencies: string[];
}

export function parseLockfile(text: string): LockedGem[] {
  const gems: LockedGem[] = [];
  let section: Pick<LockedGem, "source" | "remote" | "revision" | "glob"> | undefined;
  for (const line of text
    .replaceAll("\t", "  ")
    .split("\n")
    .map((each) => each.trimEnd())) {
    const [, setting, value = ""] = /^ {2}(remote|revision|glob): (.*)$/.exec(line) ?? [];
    const [, name, version = ""] = /^ {4}(\w[\w.-]*) \(([\w.-]+)\)$/.exec(line) ?? [];
    const dependency = /^ {6}([\w.-]+)/.exec(line)?.[1];
    if (/^\S/.test(line))
      section =
        line === "GEM" || line === "GIT" || line === "PATH" ? { source: line, remote: "", revision: "" } : undefined;
    else if (!section) continue;
    else if (setting === "remote" || setting === "revision" || setting === "glob") section[setting] = value;
    else if (name) gems.push({ ...section, name, version, dependencies: [] });
    else if (dependency) gems.at(-1)?.dependencies.push(dependency);
  }
  return gems;
}
