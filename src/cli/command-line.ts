import { shellQuoted } from "../support/wording.js";

/** This run's command, as it could be typed again. */
export function commandLine(): string {
  return ["renest", ...process.argv.slice(2)].map(shellQuoted).join(" ");
}
