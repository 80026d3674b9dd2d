import type { Constant } from "../../constants/constant.js";
import { heirsOf } from "../../project/heirs.js";
import { usersOf } from "../../project/sites.js";
import { macrosNamed, type Macro } from "../../query/macros.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { joinName, segmentsOf } from "../../ruby/names.js";
import { quoted } from "../../ruby/text/quoting.js";
import { isText, optionsOf, type TextValue } from "../../ruby/tree/values.js";
import type { FrozenNames, Renamed } from "../../rules/frozen-names.js";
import { afterwards, today, type Naming } from "../../rules/namings.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses } from "../classes.js";
import { reviewClasses } from "../review-classes.js";

/** Follows the keys of `validates`, each of which names a validator: `"checks/short"` is `Checks::ShortValidator`. */
export const validators: BuiltInRule = {
  name: "validators",
  mirrors: "activemodel: lib/active_model/validations/validates.rb, validates",

  follow(names, _query, out): void {
    const { project } = names;
    const isValidator = ({ key }: Constant): boolean => /.Validator$/.test(key);
    if (!names.renamed.some(({ constant, newName }) => isValidator(constant) || newName.endsWith("Validator"))) return;
    const named = new Set<Constant | undefined>();
    for (const macro of macrosNamed(project, "validates", "validates!", "with_options"))
      for (const { key } of optionsOf(macro.call)) if (isText(key)) named.add(followKey(names, out, macro, key));

    const mayBeNamedElsewhere = ({ constant }: Renamed): boolean =>
      RailsClasses.of(project).inherits(constant, "ActiveModel::EachValidator") &&
      isValidator(constant) &&
      !named.has(constant) &&
      usersOf(project, constant).every(({ path }) => isTestPath(path));
    reviewClasses(names, out, mayBeNamedElsewhere, {
      code: "derived-name",
      level: "maybe",
      message: (listed) =>
        `No \`validates\` was found that names ${listed}. One with computed options would need the new key.`,
      remedy: "Give those options the new name, underscored and without `Validator`.",
    });
  },
};

/** Gives the validator that the key reaches today. */
function followKey(names: FrozenNames, out: RuleOutput, macro: Macro, key: TextValue): Constant | undefined {
  const { project } = names;
  const { inflector } = project.layout;
  const { file, holder } = macro;
  // In a concern, the macro runs on the classes that include it.
  const ancestors = project.index.ancestors(
    heirsOf(project)
      .of(holder)
      .find(() => holder.kind === "module") ?? holder,
  );
  const find = (text: string, naming: Naming): Constant | undefined =>
    [...ancestors.map((each) => naming.nameOf(each)), ""]
      .map((outer) => naming.find(joinName(outer, `${inflector.camelize(text)}Validator`)))
      .find((each) => each);
  const validator = find(key.text, today(project));
  const later = find(key.text, afterwards(names));
  const change = (names.of(validator) ?? names.of(later))?.change;
  if (!change || later === validator) return validator;

  const keys = validator ? segmentsOf(names.newName(validator.name).replace(/Validator$/, "")) : [];
  const spelled = keys
    .map((_, at) => inflector.underscore(keys.slice(-at - 1).join("::")))
    .find((each) => find(each, afterwards(names)) === validator);
  if (spelled === undefined) {
    const message = `\`${key.text}:\` ${validator ? `no longer finds ${validator.name}` : `starts to find ${later?.name}`}, and no other key would do.`;
    const remedy = "Use `validates_with` here, or give the validator another name that ends in `Validator`.";
    out.review(change, { path: file.path, offset: key.start }, "derived-name", message, remedy);
  } else if (key.start === key.textStart)
    out.edit(change, file.path, key, /^\w+$/.test(spelled) ? spelled : quoted(file, spelled));
  else out.editText(change, file, key, spelled);
  return validator;
}
