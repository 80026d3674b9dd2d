import { dirname, join } from "node:path";
import type ignore from "ignore";
import { lazy } from "../../support/lazy.js";
import { below, joinPath, pathFrom } from "../paths.js";
import { readIfThere } from "./folders.js";
import type { Repository } from "./git.js";

const ignoreRules = lazy<typeof ignore>("ignore");

/** Whether some rules ignore a path, say to keep it, or do not mention it. */
export type IgnoreTest = (path: string) => boolean | undefined;

/** The test for rules in the syntax of `.gitignore`. */
export function ignoreTest(rules: string | readonly string[]): IgnoreTest {
  // A list comes from the configuration, where `./a.rb` is a natural way to write `/a.rb`.
  const anchored = typeof rules === "string" ? rules : rules.map((rule) => rule.replace(/^(!?)\.\//, "$1/"));
  const matcher = ignoreRules()({ ignorecase: false, allowRelativePaths: true }).add(anchored);
  return (path) => {
    const { ignored, unignored } = matcher.test(path);
    return ignored || (unignored ? false : undefined);
  };
}

/** The test for the rules in a file, which apply to what lies below `directory`. */
export function rulesIn(file: string, directory: string): IgnoreTest[] {
  const text = readIfThere(file) ?? "";
  if (!/^[^#\s]/m.test(text)) return [];
  const test = ignoreTest(text);
  return [(path): boolean | undefined => test(below(path, directory))];
}

/** The rules of the repository that holds the root: each `.gitignore` above the root, and its exclude file. */
export function outerRules(root: string, { top, excludeFile }: Repository): IgnoreTest[] {
  const files: [file: string, folder: string][] = [];
  for (let at = root; at !== top;) files.push([join((at = dirname(at)), ".gitignore"), at]);
  return [...files, [excludeFile, top] as const].flatMap(([file, folder]) => {
    const prefix = pathFrom(folder, root);
    // A root that the repository ignores as a whole was chosen on purpose.
    const kept = rulesIn(file, "").filter((test) => !(prefix && test(`${prefix}/`)));
    return kept.map(
      (test): IgnoreTest =>
        (path) =>
          test(joinPath(prefix, path)),
    );
  });
}

/** The first rules that mention the path decide. */
export function rulesExclude(path: string, rules: readonly IgnoreTest[]): boolean {
  for (const test of rules) {
    const verdict = test(path);
    if (verdict !== undefined) return verdict;
  }
  return false;
}
