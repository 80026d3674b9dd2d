import type { Project } from "../../project/project.js";
import { isMigration } from "../../ruby/file-roles.js";
import { dumpsOf } from "./dumps.js";

const RENAME = /^\s*rename_table[ (]+[:"'](\w+)["']?,\s*[:"'](\w+)/gm;
const DUMPED_VERSION = /(?<=version: |\(')\d[\d_]*/g;

/** The tables that are renamed by migrations newer than these schema files, as after an earlier step of a recipe. */
export function pendingRenames(project: Project): { from: string; to: string }[] {
  const versions = dumpsOf(project).flatMap(({ path }) => project.textFile(path)?.text.match(DUMPED_VERSION) ?? []);
  const dumped = versions.reduce((latest, each) => Math.max(latest, Number(each.replaceAll("_", ""))), 0);
  return project.files
    .filter(({ path, text }) => isMigration(path) && text.includes("rename_table"))
    .map(({ path, text }) => ({ version: Number(/\/(\d+)_[^/]*$/.exec(path)?.[1]), text }))
    .filter(({ version }) => version > dumped)
    .sort((a, b) => a.version - b.version)
    .flatMap(({ text }) => [...text.replace(/\bdef (self\.)?down\b[^]*/, "").matchAll(RENAME)])
    .map(([, from = "", to = ""]) => ({ from, to }));
}
