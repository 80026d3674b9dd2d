import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bundlerEnvironment } from "./support/bundles.js";
import { blocksOf, expectSession, expectShown, readerEnvironment, runScript } from "./support/docs.js";
import { folderWith, read, REPOSITORY } from "./support/files.js";
import { BOOTED_RAILS } from "./support/ruby.js";
import { hasTerminal, onTerminal } from "./support/terminal.js";

const PAGE = "docs/tutorial.md";
const RAILS = /"rails", "~> (\d+\.\d+)/.exec(read(REPOSITORY, "examples/depot/Gemfile"))[1];
const canBoot = BOOTED_RAILS.includes(RAILS);
/** The lines that are left out without Rails. Only a migration that has run leaves a schema to commit. */
const NEEDS_RAILS = /^(\$ )?(bundle|bin\/rails|renest verify|git commit .*schema).*\n/gm;

/** The example's own Gemfile is resolved against the gems of the tests, and nothing is downloaded. */
const OFFLINE = 'bundle() { command bundle "$@" --local; }\n';

/** Presses the keys that the page tells the reader to press, and gives the screens that it shows. */
async function review(root, command, env) {
  const screens = [];
  const keep = (rows) => {
    const text = rows.join("\n").replace(/ +$/gm, "");
    screens.push(text.replace(/\n{3,}/g, "\n\n").replace(/^\n+/, ""));
  };
  const steps = [
    ["Which module", "\r", keep],
    ["1 of 2", "\x1b[C", keep],
    ["1/", "y", keep],
    ["2 of 2", "y"],
  ];
  const { status, text } = await onTerminal(root, command.trim().replace("renest ", ""), steps, env);
  expect(status, text).toBe(0);
  return screens;
}

test.skipIf(!hasTerminal)("the tutorial works as typed, and shows the real output", { timeout: 300_000 }, async () => {
  const work = folderWith();
  const [clone, root] = [join(work, "renest"), join(work, "depot")];
  cpSync(join(REPOSITORY, "examples/depot"), join(clone, "examples/depot"), { recursive: true });
  const env = readerEnvironment(work, canBoot ? bundlerEnvironment(RAILS) : process.env);
  delete env.BUNDLE_GEMFILE;

  let screens = [];
  for (const [at, block] of blocksOf(PAGE).entries()) {
    const [language, role] = block.info;
    const text = canBoot ? block.text : block.text.replace(NEEDS_RAILS, "");
    if (role === "terminal") screens = await review(root, text, env);
    else if (role === "screen") expectShown(PAGE, block, screens.shift());
    else if (role?.includes("/")) expectShown(PAGE, block, read(root, role));
    else if (language === "console") {
      if (text === block.text) expectSession(PAGE, block, (command) => runScript(command, root, env));
    } else {
      expect(language).toBe("sh");
      const { status, output } = runScript(OFFLINE + text, at === 0 ? clone : root, env);
      expect(status, output).toBe(0);
    }
  }
  expect(screens).toEqual([]);
  expect(runScript("git status --porcelain", root, env).output).toBe("");
});
