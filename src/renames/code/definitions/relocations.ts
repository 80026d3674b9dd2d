import type { Change } from "../../../changes/change.js";
import type { Constant } from "../../../constants/constant.js";
import type { Form } from "../../../project/config/config.js";
import { defaultForm } from "../../../project/config/form.js";
import type { SourceFile } from "../../../project/reading/source-file.js";
import { mainSite } from "../../../project/sites.js";
import { opensNamespace, TOP_LEVEL, type Definition } from "../../../ruby/facts/facts.js";
import { isWithin, namespaceOf } from "../../../ruby/names.js";
import type { Renamed } from "../../../rules/frozen-names.js";
import type { Renaming } from "../../renaming.js";

/** A definition of a renamed constant. */
export interface RenamedSite {
  file: SourceFile;
  definition: Definition;
  constant: Constant;
  newName: string;
  change: Change;
}

/** A definition that has to be opened from other scopes than those that it is written in. */
export interface Relocation extends RenamedSite {
  form: Form;
  /** The scopes around it that it no longer needs, innermost first. */
  leaves: Definition[];
  /** The nearest scope around it that still leads to its namespace, and that scope's new name. */
  anchorScope?: Definition;
  anchor: string;
}

/** Every definition of a renamed constant. Those that need more than a new last segment are relocations. */
export function findRenamedSites(renaming: Renaming): (RenamedSite | Relocation)[] {
  const { project } = renaming;
  return project.files.flatMap((file) =>
    file.facts.definitions.flatMap((definition) => {
      const isWritten = opensNamespace(definition) || definition.form === "assignment";
      const renamed = isWritten ? renaming.names.of(project.index.constantOf(definition)) : undefined;
      return renamed && !renamed.newName.includes("<") ? siteOf(renaming, file, definition, renamed) : [];
    }),
  );
}

export function isRelocation(site: RenamedSite): site is Relocation {
  return "leaves" in site;
}

export function keepsNamespace(
  { names }: Renaming,
  { constant, newName }: Pick<Renamed, "constant" | "newName">,
): boolean {
  return namespaceOf(newName) === names.newName(namespaceOf(constant.name));
}

function siteOf(
  renaming: Renaming,
  file: SourceFile,
  definition: Definition,
  renamed: Renamed,
): RenamedSite | Relocation {
  const { project, names, concessions } = renaming;
  const { constant, newName, change, rename } = renamed;
  const site = { file, definition, constant, newName, change };
  // `A::B = 1` needs no wrappers to name any other constant.
  if (definition.form === "assignment" && definition.owner) return site;

  const wanted = rename.form ?? defaultForm(project, definition.creates === "module" ? "module" : "class");
  const form = concessions.forms.get(file.path) ?? wanted;
  const isRenamed = (each: Constant | undefined): boolean => !!each && names.renameOf(each.name)?.from === each.name;
  const isSpare = (scope: Definition): boolean =>
    form === "compact" && opensNamespace(definition) && isSpareWrapper(renaming, file, scope);

  const leaves: Definition[] = [];
  const nameOf = (scope: Definition): string => names.newName(project.index.constantOf(scope)?.name ?? "");
  let scope = file.facts.definitions[definition.scope];
  for (; scope; scope = file.facts.definitions[scope.scope]) {
    if (opensNamespace(scope) && isWithin(namespaceOf(newName), nameOf(scope)) && !isSpare(scope)) break;
    leaves.push(scope);
  }

  const { owner } = definition;
  const written =
    owner?.is === "constant"
      ? project.index.resolvePath(owner.path, project.index.scope(file, definition.scope))
      : undefined;
  const isRespelled = written?.steps.some(isRenamed) ?? false;
  const losesWrappers =
    form === "compact" && leaves.every(isSpare) && leaves.some((each) => isRenamed(project.index.constantOf(each)));
  const changesForm = (isRespelled && (form === "nested" || leaves.length > 0)) || losesWrappers;
  if (keepsNamespace(renaming, renamed) && !changesForm) return site;
  return { ...site, form, leaves, anchorScope: scope, anchor: scope ? nameOf(scope) : "" };
}

/** Whether a scope holds one class or module and nothing else, and its constant exists without it. */
function isSpareWrapper({ project }: Renaming, file: SourceFile, scope: Definition): boolean {
  const { definitions } = file.facts;
  const constant = project.index.constantOf(scope);
  if (!constant || !opensNamespace(scope) || scope.statements !== 1 || scope.base !== undefined) return false;
  const inner = definitions.find((each) => each.scope !== TOP_LEVEL && definitions[each.scope] === scope);
  if (!inner || !opensNamespace(inner) || inner.position !== "body") return false;
  const main = mainSite(project, constant);
  const hasOwnFile = main && project.layout.conventionalBase(main.file.path, constant.name) !== undefined;
  return hasOwnFile ? main.file !== file : constant.hasDirectory;
}
