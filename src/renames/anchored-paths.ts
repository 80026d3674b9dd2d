import { posix } from "node:path";
import { quoted, type Renaming } from "../changes/renaming.js";
import { absolutePath, inProject, toAbsolute } from "../project/path-expression.js";
import { directoryOf, fileNameOf } from "../project/paths.js";
import type { SourceFile } from "../project/source-file.js";
import { walk } from "../ruby/syntax.js";
import { readValue, type TextValue, type Value } from "../ruby/values.js";
import type { MovedPaths } from "./moved-paths.js";

/** A path made of a computed base, such as `__dir__`, and written-out pieces. */
interface AnchoredPath {
  base: Value;
  pieces: TextValue[];
  /** More is computed after the pieces, so they end in a directory and part of a name. */
  continues: boolean;
}

const ANCHOR = /__dir__|__FILE__|\broot\b/;

/** Keeps paths such as `File.expand_path("../data", __dir__)` leading to the same files, whichever side moves. */
export async function followAnchoredPaths(renaming: Renaming, moved: MovedPaths): Promise<void> {
  const { project } = renaming;
  const goneNames = new Set(
    [...renaming.moves].flatMap(([from, { to }]) =>
      from
        .split("/")
        .filter((part, at) => to.split("/")[at] !== part)
        .map((part) => part.split(".")[0]),
    ),
  );
  for (const file of project.files) {
    const ownMove = renaming.moves.get(file.path);
    const changesFolder = ownMove !== undefined && directoryOf(ownMove.to) !== directoryOf(file.path);
    if (file.problem || !ANCHOR.test(file.text)) continue;
    const anchoredLines = file.text.match(/^.*(?:__dir__|__FILE__|\broot\b).*$/gm)?.join() ?? "";
    const isConcerned =
      (changesFolder && /__dir__|__FILE__/.test(anchoredLines)) ||
      anchoredLines.split(/[^\p{L}\p{N}_-]+/u).some((word) => goneNames.has(word));
    if (!isConcerned) continue;

    walk((await project.tree(file)).root, (node) => {
      const isPathLike =
        /^(call|string|binary)$/.test(node.type) &&
        node.end - node.start < 500 &&
        ANCHOR.test(file.text.slice(node.start, node.end));
      const anchored = isPathLike ? anchoredPath(readValue(node, file.text)) : undefined;
      if (anchored && follow(renaming, moved, file, anchored)) return false;
      const isBareFolder = /^(__dir__|File\.dirname\(__FILE__\))$/.test(
        node.end - node.start < 30 ? file.text.slice(node.start, node.end) : "",
      );
      if (isBareFolder && changesFolder && moved.directory(directoryOf(file.path))?.to !== directoryOf(ownMove.to)) {
        renaming.review(
          ownMove.change,
          { path: file.path, offset: node.start },
          "computed-path",
          `This file moves to ${directoryOf(ownMove.to) || "the root"}, and uses its own folder.`,
          "Check that it still finds its files.",
        );
      }
      return true;
    });
  }
}

function anchoredPath(value: Value): AnchoredPath | undefined {
  let operands: Value[] = [];
  if (value.kind === "template") operands = value.parts;
  else if (value.kind !== "call") return undefined;
  else if (/^(expand_path|absolute_path|realpath)$/.test(value.name)) operands = value.args.toReversed();
  else if (/^(join|\/|\+)$/.test(value.name) && value.receiver)
    operands = value.receiver.kind === "constant" ? value.args : [value.receiver, ...value.args];
  const [base, ...rest] = operands;
  const firstComputed = rest.findIndex(({ kind }) => kind !== "string");
  const pieces = (firstComputed < 0 ? rest : rest.slice(0, firstComputed)) as TextValue[];
  return base && base.kind !== "string" && pieces.length > 0
    ? { base, pieces, continues: firstComputed >= 0 && value.kind === "template" }
    : undefined;
}

/** Returns whether the path could be worked out. */
function follow(
  renaming: Renaming,
  moved: MovedPaths,
  file: SourceFile,
  { base, pieces, continues }: AnchoredPath,
): boolean {
  const appRoot = renaming.project.layout.appOf(file.path)?.root ?? "";
  const [oldBase, newBase] = [file.path, renaming.newPath(file.path)].map((path) =>
    absolutePath(base, { file: path, appRoot }),
  );
  const [first, last] = [pieces[0], pieces.at(-1)];
  if (!oldBase?.startsWith("/") || newBase === undefined || !first || !last) return false;
  // A base that has pieces of its own is mended by itself, and then leads where it did.
  if (anchoredPath(base)) return false;

  const written = pieces.map(({ text }) => text).join("/");
  const tail = continues ? fileNameOf(written) : "";
  const old = posix.join(oldBase, written.slice(0, written.length - tail.length)).replace(/\/$/, "");
  const relative = inProject(old);
  const isScript = relative !== undefined && !continues && !renaming.project.layout.directories.has(relative);
  const target =
    relative === undefined
      ? undefined
      : isScript
        ? moved.of(relative)
        : (moved.directory(relative) ?? (continues ? undefined : moved.of(relative)));
  const change = target?.change ?? renaming.moves.get(file.path)?.change;
  const splitting =
    relative !== undefined && (continues || relative.includes("*"))
      ? moved.splitting(relative.replace(/\/[^/]*\*.*$/, ""))
      : undefined;
  if (splitting) {
    renaming.review(
      splitting,
      { path: file.path, offset: first.start },
      "computed-path",
      "This path leads into a folder that some files move out of.",
      "Check that it still finds its files.",
    );
  }
  const wanted = target ? toAbsolute(target.to) : old;
  if (!change || posix.join(newBase, written.slice(0, written.length - tail.length)).replace(/\/$/, "") === wanted)
    return true;

  const path = posix.relative(newBase, wanted) || ".";
  const text = `${written.startsWith("/") ? "/" : ""}${path}${continues || written.endsWith("/") ? `/${tail}` : ""}`;
  if (first === last) renaming.editText(change, file, first, text);
  else
    renaming.edit(
      change,
      file.path,
      { start: first.start, end: last.end },
      path
        .split("/")
        .map((part) => quoted(file, part))
        .join(", "),
    );
  return true;
}
