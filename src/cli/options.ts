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
    .option(
      "--root <dir>",
      "the project's folder (default: the nearest folder upwards with a Gemfile, a gemspec or .git)",
    )
    .addOption(new Option("--format <format>", "how to print the result").choices(formats).default("text"));
}

export function withProjectOptions(command: Command, formats?: string[]): Command {
  return withRootOptions(command, formats)
    .option(
      "--assume <name=kind>",
      "say whether a constant that renest cannot find is a class or a module, as in Widget=class",
      collect,
    )
    .option("--no-cache", "do not use the cache of parsed files")
    .option("--workers <count>", "the number of threads that parse files", count);
}

function seconds(value: string): number {
  if (!(Number(value) > 0 && Number(value) <= 1e6)) throw new InvalidArgumentError("Give a number of seconds.");
  return Number(value);
}

export function withVerifyOptions(command: Command): Command {
  return command
    .option("--exec <prefix>", 'put this before each Ruby command, as in "docker compose run --rm web"')
    .option("--require <file>", "also load this file, for code that the app or gem does not load by itself", repeat)
    .option(
      "--timeout <seconds>",
      "stop verifying after this long (default: 600, or 3600 when verify is given a command)",
      seconds,
    );
}

/** Adds the options of every command that rewrites. `--help` lists them in groups, below the command's own. */
export function withRewriteOptions(command: Command): Command {
  const writing = (flag: string, help: string): Option => new Option(flag, help).conflicts(["dryRun", "check"]);
  command
    .optionsGroup("Applying the changes (on a terminal, renest shows each one and asks):")
    .option("--dry-run", "print a patch and write nothing (the default without a terminal)")
    .addOption(writing("--write", "apply every change without asking"))
    .addOption(writing("--commit", "apply, and make two git commits: first the file moves, then the edits"))
    .addOption(writing("--verify", "apply, and then run `renest verify`, which runs your code"));
  withVerifyOptions(command.optionsGroup("With --verify:"))
    .optionsGroup("Exit code:")
    .option("--check", "do a dry run, and exit with 1 if anything would change")
    .option("--strict", "exit with 1 if renest had to skip anything")
    .addOption(
      new Option(
        "--fail-on <level>",
        "exit with 1 if there is a note of this level or a more serious one: act (you must edit something), deploy (plan the deploy) or maybe (renest could not tell)",
      ).choices(LEVELS),
    );
  return withProjectOptions(command.optionsGroup("Input and output:"), ["text", "json", "html"]).option(
    "--all",
    "print every `maybe` note, not only the ten most likely to matter",
  );
}

export function ruleOption(): Option {
  return new Option(
    "--rule <file>",
    "load a rule (.ts, .js): your own code that makes further edits for each renamed constant",
  ).argParser(repeat);
}

export function examples(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
