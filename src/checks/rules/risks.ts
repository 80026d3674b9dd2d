import { compactable } from "../../changes/compactable.js";
import { selfExtended } from "../../constants/self-extension.js";
import { defaultForm } from "../../project/config/form.js";
import type { Project } from "../../project/project.js";
import { modelNamespaces } from "../../rails/records/model-namespaces.js";
import { isCompact, type Definition } from "../../ruby/facts/facts.js";
import { shellQuoted } from "../../support/wording.js";
import type { Check, Match } from "../finding.js";

/** A path as a shell takes it. */
function shellWord(path: string): string {
  return shellQuoted(path.startsWith("-") ? `./${path}` : path);
}

export const compactDefinition: Check = {
  code: "compact-definition",
  *find(project: Project): Generator<Match> {
    for (const { path, text, facts, language } of project.files) {
      for (const { start, pathStart, nameStart, name } of facts.definitions.filter(
        (each) =>
          isCompact(each) &&
          each.owner?.is === "constant" &&
          defaultForm(project, each.form === "class" ? "class" : "module") !== "compact",
      )) {
        const namespace = text.slice(pathStart, nameStart).replace(/\s*::\s*$/, "");
        const message = `${namespace}::${name} does not see the constants of ${namespace}, and fails to load if ${namespace} is not loaded first.`;
        const remedy = language === "ruby" ? `renest nest ${shellWord(path)}` : "Move the definition to a Ruby file.";
        yield { place: { path, offset: start }, subject: `${namespace}::${name}`, message, remedy };
      }
    }
  },
};

export const nestedDefinition: Check = {
  code: "nested-definition",
  *find(project: Project): Generator<Match> {
    const wants = (form: Definition["form"]): boolean =>
      defaultForm(project, form === "class" ? "class" : "module") === "compact";
    if (!wants("class") && !wants("module")) return;
    for (const { file, wrappers, inner, name } of compactable(project, project.files).runs) {
      const [outermost = inner] = wrappers;
      if (!wants(inner.form)) continue;
      const message = `${name} is nested, but this project's style is \`${inner.form} ${name}\`.`;
      yield {
        place: { path: file.path, offset: outermost.start },
        subject: name,
        message,
        remedy: `renest compact ${shellWord(file.path)}`,
      };
    }
  },
};

export const modelNamespace: Check = {
  code: "model-namespace",
  *find(project: Project): Generator<Match> {
    for (const { namespace, model, members, place, isIgnored } of modelNamespaces(project)) {
      if (isIgnored) continue;
      const holds =
        members.length > 1 ? `${members.length} classes and modules, such as ${members[0]?.name}` : members[0]?.name;
      const message =
        namespace === model
          ? `The model ${model.name} is the namespace of ${holds}. Loading anything inside it loads the model, and \`module ${model.key}\` raises a TypeError.`
          : `${namespace.name} hides the model ${model.name} from ${holds}. In that code, \`${namespace.key}\` means ${namespace.name}.`;
      const needsName = project.layout.inflector.pluralize(namespace.key) === namespace.key;
      yield {
        place,
        subject: namespace.name,
        message,
        remedy: `renest pluralize ${model.name}${needsName ? " --to NAME" : ""}`,
      };
    }
  },
};

export const extendSelf: Check = {
  code: "extend-self",
  *find(project: Project): Generator<Match> {
    for (const file of project.files) {
      for (const mixin of file.facts.mixins) {
        const module = mixin.how === "prepend" ? undefined : selfExtended(project.index, file, mixin);
        const message = `Each method of ${module?.name} is both a mixin method and a module method, which hides which was meant.`;
        if (module)
          yield {
            place: { path: file.path, offset: mixin.start },
            subject: module.name,
            message,
            remedy: `renest extend-self ${shellWord(file.path)}`,
          };
      }
    }
  },
};
