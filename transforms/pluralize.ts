import {
  definedAt,
  isConstantPath,
  modelNamespaces,
  nearestConstant,
  type Change,
  type Constant,
  type Form,
  type ModelNamespace,
  type Note,
  type Project,
  type Rename,
  type SkipCode,
  type Transform,
  type TransformResult,
} from "../src/toolkit.js";
import { choices, heldNotes, memberFilter, sortMembers } from "./pluralize/members.js";
import { publicNameNotes } from "./pluralize/public-names.js";
import { withRetry } from "./pluralize/retry.js";

export interface PluralizeOptions {
  /** The models whose namespaces to pluralize. None means all. */
  models?: readonly string[];
  /** The new namespace, for one model. */
  to?: string;
  /** @internal The new namespace of each of several models, by the model's name. */
  plurals?: Readonly<Record<string, string>>;
  /** Move only these members, by their short or full names. */
  only?: readonly string[];
  /** Leave these members where they are. */
  except?: readonly string[];
  /** Take every class that is used as a namespace, not only models. */
  anyClass?: boolean;
  /** Leave the class names in database rows as they are, so that no migration is needed. */
  keepStoredNames?: boolean;
  /** Rename the tables of the models too, with a migration. */
  renameTables?: boolean;
  /** Keep the old names loading, for a deploy in two steps. */
  aliases?: boolean;
  /** How to write the definitions that change. By default the project's configuration decides. */
  form?: Form;
}

/** Moves the members of each namespace that is named after a model into the plural module. */
export const pluralize: Transform<PluralizeOptions> = {
  name: "pluralize",
  description: "Move the classes inside a model to a plural module, so that Staff::Item becomes Staffs::Item",

  run(project: Project, options: PluralizeOptions): TransformResult {
    const wanted = new Set((options.models ?? []).map((name) => name.replace(/^::/, "")));
    const isWanted = ({ name }: Constant): boolean => wanted.has(name);
    const found = modelNamespaces(project, (constant) => options.anyClass === true || isWanted(constant)).filter(
      (each) =>
        wanted.size > 0
          ? isWanted(each.model) || isWanted(each.namespace)
          : project.isWritable(each.place.path) && !each.isIgnored,
    );
    const refused = checkOptions(project, options, wanted, found);
    if (refused.length > 0) return { refused };

    const changes: Change[] = [];
    const skipped: Note[] = [];
    const isChosen = memberFilter(options);
    const planned = new Map<string, { rename: Rename; change: Change }>();
    for (const each of found) {
      // A namespace inside one that moves is part of that change.
      const outer = namesAround(each.namespace).flatMap((name) => planned.get(name) ?? [])[0];
      const { moving, held } = sortMembers(each, isChosen);
      const renames = moving.length > 0 ? renamesFor(project, each, moving, outer?.rename, options) : [];
      if (!Array.isArray(renames)) {
        (wanted.size > 0 ? refused : skipped).push({ ...renames, subject: each.model.name });
        continue;
      }
      skipped.push(...heldNotes(project, each, held));
      const [first] = renames;
      if (!first) continue;
      const plural = first.from === each.namespace.name ? first.to : first.to.replace(/::[^:]+$/, "");
      const title = `Move the members of ${each.namespace.name} to ${plural}`;
      const change = outer?.change ?? { title, place: each.place, renames: [], demanded: wanted.size > 0 };
      if (!outer) changes.push(Object.assign(change, { members: choices(moving) }));
      for (const rename of renames.filter(({ from }) => !planned.has(from))) {
        change.renames?.push(rename);
        planned.set(rename.from, { rename, change });
      }
    }
    const busy = new Set(found.flatMap(({ model, namespace }) => [model.name, namespace.name]));
    const idle = [...wanted].filter((name) => !busy.has(name));
    return {
      changes: changes.map((change) => withRetry(project, { ...change, review: publicNameNotes(project, change) })),
      skipped,
      refused,
      messages: idle.map(
        (name) =>
          `${name} has no classes or modules to move. Plain constants, the classes in its own file and the concerns that it mixes in stay with it.`,
      ),
    };
  },
};

/** The constant's name and those of its namespaces, innermost first. */
function namesAround(constant: Constant): string[] {
  return constant.namespace ? [constant.name, ...namesAround(constant.namespace)] : [];
}

function checkOptions(
  project: Project,
  { to, only = [], except = [] }: PluralizeOptions,
  wanted: Set<string>,
  found: ModelNamespace[],
): Note[] {
  const notes: Note[] = [];
  const refuse = (code: SkipCode, message: string, remedy: string): unknown =>
    notes.push(project.report(undefined, code, message, remedy));
  if (to !== undefined && wanted.size !== 1)
    refuse("invalid-name", "--to names the new namespace of one model.", "Name exactly one model with it.");
  if (to !== undefined && !isConstantPath(to))
    refuse("invalid-name", `${JSON.stringify(to)} is not a constant's name.`, "Write it like Bulletins.");
  for (const name of wanted) {
    const constant = project.index.get(name);
    if (constant && definedAt(project, constant)) continue;
    const similar = nearestConstant(project, name);
    refuse(
      "unknown-constant",
      `The project does not define ${name}.`,
      similar ? `Did you mean ${similar}?` : "Give the model's full name.",
    );
  }
  const members = found.flatMap((each) => each.namespace.members());
  const keys = new Set(project.index.all().map(({ key }) => key));
  for (const name of [...only, ...except]) {
    // A member that an earlier run has moved is no mistake.
    if (keys.has(name.replace(/^.*::/, ""))) continue;
    refuse(
      "unknown-constant",
      `--only or --except names ${name}, but there is no such class or module.`,
      `The choices are: ${
        members
          .slice(0, 12)
          .map(({ key }) => key)
          .join(", ") || "none"
      }.`,
    );
  }
  return notes;
}

/** The renames for one namespace, or why there can be none. `outer` is the rename that already moves it. */
function renamesFor(
  project: Project,
  { namespace, model, members, place }: ModelNamespace,
  chosen: Constant[],
  outer: Rename | undefined,
  options: PluralizeOptions,
): Rename[] | Note {
  const { keepStoredNames, renameTables, aliases: alias, form } = options;
  const to = options.plurals?.[model.name] ?? options.to;
  const current = outer ? outer.to + namespace.name.slice(outer.from.length) : namespace.name;
  const key = to?.replace(/^.*::/, "") ?? project.layout.inflector.pluralize(namespace.key);
  const plural =
    to?.includes("::") && namespace === model ? to.replace(/^::/, "") : current.slice(0, -namespace.key.length) + key;
  const existing = project.index.get(plural);
  const choose = `Choose a name: renest pluralize ${model.name} --to NAME`;
  if (plural === current)
    return project.report(place, "no-plural", `${namespace.name} has no distinct plural.`, choose);
  const repeated = plural.endsWith(`::${key}::${key}`) || plural === `${key}::${key}` ? plural : undefined;
  const doubled = chosen.some((member) => member.key === key) ? `${plural}::${key}` : repeated;
  if (doubled !== undefined && to === undefined)
    return project.report(
      place,
      "no-plural",
      `The plural of ${namespace.name} would repeat a name, as ${doubled}.`,
      choose,
    );
  if (existing && existing.kind !== "module" && existing.origin !== "unseen") {
    return project.report(
      definedAt(project, existing) ?? place,
      "name-taken",
      `${plural} exists and is not a module, so the classes inside ${namespace.name} cannot move into it.`,
      choose,
    );
  }

  // A module that merely hides the model has no reason to stay behind.
  if (
    namespace !== model &&
    !existing &&
    chosen.length === members.length &&
    members.length === namespace.members().filter(({ kind }) => kind !== "value").length
  ) {
    if (outer?.from === namespace.name) outer.to = plural;
    return [{ from: namespace.name, to: plural, keepStoredNames, renameTables, alias, form }];
  }
  return chosen
    .flatMap((member) => movesInto(project, member, plural))
    .map((move) => ({ ...move, keepStoredNames, renameTables, alias, form }));
}

/** A module that is only a folder can join a module of the same name, by moving what it holds. */
function movesInto(project: Project, member: Constant, namespace: string): Pick<Rename, "from" | "to">[] {
  const to = `${namespace}::${member.key}`;
  const hasOwnFile = member.definitions.some(({ file }) => project.layout.autoloaded(file.path)?.name === member.name);
  const joins =
    member.kind === "module" && member.hasDirectory && !hasOwnFile && project.index.get(to)?.kind === "module";
  return joins ? member.members().flatMap((inner) => movesInto(project, inner, to)) : [{ from: member.name, to }];
}
