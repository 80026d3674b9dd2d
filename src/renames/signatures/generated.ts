import type { Change } from "../../changes/change.js";
import type { TextFile } from "../../project/reading/source-file.js";
import { constantPathsIn } from "../../ruby/names.js";
import { lineAt } from "../../ruby/text/lines.js";
import { counted } from "../../support/wording.js";
import type { Renaming } from "../renaming.js";
import { signatureFiles } from "./files.js";
import type { Outline } from "./outline.js";
import { oldSteps, type SignatureSet } from "./signature-set.js";

interface Stale {
  change: Change;
  offset: number;
}

/** Gives one note for all the generated signatures that have an old name, with the commands that write them anew. */
export function noteGenerated(renaming: Renaming, rbs: SignatureSet): void {
  const outlines = new Map(rbs.generated.map((outline) => [outline.file, outline]));
  const stale = signatureFiles(renaming.project).flatMap(({ file, origin }) => {
    if (origin.is === "written") return [];
    renaming.claim(file.path, { start: 0, end: file.text.length });
    if (origin.is === "foreign") return [];
    const outline = outlines.get(file);
    const found = outline ? inOutline(renaming, rbs, outline) : inText(renaming, file);
    return found ? { ...found, path: file.path, command: origin.command } : [];
  });
  const [first, ...others] = stale;
  if (!first) return;
  const subject = others.length > 0 ? `This and ${counted(others.length, "other signature file")} are` : "This file is";
  const steps = [...new Set(stale.flatMap(({ command }) => (command ? `\`${command}\`` : [])))];
  const unnamed = stale.find(({ command }) => !command);
  if (unnamed) steps.push(`the tool that wrote ${unnamed.path}`);
  // Only Tapioca is known to delete what it no longer writes.
  const leavesFiles = stale.some(({ command }) => !command?.includes("tapioca"));
  const remedy = `Run ${steps.join(" and ")}.${leavesFiles ? " Delete any file that is left under an old name." : ""}`;
  const message = `${subject} generated, and still ${others.length > 0 ? "have" : "has"} the old names.`;
  renaming.review(first.change, first, "generated-signature", message, remedy);
}

function inOutline({ names }: Renaming, { world }: SignatureSet, outline: Outline): Stale | undefined {
  const places = [
    ...outline.declarations.map(({ name, start }) => ({ steps: [name], start })),
    ...outline.uses.map((use) => ({ steps: oldSteps(world, outline, use), start: use.start })),
  ];
  for (const { steps, start } of places) {
    const [rename] = steps.flatMap((step) => names.renameOf(step) ?? []);
    if (rename) return { change: rename.change, offset: start };
  }
  return undefined;
}

/** Tapioca writes each name in full, and far too much to parse. */
function inText({ names }: Renaming, { text }: TextFile): Stale | undefined {
  if (!names.renames.some(({ from }) => text.includes(from))) return undefined;
  for (const { 0: written, index } of constantPathsIn(text)) {
    const rename = names.renameOf(written);
    // A constant is assigned under its bare name, inside its class.
    if (rename && !/^\s*#|^\s+\w+ = /.test(lineAt(text, index))) return { change: rename.change, offset: index };
  }
  return undefined;
}
