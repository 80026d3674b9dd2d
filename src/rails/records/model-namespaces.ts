import type { Constant } from "../../constants/constant.js";
import type { Place } from "../../notes.js";
import type { Project } from "../../project/project.js";
import { definedAt, mainSite } from "../../project/sites.js";
import { isMigration, isTestPath } from "../../ruby/file-roles.js";
import { isWithin } from "../../ruby/names.js";
import { isIgnored } from "../../ruby/text/comments.js";
import { memoized } from "../../support/memo.js";
import { RailsClasses } from "../classes.js";
import { ownerLookups } from "./owner-lookups.js";

/** A namespace that is a model, or a module that hides one. */
export interface ModelNamespace {
  namespace: Constant;
  model: Constant;
  /** The members that have files of their own, and are not part of the model itself. */
  members: Constant[];
  /** The place that finds a member by way of its class while the code runs, so that it cannot move. */
  lookupOf: (member: Constant) => Place | undefined;
  /** Where its first member is defined. */
  place: Place;
  /** Whether a `renest:ignore model-namespace` comment stands there, or at the namespace's own definition. */
  isIgnored: boolean;
}

function isOwnNamespace(constant: Constant): boolean {
  const isOwn = constant.origin === "directory" || constant.definitions.some(({ file }) => !file.gem);
  // A migration's stand-in for a class bears the name that rows had at the time.
  const isStandIn = constant.definitions.length > 0 && constant.definitions.every(({ file }) => isMigration(file.path));
  return (
    isOwn && !isStandIn && (constant.kind === "class" || constant.kind === "module" || constant.kind === "conflict")
  );
}

/** Finds the namespaces that are named after a model, outer ones first. `alsoCounts` widens what a model is. */
export function modelNamespaces(
  project: Project,
  alsoCounts: (constant: Constant) => boolean = () => false,
): ModelNamespace[] {
  const classes = RailsClasses.of(project);
  const constants = project.index.all().filter(isOwnNamespace);
  const isCandidate = (constant: Constant): boolean =>
    constant.kind !== "module" &&
    constant.origin !== "core" &&
    constant.origin !== "gem" &&
    // A model that clashes with the app's own module needs another name. The app's module is not its namespace.
    !constant.member("Application")?.superclass?.name.startsWith("Rails::") &&
    constant.definitions.some(({ file }) => !isTestPath(file.path));
  const own = new Set(constants);
  const isModel = memoized(
    (constant: Constant) =>
      own.has(constant) && isCandidate(constant) && (classes.isModel(constant) || alsoCounts(constant)),
  );
  const lookupOf = (member: Constant): Place | undefined => ownerLookups(project).get(member)?.place;
  const hiddenBy = (namespace: Constant): Constant | undefined => {
    if (namespace.kind !== "module" || namespace.hasUnseenMembers || namespace.origin === "gem") return undefined;
    if (isMixin(project, namespace)) return undefined;
    for (let outer = namespace.namespace?.namespace; outer; outer = outer.namespace) {
      const namesake = outer.member(namespace.key);
      if (namesake && isModel(namesake)) return namesake;
    }
    return undefined;
  };

  return constants
    .filter((namespace) => namespace.members().some(isOwnNamespace))
    .flatMap((namespace) => {
      const model = isModel(namespace) ? namespace : hiddenBy(namespace);
      const members = model ? movableMembers(project, namespace, model) : [];
      const place = members
        .flatMap((member) => definedAt(project, member) ?? [])
        .sort((a, b) => Number(isTestPath(a.path)) - Number(isTestPath(b.path)))[0];
      // Tests that are named after members that stay are no reason to move anything.
      if (!model || !place || isTestPath(place.path)) return [];
      const isMarked = [place, definedAt(project, namespace) ?? place].some(({ path, offset }) =>
        isIgnored(project.file(path)?.text ?? "", offset, "model-namespace"),
      );
      return { namespace, model, members, lookupOf, place, isIgnored: isMarked };
    })
    .sort((a, b) => (a.namespace.name < b.namespace.name ? -1 : 1));
}

const mixedModules = memoized(
  ({ index }: Project) => new Set(index.all().flatMap(({ mixins }) => mixins.map(({ module }) => module))),
);

/** A concern is named after what it is about, and is no namespace even where it holds some constants. */
function isMixin(project: Project, module: Constant): boolean {
  const isConcern = module.mixins.some(
    (mixin) => mixin.how === "extend" && mixin.module.name.endsWith("ActiveSupport::Concern"),
  );
  return isConcern || (mixedModules(project).has(module) && !module.mixins.some((mixin) => mixin.module === module));
}

function hasOwnFile(project: Project, constant: Constant): boolean {
  const path = mainSite(project, constant)?.file.path;
  return path !== undefined && project.layout.conventionalBase(path, constant.name) !== undefined;
}

function movableMembers(project: Project, namespace: Constant, model: Constant): Constant[] {
  const candidates = namespace.members().filter(isOwnNamespace);
  const { index } = project;
  const mixins = [...index.hierarchy.chain(model), ...index.hierarchy.chain(model.singleton())].filter(
    (each) => each !== model && isWithin(each.name, namespace.name),
  );
  const staysIn = new Set(
    [hasOwnFile(project, namespace) || namespace === model ? namespace : undefined, ...mixins].map(
      (each) => each && mainSite(project, each)?.file.path,
    ),
  );
  const stays = (member: Constant): boolean =>
    mixins.some(({ name }) => isWithin(name, member.name)) || staysIn.has(mainSite(project, member)?.file.path ?? "");
  return candidates.filter((member) => {
    const subject = member.definitions.every(({ file }) => isTestPath(file.path))
      ? namespace.member(member.key.replace(/(Test|Spec|Preview)$/, ""))
      : undefined;
    return !stays(member) && !(subject && subject !== member && (!isOwnNamespace(subject) || stays(subject)));
  });
}
