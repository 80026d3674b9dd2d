import { Command, CommanderError, Option } from "commander";
import { TRANSFORMS } from "../../transforms/index.js";
import { errorCode, messageOf, RenestError } from "../errors.js";
import type { CheckFlags } from "./check.js";
import {
  collect,
  examples,
  repeat,
  ruleOption,
  withProjectOptions,
  withRewriteOptions,
  withRootOptions,
  withVerifyOptions,
} from "./options.js";
import { version } from "./report.js";
import { needsRestart, restartUnderCap } from "./restart.js";
import type { RewriteFlags } from "./rewrite.js";
import type { ProjectFlags } from "./session.js";
import { colorsFor, printable, say, wrapped, writeInOrder } from "./terminal.js";
import { addTransformCommand } from "./transform-command.js";
import type { UndoFlags } from "./undo.js";
import type { VerifyFlags } from "./verify.js";

function buildProgram(exit: (code: number) => void): Command {
  const program = new Command("renest")
    .description("Restructure Ruby and Rails namespaces without changing what the code does.")
    .version(version())
    .addHelpText("after", '\nStart with "renest check". For the options, run "renest COMMAND --help".')
    .showHelpAfterError("Run it with --help for the usage.")
    .configureOutput({ outputError: (text, write) => write(text.split("\n").map(printable).join("\n")) })
    .exitOverride();

  withProjectOptions(
    program.command("check").description("Report likely bugs and risky patterns, without changing anything"),
    ["text", "json", "sarif", "github"],
  )
    .argument("[path...]", "report only on these files and folders; the whole project is still read")
    .option("--only <codes>", "report only these kinds of finding, such as model-namespace,extend-self", collect)
    .option("--except <codes>", "leave out these kinds of finding", collect)
    .option(
      "--baseline <file>",
      "hide the known findings that this file lists (default: .renest-baseline.json, if it exists)",
    )
    .option("--no-baseline", "also report the findings that the baseline file lists")
    .option(
      "--write-baseline",
      "save the current findings in the baseline file, so that later runs report only new ones",
    )
    .option("--all", "list every risk; without this, a long list is shown as a count for each folder")
    .option("--strict", "also exit with 1 if a file cannot be read")
    .addHelpText(
      "after",
      "\nExits with 1 if it finds anything.\n" +
        examples("renest check --except compact-definition", "renest check --write-baseline"),
    )
    .action(async (paths: string[], flags: CheckFlags) =>
      exit(await (await import("./check.js")).checkCommand(paths, flags)),
    );

  for (const each of TRANSFORMS) addTransformCommand(program, each, exit);

  const run = program
    .command("run")
    .description(
      "Run a recipe (a file that lists several steps), or a transform (a rewrite that you wrote in TypeScript or JavaScript)",
    )
    .argument("<file>", "a recipe (.yml, .json) or a transform (.ts, .js)")
    .argument("[path...]", "for a transform: rewrite only these files and folders")
    .option("--option <name=value>", "for a transform: pass it this option; can be repeated", repeat)
    .addOption(ruleOption());
  withRewriteOptions(run)
    .addHelpText("after", examples("renest run recipe.yml --dry-run", "renest run ./def-self.ts lib --dry-run"))
    .action(async (file: string, paths: string[], flags: RewriteFlags) =>
      exit(await (await import("./run.js")).runCommand(file, paths, flags)),
    );

  withProjectOptions(
    program.command("explain").description("Show where Ruby looks for each constant on a line, and what it finds"),
  )
    .argument("<position>", "FILE:LINE or FILE:LINE:COLUMN")
    .addHelpText("after", examples("renest explain lib/shop/order.rb:5"))
    .action(async (position: string, flags: ProjectFlags) =>
      exit(await (await import("./explain.js")).explainCommand(position, flags)),
    );

  withVerifyOptions(
    withRootOptions(
      program
        .command("verify")
        .description(
          "Load the project in Ruby as it was before renest's last run and as it is now, and report the differences. Only this command and --verify run your code",
        ),
    ),
  )
    .argument("[command...]", "a command to run on both versions as well, such as your tests; put -- before it")
    .option("--all", "print every difference, not only the first ten of each kind")
    .addHelpText(
      "after",
      examples(
        "renest verify",
        "renest verify -- bin/rails test test/models",
        'renest verify --exec "docker compose run --rm web"',
      ),
    )
    .action(async (command: string[], flags: VerifyFlags) =>
      exit(await (await import("./verify.js")).verifyCommand(command, flags)),
    );

  withRootOptions(program.command("undo").description("Restore the files that renest's last run changed"))
    .addOption(
      new Option("--list", "list the runs that can be undone, without changing anything").conflicts("setAside"),
    )
    .option("--set-aside", "undo even if you have edited the files since; your versions are copied into .renest/ first")
    .addHelpText("after", examples("renest undo --list", "renest undo"))
    .action(async (flags: UndoFlags) => exit((await import("./undo.js")).undoCommand(flags)));

  return program;
}

/** Runs the command line, and gives the exit code. */
export async function main(argv: string[]): Promise<number> {
  if (needsRestart()) return restartUnderCap(argv).catch(failWith);
  let code = 0;
  for (const stream of [process.stdout, process.stderr]) {
    writeInOrder(stream);
    stream.on("error", (error) => {
      // Whoever closed the pipe has read all that they want.
      if (errorCode(error) === "EPIPE") return;
      if (stream === process.stdout) say(`renest: Cannot write the output: ${printable(messageOf(error))}.\n`);
      process.exit(2);
    });
  }
  try {
    await buildProgram((given) => (code = given)).parseAsync(argv, { from: "user" });
    return code;
  } catch (error) {
    return failWith(error);
  }
}

function failWith(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Error && error.name === "Interrupted") {
    say(`Interrupted. ${error.message || "Nothing was written."}\n`);
    return 130;
  }
  const message =
    error instanceof RenestError
      ? error.message
      : `Unexpected error: ${messageOf(error)}. Please report it, with the output of a run under RENEST_DEBUG=1.`;
  say(wrapped(`${colorsFor(process.stderr).red("renest:")} ${printable(message)}`, "", process.stderr));
  if (process.env.RENEST_DEBUG) console.error(error);
  return 2;
}
