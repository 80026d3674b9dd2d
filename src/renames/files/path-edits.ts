import { posix } from "node:path";
import type { Change } from "../../changes/change.js";
import type { Place } from "../../notes.js";
import { inProject, toAbsolute } from "../../project/autoload/path-expression.js";
import { LoadPath } from "../../project/loading/load-path.js";
import { normalized, spell, WILDCARD, type Piece, type TracedText } from "../../project/loading/traced.js";
import type { Tracer } from "../../project/loading/tracer.js";
import { directoryOf, isUnder } from "../../project/paths.js";
import { quoted } from "../../ruby/text/quoting.js";
import { cached } from "../../support/memo.js";
import type { Renaming } from "../renaming.js";
import type { MovedPath, MovedPaths } from "./moved-paths.js";

/** The texts that the paths which use a literal want it to have. */
interface Wishes {
  literal: TracedText;
  texts: Set<string>;
  oldText: string;
  change?: Change;
  /** Nothing but paths read it. */
  isEditable: boolean;
}

/** A path whose pieces have been given their new texts. */
export interface Followed {
  pieces: Piece[];
  texts: string[];
  change?: Change;
}

/**
 * Works out new texts for the literals in computed paths. In `"#{ROOT}/#{name}"`, the literal behind `ROOT` follows
 * its folder, and the one behind `name` its file. A literal changes only if all the paths that use it agree.
 */
export class PathEdits {
  private readonly wishes = new Map<string, Wishes>();

  constructor(
    private readonly renaming: Renaming,
    private readonly moved: MovedPaths,
    private readonly tracer: Tracer,
  ) {}

  /** Keeps the folders along a path. With a `target`, it also makes the whole path lead there. */
  follow(pieces: Piece[], target?: MovedPath | { to: string; change?: undefined }): Followed {
    const path: Followed = { pieces, texts: pieces.map(({ text }) => text), change: target?.change };
    for (const [at, piece] of pieces.entries()) {
      if (piece.from === "file" || piece.from === "folder") this.followAnchor(path, at, piece);
      else if (piece.from === "method" && piece.file)
        path.texts[at] = piece.derive?.(toAbsolute(this.renaming.newPathAt(piece.file))) ?? piece.text;
      else if (piece.from === "load-path") this.followLoadPath(path, at, target?.to);
      else if (piece.from === "literal") this.followFolder(path, at);
      if ((piece.from === "unknown" && piece.text === "") || (piece.from === "literal" && WILDCARD.test(piece.text)))
        break;
    }
    if (target) this.leadTo(path, toAbsolute(target.to));
    return path;
  }

  /** Puts the path's new texts up for `write`. */
  wish({ pieces, texts, change }: Followed): void {
    pieces.forEach((piece, at) => {
      if (piece.from !== "literal") return;
      const wishes = cached(this.wishes, keyOf(piece.literal), (): Wishes => ({
        literal: piece.literal,
        texts: new Set<string>(),
        oldText: piece.text,
        isEditable: false,
      }));
      const text = texts[at] ?? piece.text;
      wishes.texts.add(text);
      if (text === piece.text) return;
      wishes.change ??= change;
      wishes.isEditable ||= piece.literal.readers.every((reads) => this.tracer.hasFollowed(reads()));
    });
  }

  /** The first literal of the path that does not get the text that it wished for. Ask once all have wished. */
  denied({ pieces, texts }: Followed): { place: Place; text: string } | undefined {
    return pieces.flatMap((piece, at) => {
      const wishes = piece.from === "literal" ? this.wishes.get(keyOf(piece.literal)) : undefined;
      if (!wishes || (agreedText(wishes) ?? wishes.oldText) === texts[at]) return [];
      return { place: { path: wishes.literal.file.path, offset: wishes.literal.start }, text: texts[at] ?? "" };
    })[0];
  }

  write(): void {
    const { renaming } = this;
    for (const wishes of this.wishes.values()) {
      const { literal, change, oldText } = wishes;
      const { file, start, end, joined } = literal;
      const text = agreedText(wishes);
      if (text === undefined || !change || renaming.isClaimed(file.path, start)) {
        renaming.claim(file.path, literal);
      } else if (
        joined &&
        (/["']/.test(file.text.slice(start, end)) || !oldText.includes("/")) &&
        !/^\.\.?$/.test(oldText)
      ) {
        const parts = text.split("/").map((part) => quoted(file, part));
        renaming.edit(change, file.path, joined, parts.join(", "));
      } else if (file.text[start - 1] === ":" && !/^\w+$/.test(text) && !/["']/.test(file.text[end] ?? "")) {
        renaming.edit(change, file.path, { start: start - 1, end }, `:${quoted(file, text)}`);
      } else renaming.edit(change, file.path, literal, text);
    }
  }

  private followAnchor(path: Followed, at: number, { from, place }: Extract<Piece, { from: "file" | "folder" }>): void {
    const newPath = this.renaming.newPathAt(place);
    path.texts[at] = toAbsolute(from === "file" ? newPath : directoryOf(newPath));
    if (newPath !== place.path)
      path.change ??= this.renaming.moves.get(place.path)?.change ?? this.carrierOf(place.path);
  }

  private carrierOf(path: string): Change | undefined {
    return this.renaming.changes.find(({ transfers }) => transfers.some((transfer) => transfer.path === path));
  }

  private followLoadPath(path: Followed, at: number, to: string | undefined): void {
    const old = inProject(normalized(path.texts[at] ?? "")) ?? "";
    const folder = this.moved.directory(old)?.to ?? old;
    const start = to === undefined || isUnder(to, folder) ? folder : LoadPath.of(this.renaming.project).folderOf(to);
    path.texts[at] = `${toAbsolute(start)}/`;
  }

  /** Makes the folders that a literal names lead to where their files are now. */
  private followFolder(path: Followed, at: number): void {
    const { pieces, texts } = path;
    const text = texts[at] ?? "";
    const [plain = ""] = text.split(WILDCARD);
    const endsFolder = plain === text && pieces[at + 1]?.text.startsWith("/") === true;
    const folders = endsFolder ? text : text.slice(0, Math.max(0, plain.lastIndexOf("/")));
    const isAfterSlash = text.startsWith("/") || texts[at - 1]?.endsWith("/") === true;
    if (at === 0 || !isAfterSlash || (folders === "" && !text.startsWith("/"))) return;
    const old = normalized(spell(pieces.slice(0, at)) + folders);
    const relative = inProject(old);
    const moved = relative === undefined ? undefined : this.moved.directory(relative);
    const wanted = moved ? toAbsolute(moved.to) : old;
    const start = texts.slice(0, at).join("");
    if (!start.startsWith("/") || normalized(`${start}/${folders}`) === wanted) return;
    path.change ??= moved?.change;
    texts[at] = spelledLike(text, posix.relative(start, wanted) + text.slice(folders.length));
  }

  /** Lets the last literal that can do so make up for what is still wrong. */
  private leadTo({ pieces, texts }: Followed, wanted: string): void {
    if (normalized(texts.join("")) === wanted) return;
    const first = pieces.findIndex(({ from }) => from === "literal");
    for (let at = pieces.length - 1; at >= first && first >= 0; at--) {
      const [start, rest] = [texts.slice(0, at).join(""), texts.slice(at + 1).join("")];
      const old = pieces[at]?.text ?? "";
      // What a glob or a string method gives follows by itself or not at all, and no folder before it makes up for it.
      if (pieces[at]?.from === "method") return;
      if (pieces[at]?.from !== "literal" || !wanted.endsWith(rest.replace(/\/$/, ""))) continue;
      const goal = wanted.slice(0, wanted.length - rest.replace(/\/$/, "").length);
      // The literal may finish a name that the piece before it has begun, as in "#{name}_adapter".
      const cut = old.startsWith("/") ? start.length : start.lastIndexOf("/") + 1;
      const way =
        posix.relative(start.slice(0, cut) || "/", goal) + (goal.endsWith("/") || old.endsWith("/") ? "/" : "");
      const begun = start.slice(cut);
      if (!way.startsWith(begun) || (way.startsWith("..") && at > first)) continue;
      texts[at] = spelledLike(old, way.slice(begun.length) || (rest === "" && at === first ? "." : ""));
      if (normalized(texts.join("")) === wanted) return;
      texts[at] = old;
    }
  }
}

function keyOf({ file, start }: TracedText): string {
  return `${file.path}:${start}`;
}

function agreedText({ texts, oldText, isEditable }: Wishes): string | undefined {
  const [text] = texts;
  return texts.size === 1 && text !== oldText && isEditable ? text : undefined;
}

/** A relative path, with the `/` or `./` that the old text starts with. */
function spelledLike(old: string, path: string): string {
  const relative = path.replace(/^\//, "");
  if (old.startsWith("/")) return `/${relative}`;
  return old.startsWith("./") && !relative.startsWith(".") ? `./${relative}` : relative;
}
