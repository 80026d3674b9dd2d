import { compareText } from "../../notes.js";
import { listOf, settingsIn, type Settings } from "../../project/packs/packs.js";
import type { Project } from "../../project/project.js";
import { groupBy } from "../../support/collections.js";
import { yaml } from "../../support/yaml.js";

/** The second is what Packwerk called it before 3.0. */
export const TODO_NAMES = ["package_todo.yml", "deprecated_references.yml"] as const;

/** One recorded violation: `file` names `constant`, which the pack `owner` defines. */
export interface Violation {
  owner: string;
  constant: string;
  kind: string;
  file: string;
}

function entriesOf(value: unknown): [string, Settings][] {
  const entries = typeof value === "object" && value !== null ? Object.entries(value) : [];
  return entries.map(([key, each]) => [key, (each ?? {}) as Settings]);
}

export function readTodo(project: Project, path: string): Violation[] {
  return entriesOf(settingsIn(project, path)).flatMap(([owner, constants]) =>
    entriesOf(constants).flatMap(([constant, { violations, files }]) =>
      listOf(violations).flatMap((kind) => listOf(files).map((file) => ({ owner, constant, kind, file }))),
    ),
  );
}

/** The comment at the top of a new file. It has Packwerk's words, so that `update-todo` has nothing to change. */
export function todoHeader(pack: string): string {
  return `# This file contains a list of dependencies that are not part of the long term plan for the
# '${pack}' package.
# We should generally work to reduce this list over time.
#
# You can regenerate this file using the following command:
#
# bin/packwerk update-todo
`;
}

/** Mirrors packwerk: lib/packwerk/package_todo.rb, dump. */
export function todoBody(violations: readonly Violation[]): string {
  if (violations.length === 0) return "--- {}\n";
  const sorted = (group: readonly Violation[], key: keyof Violation): [string, Violation[]][] =>
    [...groupBy(group, (each) => each[key])].sort(([a], [b]) => compareText(a, b));
  const lines = ["---"];
  for (const [owner, inOwner] of sorted(violations, "owner")) {
    lines.push(`${scalar(owner)}:`);
    for (const [constant, group] of sorted(inOwner, "constant")) {
      const list = (key: keyof Violation): string[] => sorted(group, key).map(([text]) => `    - ${scalar(text)}`);
      lines.push(`  ${scalar(constant)}:`, "    violations:", ...list("kind"), "    files:", ...list("file"));
    }
  }
  return `${lines.join("\n")}\n`;
}

/** Psych quotes whatever starts with a sign. */
function scalar(text: string): string {
  return /^\w/.test(text) ? yaml().stringify(text, { lineWidth: 0 }).trimEnd() : JSON.stringify(text);
}
