import { LoadPath } from "../../project/loading/load-path.js";
import { WILDCARD } from "../../project/loading/traced.js";
import { below, directoryOf, isUnder, joinPath } from "../../project/paths.js";
import { isSource } from "../../project/project.js";
import type { TextFile } from "../../project/reading/source-file.js";
import { isTestPath } from "../../ruby/file-roles.js";
import type { Span } from "../../ruby/text/spans.js";
import type { Renaming } from "../renaming.js";
import type { Mention } from "../text/mention.js";
import type { MovedPath, MovedPaths } from "./moved-paths.js";
import { pathsInText } from "./paths-in-text.js";

/** Files in which a path is always meant as one. */
const LISTS_PATHS =
  /\.gemspec$|(^|\/)(\.rubocop[\w.-]*\.yml|\.standard\w*\.yml|Manifest(\.txt)?|CODEOWNERS|\.rspec[\w-]*|\.yardopts|\.document|\.gitattributes|Gemfile|Rakefile|Steepfile)$/;

type Listed = Pick<Mention, "start" | "written" | "change">;

/** Finds the paths of moved files in text that no code computes with. Follows some, and gives the rest for review. */
export class PathMentions {
  constructor(
    private readonly renaming: Renaming,
    private readonly moved: MovedPaths,
  ) {}

  follow(file: TextFile): Listed[] {
    const { renaming } = this;
    if (renaming.moves.size === 0) return [];
    const listed: Listed[] = [];
    for (const { text: found, start, names } of pathsInText(file)) {
      if (!this.moved.losesAny(names) || renaming.isClaimed(file.path, start)) continue;
      const written = found.replace(/\.+$/, "");
      const [, opening = "", path = ""] = /^((?:-r)?\.?\/|\*\*\/|-r)?(.*)$/.exec(written.replaceAll("\\", "")) ?? [];
      const inProject = this.projectPath(file, path);
      const feature = (inProject ?? opening.includes("/")) ? undefined : this.feature(file, path);
      const move = inProject ?? feature;
      const span = { start, end: start + written.length };

      if (!move) {
        const change =
          file.path.endsWith("CODEOWNERS") && path.includes("/")
            ? this.moved.upsetting(ownersPattern(path))
            : undefined;
        if (change) listed.push({ start, written, change });
      } else if (
        LISTS_PATHS.test(file.path) &&
        !written.includes("\\") &&
        !/https?:/.test(file.text.slice(Math.max(0, start - 6), start))
      ) {
        renaming.edit(move.change, file.path, span, opening + move.to);
      } else if (feature?.mayStay && path.includes("/") && !isTestPath(file.path) && this.isWholeString(file, span)) {
        const cause = `code that renest does not understand might no longer find ${feature.from} by this name`;
        const remedy = "Load that file with a `require` whose path is a plain string.";
        renaming.fail(
          move.change,
          { path: file.path, offset: start },
          { code: "load-changed", cause, remedy, movers: [feature.from] },
        );
      } else if (!feature || feature.mayStay || /require|-r ?$/.test(file.text.slice(Math.max(0, start - 12), start))) {
        listed.push({ start, written, change: move.change });
      }
    }
    return listed;
  }

  private isWholeString(file: TextFile, { start, end }: Span): boolean {
    const literals = isSource(file) ? this.renaming.query.in(file)?.literals() : undefined;
    return literals?.some(({ value }) => value.textStart === start && value.text.length === end - start) ?? false;
  }

  /** The new spelling of a path from the root, or from the folder of the file that holds it. */
  private projectPath(file: TextFile, path: string): MovedPath | undefined {
    const [plain = ""] = path.split(WILDCARD);
    const known = plain === path ? path.replace(/\/$/, "") : directoryOf(plain);
    for (const folder of new Set([LISTS_PATHS.test(file.path) ? directoryOf(file.path) : "", ""])) {
      const whole = joinPath(folder, known);
      const move = this.renaming.moves.get(whole) ?? (known.includes("/") ? this.moved.folderOrFile(whole) : undefined);
      if (move && isUnder(move.to, folder))
        return { to: below(move.to, folder) + path.slice(known.length), change: move.change };
    }
    return undefined;
  }

  /** The new spelling of a name that `require` would find a moved file by. */
  private feature(file: TextFile, written: string): (MovedPath & { from: string; mayStay: boolean }) | undefined {
    const { project, moves, names } = this.renaming;
    const loadPath = LoadPath.of(project);
    const from = loadPath.find(written, file.path)?.path;
    const move = from === undefined ? undefined : moves.get(from);
    if (from === undefined || !move) return undefined;
    const to = below(move.to, loadPath.folderOf(move.to)).replace(written.endsWith(".rb") ? /^$/ : /\.rb$/, "");
    return { to, change: move.change, from, mayStay: !names.isEmpty && !project.layout.autoloaded(from) };
  }
}

/** In CODEOWNERS, a folder stands for all that is below it. */
function ownersPattern(path: string): string {
  return WILDCARD.test(path) ? path : `${path.replace(/\/$/, "")}/**/*`;
}
