import type { Constant } from "../../constants/constant.js";
import type { Place } from "../../notes.js";
import { namespaceOf, withoutRoot } from "../../ruby/names.js";
import { option, textOf } from "../../ruby/tree/values.js";
import { memoized } from "../../support/memo.js";
import { pathMatcher } from "../autoload/roots.js";
import type { Project } from "../project.js";
import type { SourceFile } from "../reading/source-file.js";
import { mainSite } from "../sites.js";
import { listOf, packsOf, settingsIn, type Pack } from "./packs.js";

const ASSOCIATION = /^(belongs_to|has_one|has_many|has_and_belongs_to_many)$/;

/** A place in one pack that names a constant of another. */
export interface Crossing {
  from: Pack;
  to: Pack;
  place: Place;
  constant: string;
  /** The file that defines the constant. */
  definedIn: string;
}

const filesByName = memoized(
  ({ files, layout }: Project) =>
    new Map(files.map(({ path }): [string | undefined, string] => [layout.autoloaded(path)?.name, path])),
);

/** The file to which Packwerk counts a constant: the one named after it, or after the nearest namespace around it. */
export function owningFile(project: Project, name: string): string | undefined {
  for (let at = withoutRoot(name); at !== ""; at = namespaceOf(at)) {
    const path = filesByName(project).get(at);
    if (path !== undefined) return path;
  }
  return undefined;
}

/** Mirrors packwerk: lib/packwerk/reference_extractor.rb. With `engines`, each of those is a pack too. */
export function crossingsIn(project: Project, { engines }: { engines: boolean }): Crossing[] {
  const packs = packsOf(project);
  const settings = settingsIn(project, "packwerk.yml");
  const isIncluded = pathMatcher(listOf(settings.include, ["**/*.{rb,rake,erb}"]));
  const isExcluded = pathMatcher(listOf(settings.exclude, ["{bin,node_modules,script,tmp,vendor}/**/*"]));
  const packOf = (path: string): Pack => (engines ? packs.of(path) : packs.packageOf(path));
  const crossings: Crossing[] = [];
  for (const file of project.files) {
    if (packs.usesPackwerk && (!isIncluded(file.path) || isExcluded(file.path))) continue;
    const from = packOf(file.path);
    for (const { constant, offset } of namedIn(project, file)) {
      const definedIn = constant && owningFile(project, constant.name);
      if (!constant || definedIn === undefined || packOf(definedIn) === from) continue;
      const place = { path: file.path, offset };
      crossings.push({ from, to: packOf(definedIn), place, constant: constant.name, definedIn });
    }
  }
  return crossings;
}

function* namedIn(project: Project, file: SourceFile): Generator<{ constant: Constant | undefined; offset: number }> {
  const { index, layout } = project;
  for (const reference of file.facts.references)
    yield { constant: index.resolve(file, reference).constant, offset: reference.start };
  // To Packwerk, `module Billing` around a class names the file that defines Billing.
  for (const definition of file.facts.definitions) {
    const constant = index.constantOf(definition);
    if (constant && mainSite(project, constant)?.file !== file) yield { constant, offset: definition.start };
  }
  for (const call of file.facts.calls) {
    if (!ASSOCIATION.test(call.name)) continue;
    const given = option(call, "class_name");
    const name = given
      ? textOf(given)
      : layout.inflector.camelize(layout.inflector.singularize(textOf(call.args[0]) ?? ""));
    if (name) yield { constant: index.resolvePath(name, index.scope(file, call.scope)).constant, offset: call.start };
  }
}
