import { readFileSync } from "node:fs";
import { gemfileOf } from "./bundles.js";

/** A gem's line in a lock file, with the lines of its dependencies. */
const SPEC = /^ {4}(\S+) \(.*\n(?: {6}.*\n)*/gm;
const DEPENDENCY = /(?<=^ {6})\S+/gm;

/** The lock file of an app on this Rails that asks for just these gems of its bundle. */
export function lockfileOf(rails, gems) {
  const specs = [...readFileSync(`${gemfileOf(rails)}.lock`, "latin1").matchAll(SPEC)];
  const missing = gems.find((gem) => !specs.some(([, name]) => name === gem));
  if (missing) throw new Error(`The bundle of Rails ${rails} lacks ${missing}. docs/testing.md says how to add a gem.`);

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
