import type { Constant } from "../../constants/constant.js";
import { findInAncestors } from "../../project/bodies.js";
import { heirsOf } from "../../project/heirs.js";
import type { Project } from "../../project/project.js";
import { constantAt, usersOf } from "../../project/sites.js";
import type { CallSite } from "../../query/call-site.js";
import { opensNamespace } from "../../ruby/facts/facts.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { joinName, lastSegment, segmentsOf } from "../../ruby/names.js";
import { quoted } from "../../ruby/text/quoting.js";
import { contains } from "../../ruby/text/spans.js";
import { isText, optionsOf, type TextValue } from "../../ruby/tree/values.js";
import { mentions } from "../../rules/conditions.js";
import type { FrozenNames, Renamed } from "../../rules/frozen-names.js";
import { afterwards, today, type Naming } from "../../rules/namings.js";
import type { RuleOutput } from "../../rules/output.js";
import { ownMethod } from "../../rules/pins.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses } from "../classes.js";
import { reviewClasses } from "../review-classes.js";

/** Rails' own validators come before any at the top level. */
const RAILS_KEYS =
  /^(absence|acceptance|associated|comparison|confirmation|exclusion|format|inclusion|length|numericality|presence|uniqueness|with)$/;

/** Follows the keys of `validates`, each of which names a validator: `"checks/short"` is `Checks::ShortValidator`. */
export const validators: BuiltInRule = {
  name: "validators",
  why: "Rails finds a validator by the name of its option",
  mirrors: "activemodel: lib/active_model/validations/validates.rb, validates; lib/active_model/validator.rb, kind",

  follow(names, query, out): void {
    const { project } = names;
    const isValidator = ({ key }: Constant): boolean => /.Validator$/.test(key);
    if (!names.renamed.some(({ constant, newName }) => isValidator(constant) || newName.endsWith("Validator"))) return;
    const named = new Set<Constant | undefined>();
    for (const call of query.calls(["validates", "validates!", "with_options"])) {
      const ancestors = ancestorsAt(project, call);
      for (const { key } of optionsOf(call)) if (isText(key)) named.add(followKey(names, out, call, ancestors, key));
    }
    keepKinds(names, out);

    const mayBeNamedElsewhere = ({ constant }: Renamed): boolean =>
      RailsClasses.of(project).inherits(constant, "ActiveModel::EachValidator") &&
      isValidator(constant) &&
      !named.has(constant) &&
      usersOf(project, constant).every(({ path }) => isTestPath(path));
    reviewClasses(names, out, mayBeNamedElsewhere, {
      code: "derived-name",
      level: "maybe",
      message: (listed) =>
        `renest found no \`validates\` that uses ${listed}. If one builds its options at run time, it needs the new key.`,
      remedy: "In those options, use the validator's new name as the key: underscored, and without `Validator`.",
    });
  },
};

/** Where the class that a call acts on looks for constants. In a concern, that is a class which includes it. */
function ancestorsAt(project: Project, { file, receiver, start }: CallSite): readonly Constant[] {
  const around = file.facts.definitions.findLast((each) => opensNamespace(each) && contains(each, start));
  const holder = constantAt(project, file, receiver) ?? (around && project.index.constantOf(around));
  const host = holder?.kind === "module" ? (heirsOf(project).of(holder)[0] ?? holder) : holder;
  return host ? project.index.ancestors(host) : [];
}

/** Gives the validator that the key reaches today. */
function followKey(
  names: FrozenNames,
  out: RuleOutput,
  { file }: CallSite,
  ancestors: readonly Constant[],
  key: TextValue,
): Constant | undefined {
  const { project } = names;
  const { inflector } = project.layout;
  const find = (text: string, naming: Naming): Constant | undefined =>
    [...ancestors.map((each) => naming.nameOf(each)), ...(RAILS_KEYS.test(text) ? [] : [""])]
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
    const message = `\`${key.text}:\` ${validator ? `no longer finds ${validator.name}` : `starts to find ${later?.name}`}, and there is no other key that renest could write instead.`;
    const remedy = "Use `validates_with` here, or give the validator another name that ends in `Validator`.";
    out.review(change, { path: file.path, offset: key.start }, "derived-name", message, remedy);
  } else if (key.kind === "symbol" || file.text[key.end] === ":") {
    const word = /^\w+$/.test(spelled) ? spelled : quoted(file, spelled);
    out.edit(change, file.path, key, file.text[key.start] === ":" ? `:${word}` : word);
  } else out.editText(change, file, key, spelled);
  return validator;
}

/** Form helpers tell the validators of an attribute apart by their `kind`. */
function keepKinds(names: FrozenNames, out: RuleOutput): void {
  const { project } = names;
  if (!mentions(project, /\bvalidators(_on)?\b[^]{0,200}[.:]kind\b/)) return;
  const kindOf = (name: string): string =>
    project.layout.inflector.underscore(lastSegment(name)).replace(/_validator$/, "");
  for (const { constant, newName, change } of names.renamed) {
    const kind = kindOf(constant.name);
    const isValidator = RailsClasses.of(project).inherits(
      constant,
      "ActiveModel::Validator",
      "ActiveModel::EachValidator",
    );
    if (isValidator && kind !== kindOf(newName) && !findInAncestors(project, constant, /\bdef (self\.)?kind\b/))
      out.addToClass(change, constant, ownMethod(names, constant, "self.kind", `:${kind}`));
  }
}
