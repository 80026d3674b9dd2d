import type { Change } from "../../changes/change.js";
import type { Place } from "../../notes.js";
import { inProject } from "../../project/autoload/path-expression.js";
import { BUILDS_PATH, builtPaths, isAnchored } from "../../project/loading/built-paths.js";
import { fixedFolderOf, globMatcher } from "../../project/loading/globs.js";
import { Loads, type Load, type LoadTarget } from "../../project/loading/loads.js";
import { isKnown, normalized, spell, WILDCARD, type Piece } from "../../project/loading/traced.js";
import { directoryOf } from "../../project/paths.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { contains } from "../../ruby/text/spans.js";
import { memoized } from "../../support/memo.js";
import type { Renaming } from "../renaming.js";
import type { MovedPaths } from "./moved-paths.js";
import { PathEdits, type Followed } from "./path-edits.js";
import { namesInPaths } from "./paths-in-text.js";

const OWN_PLACE = /__dir__|__FILE__/;
const OWN_FOLDER = /^(__dir__|File\.dirname\(__FILE__\))$/;
const CHECK = "Check that it still finds its files.";

/** The names that the paths which a file builds may have in them. */
const namesInBuiltPaths = memoized(({ text }: SourceFile): string[] =>
  BUILDS_PATH.test(text) ? [...new Set(namesInPaths(text))] : [],
);

/** Keeps each `require`, and each path such as `File.join(__dir__, "data")`, leading to the same files. */
export function followPaths(renaming: Renaming, moved: MovedPaths): void {
  const follower = new PathFollower(renaming, moved);
  for (const load of Loads.of(renaming.project).all) follower.followLoad(load);
  for (const file of renaming.project.files) follower.followOtherPaths(file);
  follower.finish();
}

class PathFollower {
  private readonly loads: Loads;
  private readonly edits: PathEdits;
  /** Paths that verification does not check, each with the note that it gets if its edits cannot be made. */
  private readonly unverified: { path: Followed; place: Place }[] = [];
  private readonly carriers: Map<string, Change>;

  constructor(
    private readonly renaming: Renaming,
    private readonly moved: MovedPaths,
  ) {
    this.loads = Loads.of(renaming.project);
    this.edits = new PathEdits(renaming, moved, this.loads.tracer);
    const carried = renaming.changes.flatMap((change) =>
      change.transfers.flatMap(({ path, to }) => (to.path === path ? [] : [[path, change] as const])),
    );
    this.carriers = new Map(carried);
  }

  followLoad(load: Load): void {
    const place = { path: load.file.path, offset: load.start };
    for (const pattern of load.globs) this.edits.wish(this.widened(this.edits.follow(pattern), load.targets));
    const guessed = load.targets.filter(({ guess }) => guess !== undefined);
    for (const target of load.targets) {
      if (
        target.guess === undefined &&
        (target.path !== undefined || guessed.length === 0 || isAnchored(target.pieces))
      )
        this.edits.wish(this.edits.follow(target.pieces, load.globs.length > 0 ? undefined : this.goalOf(target)));
    }
    const lost: Change[] = [];
    for (const target of guessed) {
      const goal = this.goalOf(target);
      // An unknown start tells little, unless folders and a file's name follow it.
      const isSpeltOut =
        target.pieces.slice(1).every(({ from }) => from !== "unknown") &&
        spell(target.pieces.slice(1)).split("/").length > 2;
      if (target.pieces[0]?.from === "unknown" && !isSpeltOut) continue;
      const path = this.edits.follow(target.pieces, isSpeltOut ? goal : undefined);
      this.edits.wish(path);
      const isLost = goal?.change && inProject(normalized(path.texts.join(""))) !== goal.to;
      if (isLost && this.renaming.project.layout.autoloaded(target.path ?? "")) lost.push(goal.change);
    }
    this.noteOutsideFiles(load, guessed);
    if (lost[0]) this.note(lost[0], place, "This path is built at run time, and may point to files that move.");
  }

  /** `require "shop/plugins/#{name}"` also finds the plugins that other gems and the tests put on the load path. */
  private noteOutsideFiles(load: Load, [guess]: readonly LoadTarget[]): void {
    const [start, first] = guess?.pieces ?? [];
    const folder = start?.from === "load-path" && first ? directoryOf(first.text) : "";
    const move = folder && this.moved.directory(inProject(normalized(`${start?.text}${folder}`)) ?? "");
    if (!move || !this.renaming.once(`outside ${folder}`)) return;
    const message = `If other gems or the tests have a ${folder} folder of their own on the load path, this no longer finds the files in it.`;
    this.renaming.review(move.change, load.call, "computed-path", message, "Rename those folders too.");
  }

  /** Where a load has to lead afterwards, with or without `.rb` as it is written now. */
  private goalOf({
    pieces,
    path,
  }: LoadTarget): { to: string; change: Change } | { to: string; change?: undefined } | undefined {
    const written = isKnown(pieces) || path !== undefined ? normalized(spell(pieces)) : "";
    const old = path ?? inProject(written);
    if (old === undefined) return undefined;
    const move = path === undefined ? this.moved.of(old) : this.renaming.moves.get(path);
    const to = (move?.to ?? old).replace(written.endsWith(".rb") || path === undefined ? /^$/ : /\.rb$/, "");
    return move ? { to, change: move.change } : { to };
  }

  /** An autoloader's files cannot stay behind, so a glob whose folder they leave is given their new one too. */
  private widened(path: Followed, targets: readonly LoadTarget[]): Followed {
    const { project, moves } = this.renaming;
    const pattern = inProject(normalized(path.texts.join(""))) ?? "";
    const matches = globMatcher(pattern);
    const leavers = targets.flatMap(({ path: from = "" }) => {
      const move = project.layout.autoloaded(from) && moves.get(from);
      return move && !matches(move.to) ? move : [];
    });
    const folders = fixedFolderOf(pattern).split("/");
    const [first] = leavers;
    const differing = folders.findIndex((name, at) => name !== first?.to.split("/")[at]);
    const name = folders[differing];
    if (!first || name === undefined) return path;
    const names = new Set(targets.map(({ path: from = "" }) => this.renaming.newPath(from).split("/")[differing]));
    const holds = (text: string): boolean => text.split("/").includes(name);
    const at = path.texts.findLastIndex((text, each) => path.pieces[each]?.from === "literal" && holds(text));
    const parts = path.texts[at]?.split("/");
    if (parts) path.texts[at] = parts.with(parts.lastIndexOf(name), `{${[...names].join(",")}}`).join("/");
    return { ...path, change: first.change };
  }

  followOtherPaths(file: SourceFile): void {
    const { renaming, moved } = this;
    const mover = renaming.moves.get(file.path)?.change ?? this.carriers.get(file.path);
    const isConcerned = (mover && OWN_PLACE.test(file.text)) || moved.losesAny(namesInBuiltPaths(file));
    if (!isConcerned) return;
    const isLoadGlob = (pieces: Piece[]): boolean =>
      this.loads.all.some(({ globs }) => globs.some((glob) => spell(glob) === spell(pieces)));
    for (const { place, text, paths } of builtPaths(this.loads, file)) {
      for (const pieces of paths)
        if (!WILDCARD.test(spell(pieces)) || !isLoadGlob(pieces)) this.followPath(pieces, place);
      if (paths.length === 0 && mover && OWN_FOLDER.test(text)) this.noteOwnFolder(place, mover);
    }
  }

  private followPath(pieces: Piece[], place: Place): void {
    const { moved } = this;
    const written = pieces.map(({ from, text }) => (from === "unknown" ? "*" : text)).join("");
    const old = inProject(normalized(written));
    const isOpen = WILDCARD.test(written);
    const target = old === undefined || isOpen ? undefined : (moved.folderOrFile(old) ?? { to: old });
    const path = this.edits.follow(isOpen || target ? pieces : [...pieces, { from: "nowhere", text: "/" }], target);
    this.edits.wish(path);
    const splitting =
      old !== undefined && isOpen
        ? moved.upsetting(old, inProject(normalized(path.texts.map((text) => text || "*").join(""))))
        : undefined;
    if (splitting) this.note(splitting, place, "After the move, this pattern matches different files than before.");
    else this.unverified.push({ path, place });
  }

  private noteOwnFolder(place: Place, change: Change): void {
    if (this.loads.in(place.path).some((load) => contains(load, place.offset))) return;
    const [old, folder] = [place.path, this.renaming.newPathAt(place)].map(directoryOf);
    if (folder !== old && folder !== this.moved.directory(old ?? "")?.to)
      this.note(
        change,
        place,
        `This code moves to ${folder || "the root"}, and builds a path from the folder that it is in.`,
      );
  }

  finish(): void {
    for (const { path, place } of this.unverified) {
      const denied = this.edits.denied(path);
      if (!path.change || !denied) continue;
      const message = `The path at ${this.renaming.project.locate(place)} needs this to be ${denied.text} now. renest did not change it, because other code uses it too.`;
      this.note(path.change, denied.place, message);
    }
    this.edits.write();
  }

  private note(change: Change, place: Place, message: string): void {
    this.renaming.review(change, place, "computed-path", message, CHECK);
  }
}
