import type { Change } from "../../changes/change.js";
import type { OwnedRename } from "../../changes/name-map.js";
import type { Place } from "../../notes.js";
import { PackFolders } from "../../project/packs/pack-folders.js";
import { below, isUnder, joinPath } from "../../project/paths.js";
import { definedAt } from "../../project/sites.js";
import { newPackOf } from "../../rails/new-pack.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { isWithin } from "../../ruby/names.js";
import type { Rules } from "../../rules/rule.js";
import { groupBy } from "../../support/collections.js";
import { counted } from "../../support/wording.js";
import type { Homes } from "../code/definitions/homes.js";
import type { Renaming } from "../renaming.js";
import { belongingsOf } from "./belongings.js";
import { destinationAt } from "./destinations.js";
import { baseOf, placeIn, type Hindrance } from "./places.js";

/** Rails and gems look for these in the app's own test folder only. */
const BOUND_TO_APP = /^(test|spec)\/((.*\/)?previews|fixtures|factories|fabricators|support)\//;

/** A constant in a file that is named after another. It gets a file of its own only by leaving its namespace. */
interface Lodger {
  rename: OwnedRename;
  site: Place;
  root: string;
}

interface Wish {
  rename: OwnedRename;
  root: string;
  /** The namespace that draws the constant there, if the user named no folder. */
  by?: string;
}

/** Takes the files of each constant into the pack or engine that was asked for, or that its new namespace lives in. */
export async function moveIntoPacks(renaming: Renaming, homes: Homes, rules: Rules): Promise<Lodger[]> {
  const { project, names } = renaming;
  const lodgers: Lodger[] = [];
  for (const change of renaming.changes) {
    const wishes = (change.renames ?? []).flatMap((given): Wish | [] => {
      const rename = { ...given, change };
      const place = newPackOf(names, rename);
      return place ? { rename, ...place } : [];
    });
    for (const [root, group] of groupBy(wishes, (wish) => wish.root)) {
      const pack = destinationAt(project, root, group[0]?.rename.into);
      if (pack instanceof PackFolders) {
        const files = await belongingsOf(
          renaming,
          group.map(({ rename }) => rename.from),
          rules,
        );
        new PackMove(renaming, homes, change, pack, group).take(files, lodgers);
      } else if (group.some(({ by }) => by === undefined)) renaming.fail(change, undefined, pack);
    }
  }
  return lodgers;
}

class PackMove {
  private readonly label: string;
  private readonly drawnBy: string | undefined;

  constructor(
    private readonly renaming: Renaming,
    private readonly homes: Homes,
    private readonly change: Change,
    private readonly pack: PackFolders,
    private readonly wishes: readonly Wish[],
  ) {
    this.label = pack.root || "the project's root";
    this.drawnBy = wishes.every(({ by }) => by !== undefined) ? wishes[0]?.by : undefined;
  }

  take(belongings: readonly string[], lodgers: Lodger[]): void {
    const { renaming, change, pack } = this;
    const { project } = renaming;
    const own = new Set(belongings.filter((path) => this.isOwn(path)));
    const shared = own.size === 0 ? this.lodgers() : [];
    const sources = new Set([...own, ...shared.map(({ site }) => site.path)].map((path) => baseOf(project, path)));
    const places = belongings
      .filter((path) => own.has(path) || this.goesAlong(path, sources))
      .map((path) => ({ path, place: placeIn(project, pack, path, renaming.newPath(path)) }));
    const hindered = places.flatMap(({ path, place }) => (typeof place === "string" ? [] : { path, ...place }));
    const fatal = hindered.find(({ path }) => own.has(path));
    const [barred] = shared
      .map(({ site }) => placeIn(project, pack, site.path, site.path))
      .filter((place) => typeof place !== "string");
    const hindrance = fatal ?? barred;
    if (hindrance) return this.refuse(hindrance);
    if (!this.drawnBy) lodgers.push(...shared);

    const moving = places.flatMap(({ path, place }) =>
      typeof place === "string" && place !== renaming.newPath(path) ? { path, place } : [],
    );
    const why = this.drawnBy
      ? `${this.drawnBy} lives in ${this.label}`
      : `the file moves with its constant into ${this.label}`;
    for (const { path, place } of moving) renaming.redirect(change, path, place, why);
    this.homes.packs.set(change, pack);
    this.noteHindered(hindered);
    this.noteTests(moving);
    const [first] = this.wishes;
    if (this.drawnBy && moving.length > 0) {
      const advice = `To leave them outside it, use \`rename --into ${[...sources][0] || "."}\`.`;
      renaming.messages.push(`${this.drawnBy} lives only in ${this.label}, so the files go there. ${advice}`);
    } else if (first && moving.length === 0 && first.rename.from === first.rename.to)
      renaming.messages.push(`${first.rename.from} is already in ${this.label}.`);
  }

  /** Whether the file is named after one of the constants, or after something inside them. */
  private isOwn(path: string): boolean {
    const file = this.renaming.project.file(path);
    const name = file && !isTestPath(path) ? this.homes.of(file)?.name : undefined;
    return name !== undefined && this.wishes.some(({ rename }) => isWithin(name, rename.from));
  }

  private lodgers(): Lodger[] {
    const { project } = this.renaming;
    return this.wishes.flatMap(({ rename }) => {
      const constant = project.index.get(rename.from);
      const site = constant && definedAt(project, constant);
      return site ? { rename, site, root: this.pack.root } : [];
    });
  }

  /** What another pack has made of the constant, such as its own policy or view, stays there. */
  private goesAlong(path: string, sources: ReadonlySet<string>): boolean {
    const { project } = this.renaming;
    const base = baseOf(project, path);
    const rest = below(path, base);
    if (BOUND_TO_APP.test(rest) || (base !== "" && !sources.has(base))) return false;
    // Of two views of one name, the order of the folders decides which is taken.
    const isTwin = ({ root }: { root: string }): boolean => root !== base && project.has(joinPath(root, rest));
    return !rest.startsWith("app/views/") || !project.layout.apps.some(isTwin);
  }

  private refuse({ cause, remedy }: Hindrance): void {
    if (!this.drawnBy) this.renaming.fail(this.change, undefined, { code: "no-autoload-root", cause, remedy });
  }

  private noteHindered(hindered: readonly (Hindrance & { path: string })[]): void {
    for (const [cause, [first, ...more]] of groupBy(hindered, (each) => each.cause)) {
      if (!first) continue;
      const subject = more.length > 0 ? `This and ${counted(more.length, "other file")} stay` : "This file stays";
      const message = `${subject} outside ${this.label}, because ${cause}.`;
      this.renaming.review(this.change, { path: first.path, offset: 0 }, "outside-pack", message, first.remedy);
    }
  }

  /** `bin/rails test` and `rspec` look only in the app's own folder, so a pack's first test may never run. */
  private noteTests(moving: readonly { path: string; place: string }[]): void {
    const { root } = this.pack;
    for (const folder of root === "" ? [] : [`${root}/test`, `${root}/spec`]) {
      const first = moving.find(({ place }) => isUnder(place, folder));
      const isInUse = this.renaming.project.files.some(
        ({ path }) => isUnder(path, folder) && /_(test|spec)\.rb$/.test(path),
      );
      const isRun =
        folder.endsWith("spec") && this.renaming.project.textFile(".rspec")?.text.includes("packs/rails/rspec");
      if (!first || isInUse || isRun) continue;
      const message = `This is the first test in ${folder}, where the test runner does not look by itself.`;
      this.renaming.review(this.change, { path: first.path, offset: 0 }, "pack-tests", message);
    }
  }
}

/** Refuses a move whose constant has stayed in a file that it shares. This follows the rewriting of definitions. */
export function checkArrivals(renaming: Renaming, lodgers: readonly Lodger[]): void {
  for (const { rename, site, root } of lodgers) {
    const path = renaming.newPathAt(site);
    if (baseOf(renaming.project, path) === root || (root !== "" && isUnder(path, root))) continue;
    const cause = `${rename.to} would stay in ${path}, which is not named after it`;
    renaming.fail(rename.change, undefined, { code: "no-own-file", cause });
  }
}
