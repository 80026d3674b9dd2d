import type { Constant } from "../constants/constant.js";
import { findInAncestors } from "../project/bodies.js";
import { directoryOf, fileNameOf, joinPath } from "../project/paths.js";
import { constantAt, isTestOnly, mainSite } from "../project/sites.js";
import { macrosNamed, macrosOn } from "../query/macros.js";
import { RailsClasses } from "../rails/classes.js";
import { lastSegment, namespaceOf, withoutRoot } from "../ruby/names.js";
import { isText, option, textOf } from "../ruby/tree/values.js";
import { withGemInUse } from "../rules/conditions.js";
import type { FrozenNames, Renamed } from "../rules/frozen-names.js";
import { afterwards, type Naming, today } from "../rules/namings.js";
import type { RuleOutput } from "../rules/output.js";
import { keepInheritedSetting } from "../rules/pins.js";
import type { BuiltInRule } from "../rules/rule.js";

/** Keeps a component's collection parameter, the components that its slots name, and the templates of inner components. */
export const viewComponent: BuiltInRule = {
  name: "view-component",
  why: "ViewComponent derives this from the component's name",
  mirrors: "view_component: lib/view_component/base.rb, sidecar_files, collection_parameter",
  covers: "view_component",
  appliesTo: withGemInUse(/\bViewComponent::/, "view_component"),

  follow(names, query, out): void {
    const { project } = names;
    const components = names.renamed.filter(
      ({ constant }) => RailsClasses.of(project).inherits(constant, "ViewComponent::Base") && !isTestOnly(constant),
    );
    if (components.length === 0) return;
    const receivers = query.calls("with_collection").map(({ file, receiver }) => constantAt(project, file, receiver));
    keepInheritedSetting(
      names,
      out,
      components.map(({ constant }) => constant),
      {
        given: (constant) => textOf(macrosOn(project, constant, "with_collection_parameter").at(-1)?.call.args[0]),
        derived: (name) => project.layout.inflector.underscore(lastSegment(name)).replace(/_component$/, ""),
        matters: (constant, parameter) =>
          receivers.includes(constant) ||
          (receivers.includes(undefined) &&
            findInAncestors(project, constant, new RegExp(String.raw`\bdef initialize[ (][^)]*\b${parameter}:`)) !==
              undefined),
        line: (_, parameter) => `with_collection_parameter :${parameter}`,
      },
    );
    followSlots(names, out);
    for (const component of components) {
      moveInnerTemplates(names, out, component);
      reviewStimulusControllers(names, out, component);
    }
  },
};

/** A slot may name its component in a string, which is looked up from the class that has the slot. */
function followSlots(names: FrozenNames, out: RuleOutput): void {
  const { project } = names;
  for (const { file, call, holder } of macrosNamed(project, "renders_one", "renders_many")) {
    const types = option(call, "types");
    const given = types?.kind === "hash" ? types.pairs.map(({ value }) => value) : call.args.slice(1, 2);
    const values = given.flatMap((each) =>
      each.kind === "hash" ? each.pairs.flatMap(({ key, value }) => (textOf(key) === "renders" ? value : [])) : each,
    );
    for (const value of values.filter(isText)) {
      const find = (naming: Naming, text: string): Constant | undefined =>
        [
          ...project.index
            .ancestors(holder)
            .filter(({ origin }) => origin === "project")
            .map((each) => `${naming.nameOf(each)}::${text}`),
          withoutRoot(text),
        ].flatMap((name) => naming.find(name) ?? [])[0];
      const target = find(today(project), value.text);
      const change = (names.of(target) ?? names.of(holder))?.change;
      if (!target || !change) continue;
      const newName = names.newName(target.name);
      const text =
        [value.text, ...(value.text.includes("::") ? [] : [lastSegment(newName)])].find(
          (each) => find(afterwards(names), each) === target,
        ) ?? newName;
      if (text === value.text) out.claim(file.path, value);
      else out.editText(change, file, value, text);
    }
  }
}

/** A component that is defined in the file of another has its templates in the folder of that file. */
function moveInnerTemplates(names: FrozenNames, out: RuleOutput, { constant, newName, change }: Renamed): void {
  const { project } = names;
  const { inflector } = project.layout;
  const path = mainSite(project, constant)?.file.path ?? "";
  const [word, newWord] = [inflector.underscore(constant.key), inflector.underscore(lastSegment(newName))];
  const staysInside = namespaceOf(newName) === names.newName(namespaceOf(constant.name));
  if (fileNameOf(path) === `${word}.rb` || (staysInside && word === newWord)) return;
  const stems = [path.replace(/\.rb$/, ""), directoryOf(path)].map((folder) => joinPath(folder, word));
  for (const stem of stems) {
    for (const template of project.paths.filter((each) => each.startsWith(`${stem}.`) && !each.endsWith(".rb"))) {
      if (staysInside && !names.of(constant.namespace))
        out.move(change, template, joinPath(directoryOf(stem), newWord) + template.slice(stem.length));
      else
        out.review(
          change,
          { path: template, offset: 0 },
          "derived-name",
          `ViewComponent finds this file by the name of ${constant.name}.`,
          `Put it beside the file that defines ${newName}, as ${newWord}${template.slice(stem.length)}.`,
        );
    }
  }
}

/** Stimulus names a controller after the path of its file, and templates spell that name. */
function reviewStimulusControllers(names: FrozenNames, out: RuleOutput, { constant, change }: Renamed): void {
  const path = mainSite(names.project, constant)?.file.path ?? "";
  const folder = names.of(constant.namespace) ? directoryOf(path) : path.replace(/\.rb$/, "");
  for (const script of names.project.paths.filter(
    (each) => directoryOf(each) === folder && /[_/]controller\.[jt]s$/.test(each),
  )) {
    const message = `This Stimulus controller moves with ${constant.name}, so its identifier, which comes from its path, changes.`;
    out.review(
      change,
      { path: script, offset: 0 },
      "derived-name",
      message,
      "Update the `data-controller` attributes that name it.",
    );
  }
}
