import type { Change } from "../../changes/change.js";
import { renamedPath } from "../../changes/meaning/respelling.js";
import { LIKELIHOOD } from "../../notes.js";
import { isSource, type Project } from "../../project/project.js";
import type { TextFile } from "../../project/reading/source-file.js";
import type { FileQuery } from "../../query/file-query.js";
import { opensNamespace } from "../../ruby/facts/facts.js";
import { isMigration, isTestPath } from "../../ruby/file-roles.js";
import { joinName, lastSegment } from "../../ruby/names.js";
import { lineStart } from "../../ruby/text/lines.js";
import { contains } from "../../ruby/text/spans.js";
import type { Renamed } from "../../rules/frozen-names.js";
import { groupBy } from "../../support/collections.js";
import { cached, memoized } from "../../support/memo.js";
import type { ComputedNames } from "../code/computed-names.js";
import type { MovedPaths } from "../files/moved-paths.js";
import { PathMentions } from "../files/path-mentions.js";
import type { Renaming } from "../renaming.js";
import { inProse, type Mention, type Usage } from "./mention.js";
import { namesInText } from "./names-in-text.js";
import { searchedFiles } from "./searched-files.js";
import { usageInString } from "./string-usage.js";
import { usageInYaml } from "./yaml-usage.js";

/** Marshal writes a class as `:`, a byte for the length of its name, and the name. */
const AFTER_MARSHAL_LENGTH = /:\\(x[\dA-Fa-f][\dA-Fa-f]|u00[\dA-Fa-f][\dA-Fa-f]|\d{3}|[abefv])$/;

const leavesRowsAlone = memoized(
  (change: Change): boolean => change.renames?.some((each) => each.keepStoredNames) ?? false,
);
/** For the renamed constants of one last segment: the one that each relative name may start with. */
const relativeMeanings = memoized((_: Renamed[]) => new Map<string, Renamed | undefined>());

/** Finds the old names in strings, YAML, comments and other text. Follows those that are names, and lists the rest. */
export function followMentions(renaming: Renaming, computed: ComputedNames, moved: MovedPaths): void {
  const { project, storedColumns } = renaming;
  const byKey = groupBy(renaming.names.direct, ({ constant }) => constant.key);
  const paths = new PathMentions(renaming, moved);
  for (const file of searchedFiles(project)) {
    const { path } = file;
    const mayMatter = file.problem?.code === "unreadable" || /\.(ya?ml|json)$/.test(path);
    const unread = mayMatter ? project.unreadNote(file) : undefined;
    if (unread) renaming.unread.push(unread);
    const unsure: Pick<Mention, "start" | "written" | "change">[] = [];
    for (const found of mentionsIn(renaming, computed, file, byKey)) {
      const mention = { ...found, storedColumns };
      const usage = usageOf(renaming, mention);
      // An old migration runs before the rows get their new names, so only the classes that it looks up follow.
      if (usage !== "class" && isMigration(path)) continue;
      const { change, replacement, keepsStoredNames } = mention;
      const follows = usage === "class" || (!keepsStoredNames && (usage === "stored" || usage === "name"));
      if (follows && replacement !== undefined) {
        // The analysis of name reads lists a plain word that has other users, which may turn out to be stored names.
        if (!mention.written.includes("::"))
          renaming.dropNotesAt({
            path,
            offset: mention.start - Number(isQuotedWhole(file.text, mention.start, mention.end)),
          });
        renaming.edit(change, path, mention, replacement);
      } else if (usage !== "prose" && (usage !== "stored" || replacement === undefined)) unsure.push(mention);
    }
    if (!isMigration(path)) unsure.push(...paths.follow(file));
    for (const mention of unsure) listForReview(renaming, file, mention);
  }
}

function* mentionsIn(
  renaming: Renaming,
  computed: ComputedNames,
  file: TextFile,
  byKey: Map<string, Renamed[]>,
): Generator<Omit<Mention, "storedColumns">> {
  const { names, project } = renaming;
  for (const { written, keys, start, isPrefix } of namesInText(file)) {
    if (!isPrefix && !keys.some((key) => byKey.has(key))) continue;
    if (renaming.isClaimed(file.path, start)) continue;

    const { steps, constant } = project.index.resolvePath(written);
    const rename = steps.flatMap(({ name }) => names.renameOf(name) ?? []).at(-1);
    const successor = isPrefix && constant ? computed.successor(constant) : undefined;
    const namesakes = steps.length === keys.length ? undefined : byKey.get(keys[0] ?? "");
    const relative =
      namesakes &&
      cached(relativeMeanings(namesakes), written, () =>
        namesakes.find((each) => project.index.get(joinName(each.constant.namespace?.name ?? "", written))),
      );
    const change =
      rename?.change ??
      successor?.change ??
      (isPrefix && constant ? computed.leaving(constant) : undefined) ??
      relative?.change;
    if (relative && !rename && !isPrefix && !mayMean(renaming, file, start, written, relative)) continue;
    // A name that stays the same where it was written relatively is still right.
    if (!change || (!rename && relative && lastSegment(relative.newName) === relative.constant.key && !isPrefix))
      continue;
    const replacement = rename ? renamedPath(`::${written}`, steps, names).slice(2) : successor?.name;
    const keepsStoredNames = leavesRowsAlone(change);
    const mention = {
      file,
      start,
      end: start + written.length,
      written,
      change,
      replacement,
      isPrefix,
      keepsStoredNames,
    };
    yield mention;
    if (successor?.leavesSome) yield { ...mention, replacement: undefined };
  }
}

/** A bare word that other constants are called too means this one only in a file that lies in its namespace. */
function mayMean(
  { project }: Renaming,
  file: TextFile,
  offset: number,
  written: string,
  { constant }: Renamed,
): boolean {
  if (written.includes("::") || namesakeCounts(project).get(written) === 1) return true;
  const definitions = isSource(file) ? file.facts.definitions : [];
  const scope = definitions.findLastIndex((each) => opensNamespace(each) && contains(each, offset));
  const isDefinedHere = definitions.some((each) => project.index.constantOf(each) === constant);
  return (
    isDefinedHere ||
    (isSource(file) && project.index.resolvePath(written, project.index.scope(file, scope)).constant === constant)
  );
}

const namesakeCounts = memoized(
  ({ index }: Project) => new Map([...groupBy(index.all(), ({ key }) => key)].map(([key, all]) => [key, all.length])),
);

function isMarshalled({ text }: TextFile, offset: number): boolean {
  return AFTER_MARSHAL_LENGTH.test(text.slice(Math.max(0, offset - 7), offset));
}

function isQuotedWhole(text: string, start: number, end: number): boolean {
  return /["']/.test(text[start - 1] ?? "") && text[end] === text[start - 1];
}

function usageOf(renaming: Renaming, mention: Mention): Usage {
  const { file, start } = mention;
  if (!renaming.project.layout.autoloaded(file.path) && /(^|\/)db\/(\w*schema\.rb|\w*structure\.sql)$/.test(file.path))
    return isQuotedWhole(file.text, start, mention.end) ? "unsure" : "prose";
  const code =
    isSource(file) && (file.language !== "erb" || file.text.includes("<%")) ? renaming.query.in(file) : undefined;
  const enclosure = code?.enclosureAt(start);
  if (enclosure?.kind === "comment" || isMarshalled(file, start)) return "unsure";
  if (code && followEvaluated(renaming, code, mention)) return "prose";
  // Outside a literal it is a method of that name, a key, or the prose of a template.
  if (enclosure) return enclosure.kind === "string" ? usageInString(renaming.project, mention, enclosure) : "unsure";
  if (/\.ya?ml(\.erb)?$/.test(file.path)) return usageInYaml(mention);
  // As in the header `MIME-Version`.
  if (/\w-$/.test(file.text.slice(Math.max(0, start - 2), start))) return inProse(mention);
  const isPage =
    (isSource(file) && !file.problem && !(file.language === "erb" && file.path.endsWith(".rb"))) ||
    /\.(html?|css|scss|csv|txt|po|json)$/.test(file.path);
  return isPage ? inProse(mention) : "unsure";
}

/** In a string that is evaluated, a name is a reference like any other. Verification checks the new spelling. */
function followEvaluated(renaming: Renaming, code: FileQuery, mention: Mention): boolean {
  const { file } = code;
  const evaluation = file.facts.evaluations.find(
    ({ start, paths }) =>
      paths.some((path) => path.endsWith(mention.written)) &&
      code.callsAt(mention.start).some((call) => call.start === start),
  );
  if (!evaluation) return false;
  const { index } = renaming.project;
  const { steps, target } = index.resolvePath(mention.written, index.scope(file, evaluation.scope));
  const [head] = steps;
  const leaves =
    head &&
    renaming.names.renameOf(head.name)?.from === head.name &&
    renaming.names.future(renaming.names.newName(head.name).replace(/(^|::)[^:]+$/, "")) !== head.namespace;
  const spelled = leaves ? `::${renaming.names.newName(target)}` : renamedPath(mention.written, steps, renaming.names);
  if (spelled !== mention.written) renaming.edit(mention.change, file.path, mention, spelled);
  return true;
}

function listForReview(
  renaming: Renaming,
  file: TextFile,
  { start, written, change }: Pick<Mention, "start" | "written" | "change">,
): void {
  const place = { path: file.path, offset: start };
  if (isMarshalled(file, start)) {
    const message = `This Marshal data names ${written}, and no longer loads.`;
    return renaming.review(change, place, "serialized-name", message, undefined, { level: "act" });
  }
  const isCode =
    (isSource(file) || /\.ya?ml$/.test(file.path)) &&
    !/(^|\s)#(?!\{)/.test(file.text.slice(lineStart(file.text, start), start));
  const likelihood = !isCode
    ? LIKELIHOOD.inProse
    : isTestPath(file.path)
      ? LIKELIHOOD.inTests
      : LIKELIHOOD.stringInCode;
  renaming.review(change, place, "mention", `${written} is still mentioned here.`, undefined, { likelihood });
}
