import {
  definedAt,
  isConstantPath,
  nearestConstant,
  pastRename,
  type Form,
  type Project,
  type SkipCode,
  type Transform,
  type TransformResult,
} from "../src/toolkit.js";

export interface RenameOptions {
  /** The full name of a class, module or value. */
  from: string;
  /** Its new full name. */
  to: string;
  /** The folder of the pack or engine that gets its files, from the root. With this, `to` may be the same as `from`. */
  into?: string;
  /** Leave the class names in database rows as they are, so that no migration is needed. */
  keepStoredNames?: boolean;
  /** Rename the tables of the models too, with a migration. */
  renameTables?: boolean;
  /** Keep the old name loading, for a deploy in two steps. */
  aliases?: boolean;
  /** How to write the definitions that change. By default the project's configuration decides. */
  form?: Form;
}

/** Renames or moves a constant, with all that is inside it. */
export const rename: Transform<RenameOptions> = {
  name: "rename",
  description:
    "Rename a constant or move it to another namespace, and update its files, its references and what Rails derives from its name",

  run(project: Project, options: RenameOptions): TransformResult {
    const refuse = (code: SkipCode, message: string, remedy: string): TransformResult => ({
      refused: [project.report(undefined, code, message, remedy)],
    });
    for (const [name, guess] of [
      [options.from, nearestConstant],
      [options.to, nameForPath],
    ] as const) {
      if (typeof name === "string" && isConstantPath(name)) continue;
      const meant = typeof name === "string" ? guess(project, name) : undefined;
      return refuse(
        "invalid-name",
        `${JSON.stringify(name)} is not a constant's name.`,
        meant
          ? `Did you mean ${meant}?`
          : "Start each part with a capital letter, and join the parts with ::, as in Shop::Cart.",
      );
    }
    const from = options.from.replace(/^::/, "");
    const to = options.to.replace(/^::/, "");
    const found = project.index.resolvePath(options.from).constant;
    const constant = found && definedAt(project, found) ? found : undefined;
    const target = project.index.get(to);
    const hasArrived = target !== undefined && definedAt(project, target) !== undefined;
    const { into } = options;
    // Under a name that it has already, a constant can still change its pack.
    const moving = into !== undefined &&
      target && {
        changes: [
          {
            title: `Move ${to} into ${into}`,
            place: definedAt(project, target),
            renames: [{ from: to, to, into }],
            demanded: true,
          },
        ],
      };
    const unknown = `The project does not define ${options.from}.`;
    if (!constant && hasArrived && found?.origin !== "core") {
      const { misspelt, review, messages } = pastRename(project, from, to);
      if (!misspelt) return { review, messages, ...moving };
      const remedy = `Did you mean ${misspelt}? Then choose another new name, as ${to} is taken. If ${from} was renamed earlier, there is no need to run this again.`;
      return { refused: [project.report(undefined, "unknown-constant", unknown, remedy), ...review] };
    }
    if (!constant) {
      const similar = nearestConstant(project, from);
      return refuse(
        "unknown-constant",
        unknown,
        similar ? `Did you mean ${similar}?` : "Give the constant's full name.",
      );
    }
    const hasMovedInside =
      constant.kind === "module" && target?.namespace === constant && constant.members().length === 1;
    const isLeftAsAlias =
      constant.kind === "alias" && target !== undefined && project.index.real(constant) === project.index.real(target);
    if (hasArrived && (constant === target || hasMovedInside || (isLeftAsAlias && target.kind !== "alias")))
      return moving || { messages: [`${options.from} is already renamed to ${to}.`] };
    const { keepStoredNames, renameTables, aliases: alias, form } = options;
    const renames = [{ from: constant.name, to, keepStoredNames, renameTables, alias, form, into }];
    return {
      changes: [
        { title: `Rename ${constant.name} to ${to}`, place: definedAt(project, constant), renames, demanded: true },
      ],
    };
  },
};

/** The name of a class that would live in this file. */
function nameForPath({ layout }: Project, given: string): string | undefined {
  const path = given.replace(/^\.\//, "");
  const belowRoot = path.replace(/^(.*\/)?(lib|app\/[^/]+)\//, "").replace(/\.rb$/, "");
  const name = layout.autoloaded(path)?.name ?? layout.inflector.camelize(belowRoot);
  return /^[a-z\d_/]+$/.test(belowRoot) && isConstantPath(name) ? name : undefined;
}
