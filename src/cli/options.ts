import { InvalidArgumentError, Option, type Command } from "commander";
import { LEVELS } from "../notes.js";

/** Lets an option be repeated, or given a list with commas. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...value.split(",").map((each) => each.trim())];
}

/** Lets an option be repeated whose values may have commas in them. */
export function repeat(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function count(value: string): number {
  if (!/^\d{1,2}$/.test(value)) throw new InvalidArgumentError("Give a whole number from 1 to 99.");
  return Math.max(1, Number(value));
}

export function withRootOptions(command: Command, formats: string[] = ["text", "json"]): Command {
  return command
    .option("--root <dir>", "the project's folder (default: the nearest with a Gemfile, a gemspec or .git)")
    .addOption(new Option("--format <format>", "how to print the result").choices(formats).default("text"));
}

export function withProjectOptions(command: Command, formats?: string[]): Command {
  return withRootOptions(command, formats)
    .option("--assume <name=kind>", "say that a constant renest cannot see is a class or a module", collect)
    .option("--no-cache", "neither read nor write the cache of parsed files")
    .option("--workers <count>", "how many threads parse", count);
}

function seconds(value: string): number {
  if (!(Number(value) > 0 && Number(value) <= 1e6)) throw new InvalidArgumentError("Give a number of seconds.");
  return Number(value);
}

export function withVerifyOptions(command: Command): Command {
  return command
    .option("--exec <prefix>", 'verify: put this before each Ruby command, as in "docker compose run --rm web"')
    .option("--require <file>", "verify: load this file of the project, for code that is no gem or Rails app", repeat)
    .option("--timeout <seconds>", "verify: stop after this long (default: 600, or 3600 with a command)", seconds);
}

export function withRewriteOptions(command: Command): Command {
  return withProjectOptions(
    withVerifyOptions(command)
      .addOption(
        new Option("--verify", "apply, and then run the project's code to compare it").conflicts(["dryRun", "check"]),
      )
      .addOption(new Option("--write", "apply every change without asking").conflicts(["dryRun", "check"]))
      .addOption(
        new Option("--commit", "apply, and make two git commits: first the moves, then the edits").conflicts([
          "dryRun",
          "check",
        ]),
      )
      .option("--dry-run", "print a patch and write nothing (the default without a terminal)")
      .option("--check", "a dry run that exits with 1 if anything would change")
      .option("--strict", "exit with 1 if anything is skipped")
      .addOption(
        new Option("--fail-on <level>", "exit with 1 if there is a thing to review of this level or above").choices(
          LEVELS,
        ),
      )
      .option("--all", "print every `maybe` note, not only the likeliest ten"),
    ["text", "json", "html"],
  );
}

export function ruleOption(): Option {
  return new Option("--rule <file>", "run a rule of your own (.ts, .js) on each rename").argParser(repeat);
}

export function examples(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
