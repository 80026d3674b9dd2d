import { InvalidArgumentError, Option, type Command } from "commander";
import { FORMS } from "../project/config/config.js";

/** Lets an option be repeated, or given a list with commas. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...value.split(",").map((each) => each.trim())];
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

export function withRewriteOptions(command: Command): Command {
  return withProjectOptions(
    command
      .addOption(new Option("--write", "apply every change without asking").conflicts(["dryRun", "check"]))
      .option("--dry-run", "print a patch and write nothing (the default without a terminal)")
      .option("--check", "a dry run that exits with 1 if anything would change")
      .option("--strict", "exit with 1 if anything is skipped"),
  );
}

export function withRenameOptions(command: Command): Command {
  return withRewriteOptions(command)
    .option("--keep-stored-names", "leave the class names in database rows as they are, and write no migration")
    .option("--aliases", "keep the old names loading, for a deploy in two steps")
    .addOption(
      new Option(
        "--form <form>",
        "how to write the definitions that change (default: nested, or compact if .rubocop.yml enforces that)",
      ).choices(FORMS),
    );
}

export function examples(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
