import type { Change } from "../../changes/change.js";
import { renamedPath } from "../../changes/meaning/respelling.js";
import { segmentsOf, withoutRoot } from "../../ruby/names.js";
import type { Renaming } from "../renaming.js";
import { stepsOf, type World } from "./lookup.js";
import { around, type Import, type Outline, type Use } from "./outline.js";
import type { Placements } from "./placement.js";
import { oldSteps } from "./signature-set.js";

export interface Worlds {
  before: World;
  after: World;
}

/** Makes each name in a file reach what it did, whether that was renamed, the scope moved, or a new name hides it. */
export function respellUses(renaming: Renaming, outline: Outline, placements: Placements, worlds: Worlds): void {
  const { names } = renaming;
  const imports = outline.imports.map((each) => followImport(renaming, outline, each, placements));
  for (const use of outline.uses) {
    const steps = oldSteps(worlds.before, outline, use);
    const target = names.newName(steps.at(-1) ?? "");
    const nesting = placements.of(use.heads)?.nesting ?? placements.inside(use.scope);
    const reached = (path: string): string[] => stepsOf(worlds.after, path, { nesting, imports });
    const holds = (path: string): boolean => !use.variables.includes(path) && reached(path).at(-1) === target;

    const plain = renamedPath(
      use.path,
      steps.map((name) => ({ name })),
      names,
    );
    const keys = segmentsOf(target);
    const shorter = use.path.startsWith("::") ? [] : keys.map((_, at) => keys.slice(-at - 1).join("::"));
    const isImportedAs = imports.some(({ as }) => as === segmentsOf(use.path)[0]);
    const spelling = [...(isImportedAs ? [use.path] : []), plain, ...shorter].find(holds) ?? `::${target}`;
    if (spelling === use.path) continue;

    const change = causeOf(renaming, use, steps, reached(plain));
    const why =
      spelling === plain
        ? undefined
        : use.variables.includes(plain)
          ? `${plain} is a type variable here`
          : `${plain} would not mean ${target} here`;
    const needsBlank = spelling.startsWith("::") && /[:?]/.test(outline.file.text[use.start - 1] ?? "");
    if (change) renaming.edit(change, outline.file.path, use, (needsBlank ? " " : "") + spelling, why);
  }
}

/** The change that renames what the name reaches, or what would hide that, or a scope around it. */
function causeOf({ names, changes }: Renaming, use: Use, steps: string[], hiding: string[]): Change | undefined {
  const inner = use.heads ?? use.scope;
  const scopes = inner ? [inner, ...around(inner)] : [];
  const renames = [
    ...steps.map((step) => names.renameOf(step)).reverse(),
    ...hiding.map((step) => names.renameTo(step) ?? names.renames.find(({ to }) => to.startsWith(`${step}::`))),
    ...scopes.map(({ name }) => names.renameOf(name)),
  ];
  return renames.find((each) => each)?.change ?? changes.find((each) => each.renames?.length);
}

/** Gives the clause as it will be. */
function followImport(renaming: Renaming, { file }: Outline, clause: Import, placements: Placements): Import {
  const { names } = renaming;
  const name = withoutRoot(clause.path);
  const newName = names.newName(name);
  const path = (clause.path.startsWith("::") ? "::" : "") + newName;
  const rename = names.renameOf(name);
  if (rename) renaming.edit(rename.change, file.path, clause, path);
  const leaving = clause.isWildcard ? names.renames.find(({ from }) => from.startsWith(`${name}::`)) : undefined;
  if (leaving && !placements.hasMembers(newName)) {
    const message = `No type is left in ${newName}, and RBS rejects a \`use\` that finds nothing.`;
    const place = { path: file.path, offset: clause.start };
    renaming.review(leaving.change, place, "invalid-signature", message, "Delete this clause.");
  }
  return { ...clause, path };
}
