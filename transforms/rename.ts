import {
  definedAt,
  isConstantPath,
  nearestConstant,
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
  /** Leave the class names in database rows as they are, so that no migration is needed. */
  keepStoredNames?: boolean;
  /** Keep the old name loading, for a deploy in two steps. */
  aliases?: boolean;
  /** How to write the definitions that change. By default the project's configuration decides. */
  form?: Form;
}

/** Renames or moves a constant, with all that is inside it. */
export const rename: Transform<RenameOptions> = {
  name: "rename",
  description: "Rename or move a class, module or value, with its files and all that Rails derives from it",

  run(project: Project, options: RenameOptions): TransformResult {
    const refuse = (code: SkipCode, message: string, remedy: string): TransformResult => ({
      refused: [project.report(undefined, code, message, remedy)],
    });
    const invalid = [options.from, options.to].find((name) => typeof name !== "string" || !isConstantPath(name));
    if (invalid !== undefined) {
      return refuse(
        "invalid-name",
        `${JSON.stringify(invalid)} is not a constant's name.`,
        "Start each part with a capital letter, and join the parts with ::, as in Shop::Cart.",
      );
    }
    const to = options.to.replace(/^::/, "");
    const found = project.index.resolvePath(options.from).constant;
    const constant = found && definedAt(project, found) ? found : undefined;
    const target = project.index.get(to);
    const hasMovedInside =
      constant?.kind === "module" && target?.namespace === constant && constant.members().length === 1;
    const isLeftAsAlias =
      constant?.kind === "alias" && target !== undefined && project.index.real(constant) === project.index.real(target);
    if (
      target &&
      definedAt(project, target) &&
      (!constant || constant === target || hasMovedInside || (isLeftAsAlias && target.kind !== "alias"))
    ) {
      return { messages: [`${options.from} is already renamed to ${to}.`] };
    }
    if (!constant) {
      const similar = nearestConstant(project, options.from);
      return refuse(
        "unknown-constant",
        `The project does not define ${options.from}.`,
        similar ? `Did you mean ${similar}?` : "Give the constant's full name.",
      );
    }
    const { keepStoredNames, aliases: alias, form } = options;
    const renames = [{ from: constant.name, to, keepStoredNames, alias, form }];
    return {
      changes: [
        { title: `Rename ${constant.name} to ${to}`, place: definedAt(project, constant), renames, demanded: true },
      ],
    };
  },
};
