import type { Constant, Site } from "../constants/constant.js";
import type { Place } from "../notes.js";
import { opensNamespace, ReferenceFlag, type Definition } from "../ruby/facts/facts.js";
import { isTestPath } from "../ruby/file-roles.js";
import type { Value } from "../ruby/tree/values.js";
import { pushTo } from "../support/collections.js";
import { cached, memoized } from "../support/memo.js";
import type { Project } from "./project.js";
import type { SourceFile } from "./reading/source-file.js";

export function placeOf({ file, definition }: Site): Place {
  return { path: file.path, offset: definition.start };
}

/** A definition's name as its line spells it: `Shop::Order` in `class Shop::Order`. */
export function writtenName({ text }: SourceFile, { pathStart, nameStart, name }: Definition): string {
  return text.slice(pathStart, nameStart) + name;
}

type MainSite = Site & { file: SourceFile };

// A namespace has a definition in each member's file, and is asked about once for each member.
const mainSites = memoized((_: Project) => new Map<Constant, MainSite | undefined>());

/** The definition that brings a class or module about, as against those that reopen it or wrap something else. */
export function mainSite(project: Project, constant: Constant): MainSite | undefined {
  return cached(mainSites(project), constant, () => findMainSite(project, constant));
}

function findMainSite(project: Project, constant: Constant): MainSite | undefined {
  const rank = ({ file, definition }: Site): number =>
    (project.layout.autoloaded(file.path)?.name === constant.name ? 8 : 0) +
    (project.layout.conventionalBase(file.path, constant.name) === undefined ? 0 : 4) +
    (definition.base === undefined ? 0 : 2) +
    (opensNamespace(definition) || definition.form === "assignment" ? 1 : 0);
  let best: Site | undefined;
  for (const site of constant.definitions) if (!site.file.gem && (!best || rank(site) > rank(best))) best = site;
  const file = best && project.file(best.file.path);
  return best && file && { file, definition: best.definition };
}

/** Where the project defines a constant. For a module that only a directory makes, where it defines a member. */
export function definedAt(project: Project, constant: Constant): Place | undefined {
  const site = mainSite(project, constant);
  if (site) return placeOf(site);
  for (const member of constant.members()) {
    const place = member.origin === "project" || member.origin === "directory" ? definedAt(project, member) : undefined;
    if (place) return place;
  }
  return undefined;
}

const usersByConstant = memoized(({ files, index }: Project): Map<Constant, SourceFile[]> => {
  const users = new Map<Constant, SourceFile[]>();
  for (const file of files) {
    for (const reference of file.facts.references) {
      const constant = reference.flags & ReferenceFlag.namespace ? undefined : index.resolve(file, reference).constant;
      if (constant && users.get(constant)?.at(-1) !== file) pushTo(users, constant, file);
    }
  }
  return users;
});

/** The files that name a constant for its own sake, and not only on the way to a member. */
export function usersOf(project: Project, constant: Constant): SourceFile[] {
  return usersByConstant(project).get(constant) ?? [];
}

export function isTestOnly({ definitions }: Constant): boolean {
  return definitions.length > 0 && definitions.every(({ file }) => isTestPath(file.path));
}

/** What a value reaches where it stands, if it is a constant. */
export function constantAt({ index }: Project, file: SourceFile, value: Value | undefined): Constant | undefined {
  const reference = value?.kind === "constant" && file.facts.references.find(({ start }) => start === value.start);
  const constant = reference ? index.resolve(file, reference).constant : undefined;
  return constant && index.real(constant);
}
