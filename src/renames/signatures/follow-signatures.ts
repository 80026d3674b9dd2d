import { lastSegment } from "../../ruby/names.js";
import type { Homes } from "../code/definitions/homes.js";
import type { Renaming } from "../renaming.js";
import { DeclarationWriter } from "./declarations.js";
import { signatureFiles } from "./files.js";
import { noteGenerated } from "./generated.js";
import { afterRenames } from "./lookup.js";
import { SignatureMover } from "./move-signatures.js";
import type { Outline } from "./outline.js";
import { Placements } from "./placement.js";
import { rbiSet } from "./rbi-set.js";
import { rbsSet } from "./rbs/rbs-set.js";
import type { SignatureSet } from "./signature-set.js";
import { respellUses } from "./uses.js";

const TOPIC = "Signatures";

/** Makes the `.rbs` and `.rbi` files say what they did, under the new names. */
export async function followSignatures(renaming: Renaming, homes: Homes): Promise<void> {
  const { project, names } = renaming;
  if (signatureFiles(project).length === 0) return;
  const rbs = rbsSet(project);
  const mover = new SignatureMover(renaming, homes);
  for (const set of [rbs, await rbiSet(project)]) {
    const placements = new Placements(renaming, set);
    const worlds = { before: set.world, after: afterRenames(set.world, names) };
    for (const outline of set.outlines) {
      const { file, declarations, uses, imports, otherWords } = outline;
      for (const span of [...declarations.map(({ written }) => written), ...uses, ...imports, ...otherWords])
        renaming.claim(file.path, span);
      checkNewNames(renaming, set, outline, placements);
      if (project.isWritable(file.path)) new DeclarationWriter(renaming, outline, placements).write();
      else noteExcluded(renaming, outline);
      renaming.explain(TOPIC, "the declaration gets its new name and namespace");
      respellUses(renaming, outline, placements, worlds);
      renaming.explain(TOPIC, "this type names a constant that is renamed");
      if (project.isWritable(file.path)) mover.move(outline);
      renaming.explain(TOPIC, "the file's path follows the constant's new name");
    }
    noteUnread(renaming, set);
  }
  noteGenerated(renaming, rbs);
}

function checkNewNames(renaming: Renaming, set: SignatureSet, outline: Outline, placements: Placements): void {
  const { names } = renaming;
  for (const { name, start } of outline.declarations) {
    const place = { path: outline.file.path, offset: start };
    const arriving = names.renameOf(name) ? undefined : names.renameTo(name);
    // The two declarations would merge in silence.
    if (arriving?.to === name && placements.named(name).some((each) => each.name === arriving.from)) {
      const cause = `the signatures declare both ${arriving.from} and ${name}`;
      const remedy = "Choose another name, or remove this declaration first.";
      renaming.fail(arriving.change, place, { code: "name-taken", cause, remedy });
    }
    const rename = set.language === "rbs" ? names.renameOf(name) : undefined;
    if (rename && /[^\w:]/.test(rename.to) && renaming.once(`RBS name ${rename.to}`)) {
      const message = `RBS reads only ASCII names, so it will reject ${rename.to}.`;
      renaming.review(rename.change, place, "invalid-signature", message, "Choose another name.");
    }
  }
}

function noteExcluded(renaming: Renaming, { file, declarations }: Outline): void {
  const { names } = renaming;
  for (const { name, start, parent } of declarations) {
    const rename = names.renameOf(name);
    if (!rename || (parent && names.renameOf(parent.name) === rename)) continue;
    const message = `This file is excluded, and should now declare ${names.newName(name)} here.`;
    renaming.review(rename.change, { path: file.path, offset: start }, "excluded-mention", message);
  }
}

function noteUnread({ project, names, unread }: Renaming, set: SignatureSet): void {
  const keys = names.renames.flatMap(({ from, to }) => [lastSegment(from), lastSegment(to)]);
  for (const file of set.unread) {
    const mayMatter = file.text === "" || keys.some((key) => file.text.includes(key));
    const note = mayMatter ? project.unreadNote(file) : undefined;
    if (note) unread.push(note);
  }
}
