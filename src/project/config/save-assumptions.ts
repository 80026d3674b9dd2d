import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../errors.js";
import { yaml } from "../../support/yaml.js";
import { readIfThere } from "../disk/folders.js";
import { configPath, type AssumedKind } from "./config.js";

/** Adds kinds to `assume` in the configuration, and keeps the rest of the file. Gives a sentence about the outcome. */
export function saveAssumptions(root: string, kinds: Readonly<Record<string, AssumedKind>>): string {
  const name = configPath({ exists: (path) => existsSync(join(root, path)) });
  const names = Object.keys(kinds).join(", ");
  try {
    const text = readIfThere(join(root, name)) ?? "";
    const isBlank = yaml().parse(text) === null;
    const document = yaml().parseDocument(isBlank ? `${text.trimEnd()}\nversion: 1\n`.trimStart() : text);
    for (const [constant, kind] of Object.entries(kinds)) document.setIn(["assume", constant], kind);
    const written = document.toString({ lineWidth: 0, flowCollectionPadding: false });
    writeFileSync(join(root, name), text.includes("\r\n") ? written.replace(/\r?\n/g, "\r\n") : written);
    return `Saved your answer for ${names} in ${name}.`;
  } catch (error) {
    return `Could not save your answer for ${names} in ${name}: ${messageOf(error)}. Add it under \`assume\` by hand.`;
  }
}
