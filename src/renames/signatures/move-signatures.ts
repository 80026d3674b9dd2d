import type { Change } from "../../changes/change.js";
import { looseName } from "../../project/autoload/layout.js";
import { directoriesAbove, directoryOf, fileNameOf, joinPath } from "../../project/paths.js";
import { isConstantPath, lastSegment, segmentsOf } from "../../ruby/names.js";
import type { Homes } from "../code/definitions/homes.js";
import type { Renaming } from "../renaming.js";
import { namesDownTo, type Outline } from "./outline.js";

interface Destination {
  to: string;
  change: Change;
}

/** Moves the signature files that are named after a renamed constant, or lie in the folder of one. */
export class SignatureMover {
  /** The old path of the Ruby file that is named after each constant. */
  private readonly code = new Map<string, string>();
  private readonly taken: Set<string>;

  constructor(
    private readonly renaming: Renaming,
    private readonly homes: Homes,
  ) {
    for (const path of [...renaming.moves.keys(), ...renaming.unmoved.keys()]) {
      const file = renaming.project.file(path);
      const home = file && homes.of(file);
      if (home?.base !== undefined) this.code.set(home.name, path);
    }
    this.taken = new Set([...renaming.moves.values()].map(({ to }) => to));
  }

  move(outline: Outline): void {
    const { renaming } = this;
    const { project } = renaming;
    const { path } = outline.file;
    const extension = path.slice(-".rbs".length);
    const destination = renaming.moves.has(path)
      ? undefined
      : this.destination(path.slice(0, -extension.length), outline);
    const to = destination && destination.to + extension;
    if (!destination || to === undefined || to === path) return;
    // No checker goes by a signature's path, so a clash is no reason to give up the rename.
    if (this.taken.has(to) || (project.has(to) && !renaming.moves.has(to)) || !project.isWritable(to)) {
      const message = `${path} keeps its path, because ${to} is ${project.isWritable(to) ? "taken" : "excluded"}.`;
      const remedy = "The signatures work as they are. Move or merge the file by hand.";
      return renaming.review(destination.change, { path, offset: 0 }, "file-left", message, remedy);
    }
    this.taken.add(to);
    renaming.move(destination.change, path, to);
  }

  private destination(stem: string, { declarations }: Outline): Destination | undefined {
    const prefixes = declarations.flatMap(({ name }) => namesDownTo(name));
    const subjects = [...new Set(prefixes)].filter(isConstantPath).sort((a, b) => b.length - a.length);
    const spelledBy = (path: string): string | undefined =>
      subjects.find((name) => this.baseOf(path, name) !== undefined);
    const subject = spelledBy(stem);
    if (subject !== undefined) return this.follow(stem, subject, this.baseOf(stem, subject));

    const namesake = subjects.find((name) => looseName(lastSegment(name)) === looseName(fileNameOf(stem)));
    const renamed = namesake === undefined ? undefined : this.follow(stem, namesake, undefined);
    for (const folder of directoriesAbove(stem)) {
      const namespace = spelledBy(folder);
      const moved =
        namespace === undefined ? undefined : this.follow(folder, namespace, this.baseOf(folder, namespace));
      if (!moved) continue;
      const to = joinPath(moved.to + directoryOf(stem).slice(folder.length), fileNameOf(renamed?.to ?? stem));
      return { to, change: moved.change };
    }
    return renamed;
  }

  /** The folder from which a path without an extension spells the name. */
  private baseOf(stem: string, name: string): string | undefined {
    return this.renaming.project.layout.conventionalBase(`${stem}.rb`, name);
  }

  /** Spells the new name as the path of the Ruby file does, where there is one. */
  private follow(stem: string, name: string, base: string | undefined): Destination | undefined {
    const { names, unmoved } = this.renaming;
    const change = names.renameOf(name)?.change;
    const code = this.code.get(name);
    if (!change || (code !== undefined && unmoved.has(code))) return undefined;
    const newName = names.newName(name);
    const model = code === undefined ? "" : this.renaming.newPath(code).replace(/\.rb$/, "");
    if (base === undefined || this.baseOf(model, newName) === undefined)
      return { to: this.homes.newStem(stem, name, { name, base }, change), change };
    return { to: joinPath(base, ...model.split("/").slice(-segmentsOf(newName).length)), change };
  }
}
