import { directoriesAbove } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import type { TextFile } from "../../project/reading/source-file.js";
import { memoized } from "../../support/memo.js";

/** Who writes a signature file: people, a tool that reads the project, or the authors of something else. */
export type Origin = { is: "written" } | { is: "generated"; command?: string } | { is: "foreign" };

const FOREIGN = /(^|\/)(\.gem_rbs_collection|vendor\/(rbs|sigs?)|sorbet\/rbi\/(annotations|sorbet-typed))\//;

/** Where the tools write by default. This tells them apart where a file has no header, or one that names no command. */
const PLACES: readonly [RegExp, string][] = [
  [/(^|\/)sorbet\/rbi\/dsl\//, "bin/tapioca dsl"],
  [/(^|\/)sorbet\/rbi\/gems\/.*@/, "bin/tapioca gem --all"],
  [/(^|\/)sorbet\/rbi\/todo\.rbi$/, "bin/tapioca todo"],
  [/(^|\/)sorbet\/rbi\/hidden-definitions\//, "srb rbi hidden-definitions"],
  [/(^|\/)sig\/rbs_rails\//, "bin/rails rbs_rails:all"],
];

const SAYS_GENERATED =
  /\bdo not (edit|modify)\b|^#\s*(this (rb[is] )?file (is|was) |code )?(auto-?|automatically )?generated (by|from|with)\b|@generated\b/im;
/** The output of these is a draft, which people go on to edit. */
const DRAFT = /\b(rbs prototype|typeprof)\b/i;

/** Every `.rbs` and `.rbi` file. */
export const signatureFiles = memoized((project: Project): { file: TextFile; origin: Origin }[] =>
  project.paths.flatMap((path) => {
    const file = /\.rb[is]$/.test(path) ? project.textFile(path) : undefined;
    return file ? { file, origin: originOf(file) } : [];
  }),
);

/** The folders in which the checkers look for signatures by custom. */
export function signatureRoots({ paths }: Project): string[] {
  return [
    ...new Set(paths.flatMap((path) => /^((?:.*?\/)??(?:sigs?|rbi(?:\/shims)?))\/.*\.rb[is]$/.exec(path)?.[1] ?? [])),
  ];
}

function originOf({ path, text }: TextFile): Origin {
  if (FOREIGN.test(path)) return { is: "foreign" };
  const header = headerOf(text);
  const usual = PLACES.find(([place]) => place.test(path))?.[1];
  if (usual === undefined && (!SAYS_GENERATED.test(header) || DRAFT.test(header))) return { is: "written" };
  return { is: "generated", command: inlineCommand(path, header) ?? commandIn(header) ?? usual };
}

/** The comments that open a file, less those that document its first declaration. */
function headerOf(text: string): string {
  const comments = /^(?:[ \t]*(?:#.*)?\r?\n)*/.exec(text.slice(0, 2000))?.[0] ?? "";
  return (
    /^[^]*\n[ \t]*\r?\n/.exec(comments)?.[0] ??
    (/\bgenerated\b/i.test(comments) && /\bdo not\b/i.test(comments) ? comments : "")
  );
}

/** rbs-inline names the source, and writes to its path below the output folder, less a leading `lib` or `app`. */
function inlineCommand(path: string, header: string): string | undefined {
  const source = /Generated from (\S+\.rb) with RBS::Inline/.exec(header)?.[1];
  if (source === undefined) return undefined;
  const tail = `/${source.replace(/^(lib|app)\//, "")}s`;
  if (!path.endsWith(tail)) return undefined;
  return `bundle exec rbs-inline --output=${path.slice(0, -tail.length)} ${directoriesAbove(source).at(-2) ?? "."}`;
}

function commandIn(header: string): string | undefined {
  const named = /\b(?:run|running|rerun) `([^`\n]+)`|Regenerate it with:\s*#\s*(.*\S)/i.exec(header);
  // Tapioca names the one constant or gem. Without a name it also deletes the files of those that are gone.
  return (named?.[1] ?? named?.[2])?.replace(/(tapioca dsl) .*/, "$1").replace(/(tapioca gem) .*/, "$1 --all");
}
