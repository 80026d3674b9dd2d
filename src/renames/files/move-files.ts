import type { Change } from "../../changes/change.js";
import { looseName } from "../../project/autoload/layout.js";
import { directoriesAbove, directoryOf, fileNameOf, isUnder, joinPath } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { isWithin, lastSegment, namespaceOf, segmentsOf } from "../../ruby/names.js";
import type { Home, Homes } from "../code/definitions/homes.js";
import type { Renaming } from "../renaming.js";

const TEST_SUFFIX = /_(test|spec)\.rb$/;

/** Moves each file that is named after a renamed constant, with its directory, its sidecar files and its tests. */
export function moveFiles(renaming: Renaming, homes: Homes): void {
  const { project, names } = renaming;
  /** Paths without an extension: each stands for the directory of that name and for the files of that base name. */
  const stems = new Map<string, { to: string; change: Change }>();
  /** The files that are named after constants which stay, each with the folder from which its path spells that. */
  const stay = new Map<string, string>();
  let subjects: Map<string, string> | undefined;

  for (const file of project.files) {
    let home = homes.of(file);
    let suffix = ".rb";
    if (!names.renameOf(home?.name ?? "") && TEST_SUFFIX.test(file.path) && isTestPath(file.path)) {
      subjects ??= new Map(project.index.all().map(({ name }) => [looseName(name), name]));
      home = subjectOf(renaming, file, subjects) ?? home;
      if (home?.name !== homes.of(file)?.name) suffix = TEST_SUFFIX.exec(file.path)?.[0] ?? suffix;
    }
    const change = home && names.renameOf(home.name)?.change;
    if (home?.base !== undefined && !change) stay.set(file.path, home.root ? "" : home.base);
    if (!home || !change) continue;

    // An nsfile keeps its name, and goes with the folder of its namespace.
    const isNamespaceFile = project.layout.isNamespaceFile(file.path);
    const above = isNamespaceFile ? directoriesAbove(file.path) : [];
    const stem = above.find((each) => !project.layout.isCollapsed(each)) ?? file.path.slice(0, -suffix.length);
    if (isNamespaceFile) suffix = file.path.slice(stem.length);
    const to = homes.newStem(stem, home.name, home, change);
    renaming.move(change, file.path, to + suffix);
    if (home.base === undefined) continue;
    if (suffix === ".rb" || isNamespaceFile) stems.set(stem, { to, change });
    let name = namespaceOf(home.name);
    for (const directory of directoriesAbove(stem)) {
      if (home.root && project.layout.isCollapsed(directory)) continue;
      const outer = directory === home.base ? undefined : names.renameOf(name)?.change;
      if (!outer || stems.has(directory)) break;
      stems.set(directory, { to: homes.newStem(directory, name, home, outer), change: outer });
      name = namespaceOf(name);
    }
  }

  for (const link of project.surroundings.store.links.keys()) {
    const name = project.layout.autoloaded(link)?.name ?? "";
    const change = link.endsWith(".rb") ? names.renameOf(name)?.change : undefined;
    const cause = `an autoloader finds ${name} through the link ${link}, which renest cannot move`;
    const remedy = "Put the file itself in the link's place first.";
    if (change) renaming.fail(change, { path: link, offset: 0 }, { code: "excluded-file", cause, remedy });
  }

  for (const path of project.paths) {
    if (renaming.moves.has(path)) continue;
    // A component's template and a gem's signatures sit beside the Ruby file.
    const sidecar = /\.(html\.\w+|erb|haml|slim|j?builder|yml|css|scss|js|ts|rbs|rbi)$/.test(path)
      ? joinPath(directoryOf(path), fileNameOf(path).split(".")[0] ?? "")
      : "";
    const isComponent = stems.has(sidecar) && project.layout.autoloaded(`${sidecar}.rb`) !== undefined;
    const stem = isComponent ? sidecar : directoriesAbove(path).find((directory) => stems.has(directory));
    const move = stem === undefined ? undefined : stems.get(stem);
    if (stem === undefined || !move || /(^|\/)(app|config|db|public)$/.test(stem)) continue;
    if (!isUnder(stay.get(path) ?? stem, stem)) continue;
    // In a folder of its own, a sidecar file has the name of the folder.
    const ownName = `${stem}/${fileNameOf(stem)}`;
    const isInOwnFolder =
      sidecar === ownName && !project.has(`${ownName}.rb`) && project.layout.autoloaded(`${stem}.rb`);
    const [from, to] = isInOwnFolder ? [ownName, `${move.to}/${fileNameOf(move.to)}`] : [stem, move.to];
    renaming.move(move.change, path, to + path.slice(from.length));
  }
}

/** The constant that a test file is named after, if the file does refer to it. */
function subjectOf({ project }: Renaming, file: SourceFile, byLooseName: Map<string, string>): Home | undefined {
  const parts = file.path.replace(TEST_SUFFIX, "").split("/");
  for (let first = 1; first < parts.length; first++) {
    const name = byLooseName.get(looseName(parts.slice(first).join("::")));
    if (name === undefined) continue;
    if (testsSomethingElse(project, file, name)) return undefined;
    const isMentioned = file.facts.references.some((reference) =>
      project.index.resolve(file, reference).steps.some((step) => step.name === name),
    );
    return isMentioned || segmentsOf(name).length > 1 || first <= 2
      ? { name, base: parts.slice(0, first).join("/") }
      : undefined;
  }
  return undefined;
}

/** Whether the file's test classes, or its `describe`, name another subject than its path does. */
function testsSomethingElse({ index }: Project, file: SourceFile, subject: string): boolean {
  const { definitions, references } = file.facts;
  const affixes = /^Test(?=\p{Lu})|(Tests?|Spec)$/u;
  const tested = definitions.filter(({ form, name }) => form === "class" && affixes.test(name));
  if (tested.length > 0)
    return !tested.some(
      ({ name }) =>
        looseName(subject)
          .replaceAll(":", "")
          .endsWith(looseName(name.replace(affixes, ""))) || name.replace(affixes, "").endsWith(lastSegment(subject)),
    );
  const start = /^[ \t]*(?:RSpec\.)?describe[ (]/m.exec(file.text);
  const described = start && references.find((each) => each.start === start.index + start[0].length);
  return !!described && !isWithin(index.resolve(file, described).target, subject);
}
