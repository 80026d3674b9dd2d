import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect } from "vitest";
import { BIN, read, REPOSITORY } from "./files.js";

/** The fenced blocks of a page, each with the words after its fence and the heading above it. */
export function blocksOf(page) {
  const text = read(REPOSITORY, page);
  return [...text.matchAll(/^```(.+)\n([\s\S]*?)^```/gm)].map((match) => ({
    info: match[1].split(" "),
    text: match[2],
    heading: [...text.slice(0, match.index).matchAll(/^##+ (.*)/gm)].at(-1)?.[1],
  }));
}

/** The environment of a reader who has installed renest and set up git. The command goes into `work/bin`. */
export function readerEnvironment(work, base = process.env) {
  mkdirSync(join(work, "bin"), { recursive: true });
  symlinkSync(BIN, join(work, "bin/renest"));
  return {
    ...base,
    GIT_AUTHOR_NAME: "test",
    GIT_AUTHOR_EMAIL: "test@example.com",
    GIT_COMMITTER_NAME: "test",
    GIT_COMMITTER_EMAIL: "test@example.com",
    PATH: join(work, "bin") + delimiter + base.PATH,
  };
}

/** Runs a script, which stops at the first command that fails. `output` has both streams, in the order of writing. */
export function runScript(script, cwd, env) {
  const { status, stdout } = spawnSync("bash", ["-ec", `exec 2>&1\n${script}`], { cwd, env, encoding: "utf8" });
  return { status, output: stdout };
}

/** A block whose last command fails says so after its fence, as in `exit=1`. */
export const exitCodeOf = ({ info }) => Number(info.find((word) => word.startsWith("exit="))?.slice(5) ?? 0);

/** Commit ids, times and the versions of migrations differ from run to run. */
const steady = (text) =>
  text
    .replace(/\b\d{14}\b/g, "VERSION")
    .replace(/\d{4}-\d\d-\d\d \d\d:\d\d/g, "TIME")
    .replace(/(?<=Committed )[0-9a-f]+/g, "COMMIT")
    .replace(/\(\d+\.\d+s\) =*/g, "(SECONDS)");

/** Compares a block with the real output. `UPDATE_FIXTURES=1` writes that into the page instead. */
export function expectShown(page, { text }, output) {
  const real = `${output.replace(/ +$/gm, "").trimEnd()}\n`;
  if (!process.env.UPDATE_FIXTURES) return expect(steady(real), `the output in ${page}`).toBe(steady(text));
  if (steady(real) === steady(text)) return;
  const updated = read(REPOSITORY, page).replace(`\n${text}\`\`\``, () => `\n${real}\`\`\``);
  writeFileSync(join(REPOSITORY, page), updated);
}

/** Runs each `$ command` of a `console` block, and compares what it prints with the lines below it. */
export function expectSession(page, block, run) {
  const commands = block.text.match(/(?<=^\$ ).*/gm);
  const session = commands.map((command, at) => {
    const { status, output } = run(command);
    expect(status, `${command}\n${output}`).toBe(at === commands.length - 1 ? exitCodeOf(block) : 0);
    return `$ ${command}\n${output}`;
  });
  expectShown(page, block, session.join(""));
}
