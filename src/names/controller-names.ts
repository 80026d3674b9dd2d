import type { Constant } from "../constants/constant.js";
import { findInBody } from "../project/bodies.js";
import type { Project } from "../project/project.js";
import type { Query } from "../query/query.js";
import { isController } from "../rails/routing/controllers.js";
import { isTestPath } from "../ruby/file-roles.js";
import { lastSegment } from "../ruby/names.js";
import type { FrozenNames } from "../rules/frozen-names.js";
import { cached } from "../support/memo.js";
import { codebaseOf } from "./analysis.js";
import { Resolver } from "./resolution.js";
import type { Sink } from "./values/sink.js";
import { sourcesOf } from "./values/sources.js";

const known = new WeakMap<FrozenNames, Set<Constant>>();

/**
 * The renamed controllers that should keep their `controller_name`, because code builds more from it than a comparison
 * with a literal, which can follow.
 */
export function controllersThatKeepNames(names: FrozenNames, query: Query): ReadonlySet<Constant> {
  return cached(known, names, () => {
    const { project } = names;
    const codebase = codebaseOf(query);
    const renamed = names.renamed.filter(
      ({ constant, newName }) =>
        isController(constant) && lastSegment(newName) !== constant.key && !ownControllerName(project, constant),
    );
    const reads = (renamed.length > 0 ? codebase.filesWith(/controller_name/) : [])
      .flatMap((file) => (isTestPath(file.path) ? [] : codebase.readsIn(file)))
      .filter((read) => read.reads === "controller_name");
    const resolver = new Resolver(names);
    const canFollow = (sink: Sink): boolean =>
      sink.is === "meeting" && sourcesOf(codebase.program, sink.other).every(({ unknowns }) => unknowns.length === 0);

    const keepers = renamed.filter(({ constant, newName }) => {
      const sinks = reads
        .filter(({ among }) => among?.includes(constant) ?? true)
        .flatMap((read) => codebase.sinksOf(read, true));
      const finds = (name: string, { derive }: Sink): boolean =>
        resolver.afterwards(derive(controllerNameOf(project, name))) !== undefined;
      // A controller that is renamed after its model has been needs the new name to find that model.
      const catchesUp = sinks.some(
        (sink) => sink.is === "lookup" && finds(newName, sink) && !finds(constant.name, sink),
      );
      return !catchesUp && !sinks.every(canFollow);
    });
    return new Set(keepers.map(({ constant }) => constant));
  });
}

/** What Rails gives as the `controller_name` of a class with this name. */
export function controllerNameOf({ layout }: Project, className: string): string {
  return layout.inflector.underscore(lastSegment(className).replace(/Controller$/, ""));
}

/** The `controller_name` that a class defines for itself, if that is written out. */
export function ownControllerName(project: Project, controller: Constant): string | undefined {
  const site = findInBody(project, controller, /\bdef (self\.)?controller_name\b/);
  return site && /^def \S+[\s=;]+(?:self == \S+ \? )?["'](\w+)["']/.exec(site.file.text.slice(site.start))?.[1];
}
