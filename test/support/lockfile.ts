import { readFileSync } from "node:fs";
import { gemfileOf } from "./bundles.js";

/** A gem's line in a lock file, with the lines of its dependencies. */
const SPEC = /^ {4}(\S+) \(.*\n(?: {6}.*\n)*/gm;
const DEPENDENCY = /(?<=^ {6})\S+/gm;

const specsOf = (rails) => [...readFileSync(`${gemfileOf(rails)}.lock`, "latin1").matchAll(SPEC)];

/** The version of a gem in the bundle of this Rails, if that has it. */
export const lockedVersion = (rails, gem) =>
  /\((.*?)\)/.exec(specsOf(rails).find(([, name]) => name === gem)?.[0] ?? "")?.[1];

/** The lock file of an app on this Rails that asks for just these gems of its bundle. */
export function lockfileOf(rails, gems) {
  const specs = specsOf(rails);
  // The loop also visits what it adds.
  const needed = new Set(gems);
  for (const gem of needed) {
    for (const [text] of specs.filter(([, name]) => name === gem))
      text.match(DEPENDENCY)?.forEach((dependency) => needed.add(dependency));
  }
  const locked = specs.flatMap(([text, name]) => (needed.has(name) ? text : [])).join("");
  const asked = gems.map((gem) => `  ${gem}\n`).sort();
  return `GEM\n  remote: https://rubygems.org/\n  specs:\n${locked}\nDEPENDENCIES\n${asked.join("")}`;
}
