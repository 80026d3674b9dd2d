import { explain, type Explanation, type Outcome } from "../checks/explain.js";
import { RenestError } from "../errors.js";
import { printJson, unreadWarning } from "./report.js";
import { locate, open, type ProjectFlags } from "./session.js";
import { colorsFor, out, printable, say } from "./terminal.js";

/** A longer run of Ruby's and Rails' own ancestors is shown as one line. */
const BUILTINS_SHOWN = 3;

export async function explainCommand(position: string, flags: ProjectFlags): Promise<number> {
  const [, file, line, column] = /^(.+?):([1-9]\d*)(?::([1-9]\d*))?:?$/s.exec(position) ?? [];
  if (file === undefined)
    throw new RenestError(
      `"${position}" is not a position. Write FILE:LINE or FILE:LINE:COLUMN, as in lib/shop.rb:12.`,
    );
  const { root, paths } = locate(flags, [file]);
  const project = await open(root, flags);
  const explanations = explain(
    project,
    paths[0] ?? "",
    Number(line),
    column === undefined ? undefined : Number(column),
  );
  const skipped = project.unread();
  if (flags.format === "json") {
    printJson({ skipped, summary: { references: explanations.length, unread: skipped.length } }, { explanations });
    return 0;
  }
  out(explanations.map(describe).join("\n"));
  const remarks =
    (explanations.length === 0 ? `No constant is looked up at ${printable(position)}.` : "") +
    unreadWarning(skipped.length);
  if (remarks) say(`${remarks.trim()}\n`);
  return 0;
}

function outcome({ name, definedIn }: Outcome): string {
  return name === null ? "nothing that renest can see" : `${name}${definedIn ? ` (${definedIn})` : ""}`;
}

function describe({ path, line, column, reference, nesting, searched, found, ifNested, ifBare }: Explanation): string {
  const places: string[] = [];
  for (let at = 0; at < searched.length; at++) {
    const { name, stage, visible } = searched[at] ?? { name: "", stage: "", visible: true };
    const runEnd = searched.findIndex(
      (step, position) => position >= at && (!step.builtin || position === searched.length - 1),
    );
    if (runEnd - at > BUILTINS_SHOWN) {
      places.push(`${at + 1}-${runEnd}. ${name} and ${runEnd - at - 1} more ancestors from Ruby and Rails`);
      at = runEnd - 1;
    } else
      places.push(
        `${at + 1}. ${name} (${stage === "lexical" ? "lexical scope" : stage}${visible ? "" : "; renest cannot see all of its constants"})`,
      );
  }
  const comparison = (other: Outcome): string => (other.name === found.name ? "the same" : outcome(other));
  const rows = [
    ["nesting", nesting.join(", ") || "the top level"],
    ...places.map((place, at) => [at === 0 ? "searches" : "", place]),
    ["finds", outcome(found)],
    ["if nested", ifNested ? comparison(ifNested) : "the same, because it is not inside a compact definition"],
    ...(ifBare ? [["if shorter", `${ifBare.reference} would find ${comparison(ifBare)}`]] : []),
  ];
  const { bold, dim } = colorsFor(process.stdout);
  return `${bold(printable(`${reference} at ${path}:${line}:${column}`))}\n${rows.map(([label = "", text = ""]) => `  ${dim(label.padEnd(11))} ${printable(text)}\n`).join("")}`;
}
