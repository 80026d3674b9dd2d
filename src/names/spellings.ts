import type { Constant } from "../constants/constant.js";
import type { Inflector } from "../project/autoload/inflector.js";
import type { Project } from "../project/project.js";
import type { Query } from "../query/query.js";
import { hasUsualModelName } from "../rails/records/naming.js";
import { lastSegment, segmentsOf } from "../ruby/names.js";
import type { FrozenNames } from "../rules/frozen-names.js";
import { cached, memoized } from "../support/memo.js";
import type { Analysis } from "./analysis.js";
import { controllerNameOf, controllersThatKeepNames, ownControllerName } from "./controller-names.js";
import type { NameRead } from "./reads.js";
import { derivationOf, named } from "./values/strings.js";

/** The string that a read gives for one class, before the rename and after it. */
export interface Spelling {
  constant: Constant;
  before: string;
  after: string;
}

const knownSpellings = memoized((_: FrozenNames) => new Map<NameRead["reads"], Map<Constant, Spelling>>());

export function spellingOf({ names, codebase }: Analysis, { reads }: NameRead, constant: Constant): Spelling {
  const known = cached(knownSpellings(names), reads, () => new Map<Constant, Spelling>());
  return cached(known, constant, () => spelled(names, codebase.query, reads, constant));
}

function spelled(names: FrozenNames, query: Query, reads: NameRead["reads"], constant: Constant): Spelling {
  const { project } = names;
  const spelling = (spell: (name: string) => string, isKept: boolean = false): Spelling => ({
    constant,
    before: spell(constant.name),
    after: spell(isKept ? constant.name : names.newName(constant.name)),
  });
  switch (reads) {
    case "name":
      return spelling(String);
    case "stored":
      return spelling(String, names.of(constant)?.rename.keepStoredNames);
    case "model_name":
      return spelling(String, hasUsualModelName(project, constant));
    case "controller_path":
      return spelling((name) => project.layout.inflector.underscore(name.replace(/Controller$/, "")));
    case "controller_name":
      return spelling(
        (name) => ownControllerName(project, constant) ?? controllerNameOf(project, name),
        controllersThatKeepNames(names, query).has(constant),
      );
  }
}

const FORMS = [[], ["underscore"], ["tableize"], ["pluralize"], ["downcase"], ["underscore", "dasherize"]];

/** The usual ways to write a name, in a fixed order: in full, and then without its namespace. */
export function formsOf(inflector: Inflector, name: string): string[] {
  return [name, lastSegment(name)].flatMap((start) =>
    FORMS.map((methods) =>
      methods.reduce((text, method) => derivationOf(inflector, named(method))?.(text) ?? text, start),
    ),
  );
}

/** What a literal might have to become, if it spells this constant or one of its namespaces in any usual way. */
export function respellings(names: FrozenNames, constant: Constant, text: string): string[] {
  const { inflector } = names.project.layout;
  const found: string[] = [];
  const [old, future] = [segmentsOf(constant.name), segmentsOf(names.newName(constant.name))];
  for (let dropped = 0; dropped < Math.min(old.length, future.length); dropped++) {
    const [from = [], to = []] = [old, future].map((keys) =>
      formsOf(inflector, keys.slice(0, keys.length - dropped).join("::")),
    );
    from.forEach((form, at) => {
      // A name without its namespace may need one from now on.
      for (const next of text.includes(form) ? [to[at], to[at % FORMS.length]] : [])
        found.push(text.replace(form, () => next ?? form));
    });
  }
  return [...new Set(found)];
}

/** Whether a string is no more than a class's name in some form, so that other code may turn it into the class again. */
export function isPlainSpelling({ layout }: Project, text: string, constant: Constant): boolean {
  const letters = (each: string): string => each.replace(/[^\p{L}\p{N}]/gu, "").toLowerCase();
  return formsOf(layout.inflector, constant.name).some((form) => letters(form) === letters(text));
}
