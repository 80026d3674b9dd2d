import type { Constant } from "../../constants/constant.js";
import { findInBody } from "../../project/bodies.js";
import type { Project } from "../../project/project.js";
import { definedAt, isTestOnly } from "../../project/sites.js";
import { RailsClasses } from "../../rails/classes.js";
import { hasNaming, isOverridden, modelNameIn } from "../../rails/records/naming.js";
import { withGemInUse } from "../../rules/conditions.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import { afterwards, today } from "../../rules/namings.js";
import type { RuleOutput } from "../../rules/output.js";
import { quotedFor } from "../../rules/pins.js";
import type { BuiltInRule, NamePair } from "../../rules/rule.js";
import { classesEndingIn, partnerMethod, partnersOf, tryKeepOldName, withSuffix } from "../partners.js";
import { standInFor } from "./stand-ins.js";
import { followSubjects } from "./subjects.js";

const SUFFIX = "Policy";
const OWN_POLICY_CLASS = /^\s*def (self\.)?policy_class\b/;

/** Keeps each record's policy, also in a namespace as for `[:staff, record]`. */
export const pundit: BuiltInRule = {
  name: "pundit",
  why: "Pundit has to find the same policy",
  mirrors: "pundit: lib/pundit/policy_finder.rb, find",
  covers: "pundit",
  after: ["model-name"],
  appliesTo: withGemInUse(/\bPundit\b/, "pundit"),

  companions(rename, project): NamePair[] {
    const own = withSuffix(rename, SUFFIX);
    const inContexts = policiesInContexts(project, own.from).map(({ name }) => ({
      from: name,
      to: name.slice(0, -own.from.length) + own.to,
    }));
    const all = [own, ...inContexts].filter(({ from }) => project.index.get(from));
    // One name serves every namespace, so either all of the policies follow or none does.
    const partners = partnersOf(project, rename, all);
    const subject = project.index.get(rename.from);
    const keepsItsName = subject !== undefined && hasNaming(RailsClasses.of(project), subject);
    return partners.length === all.length && (all[0] === own || !keepsItsName) ? partners : [];
  },

  follow(names, query, out): void {
    const policies = classesEndingIn(names.project, SUFFIX);
    const keys = new Set(policies.map(({ key }) => key));
    for (const constant of names.project.index.all()) {
      if (constant.kind !== "class" || constant.origin !== "project" || isTestOnly(constant)) continue;
      if (keys.has(constant.key + SUFFIX) || names.of(constant) || hasNaming(RailsClasses.of(names.project), constant))
        keepPolicy(names, out, constant);
    }
    followSubjects(names, query, out, policies);
  },
};

/** The policies with this name in other namespaces, such as `Staff::ItemPolicy`, but not that of a `Staff::Item`. */
function policiesInContexts(project: Project, name: string): Constant[] {
  return classesEndingIn(project, SUFFIX).filter(
    (each) => each.name.endsWith(`::${name}`) && !today(project).find(each.name.slice(0, -SUFFIX.length)),
  );
}

function keepPolicy(names: FrozenNames, out: RuleOutput, constant: Constant): void {
  const { project } = names;
  const given = givenPolicy(project, constant);
  if (given === null) return;
  const name = given?.name ?? modelNameIn(project, today(project), constant) + SUFFIX;
  const own = today(project).find(name);
  const policies = [...(own ? [own] : []), ...policiesInContexts(project, name)];
  const change = [constant, ...policies].flatMap((each) => names.of(each)?.change ?? [])[0];
  if (!change || policies.length === 0) return;

  const sought = given ? names.newName(name) : modelNameIn(project, afterwards(names), constant) + SUFFIX;
  const lostWith = (wanted: string): Constant[] =>
    policies.filter((each) =>
      each === own ? names.newName(each.name) !== wanted : !names.newName(each.name).endsWith(`::${wanted}`),
    );
  const fitting = [sought, ...(given ? [] : [names.newName(name), name])].find((each) => lostWith(each).length === 0);
  if (fitting === sought) return;
  if (fitting !== undefined) {
    if (!given) keepForStandIns(names, out, constant, lostWith(sought));
    const value = own ? `::${fitting}` : quotedFor(names, constant, fitting);
    const derived = hasNaming(RailsClasses.of(project), constant) ? "model_name" : "name";
    return out.addToClass(
      change,
      constant,
      partnerMethod(names, constant, "self.policy_class", value, `"#{${derived}}Policy"`),
    );
  }
  for (const policy of lostWith(sought)) {
    if (sought === name && tryKeepOldName(names, out, policy, "Pundit looks it up by this name.")) continue;
    const message = `Pundit will look for the policy of ${constant.name} as ${sought}, and so miss ${names.newName(policy.name)}.`;
    out.review(
      change,
      definedAt(project, policy),
      "derived-name",
      message,
      "Rename the policy to match, in the same run.",
    );
  }
}

/** A decorator, presenter or form leads Pundit to the policy by the model's `model_name`, which stays. */
function keepForStandIns(names: FrozenNames, out: RuleOutput, model: Constant, lost: readonly Constant[]): void {
  const { project } = names;
  const standIn = hasNaming(RailsClasses.of(project), model) ? standInFor(project, model) : undefined;
  if (!standIn) return;
  const name = names.newName(standIn.name);
  for (const policy of lost) {
    const change = names.of(policy)?.change;
    if (!change || tryKeepOldName(names, out, policy, `Pundit looks it up by this name for ${name}.`)) continue;
    const message = `Pundit will look for the policy of ${name} as ${policy.name}.`;
    out.review(change, definedAt(project, standIn), "derived-name", message, `Give ${name} a \`policy_class\`.`);
  }
}

/** The policy that the class's own `policy_class` names. `null`, if that is inherited or computed. */
function givenPolicy(project: Project, constant: Constant): Constant | null | undefined {
  if (!isOverridden(project, constant, OWN_POLICY_CLASS)) return undefined;
  const found = findInBody(project, constant, /\bdef (?:self\.)?policy_class[\s=;]+(?:self == \S+ \? )?(?=[:A-Z])/);
  const start = found && found.start + found.match[0].length;
  const reference = found?.file.facts.references.find((each) => each.start === start);
  return (found && reference && project.index.resolve(found.file, reference).constant) ?? null;
}
