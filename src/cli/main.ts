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
    .showHelpAfterError("Run it with --help for the usage.")
    .configureOutput({ outputError: (text, write) => write(text.split("\n").map(printable).join("\n")) })
    .exitOverride();

  withProjectOptions(
    program.command("check").description("Report likely bugs and risky patterns, and change nothing"),
    ["text", "json", "sarif", "github"],
  )
    .argument("[path...]", "report only on these files and folders; the whole project is still read")
    .option("--only <codes>", "report only these codes", collect)
    .option("--except <codes>", "leave out these codes", collect)
    .option("--baseline <file>", "leave out the findings in this file (default: .renest-baseline.json, if there)")
    .option("--no-baseline", "report what the baseline holds too")
    .option("--write-baseline", "put today's findings into the baseline")
    .option("--all", "list every risk, where many would be counted by folder")
    .option("--strict", "exit with 1 if a file cannot be read")
    .addHelpText("after", examples("renest check --except compact-definition", "renest check --write-baseline"))
    .action(async (paths: string[], flags: CheckFlags) =>
      exit(await (await import("./check.js")).checkCommand(paths, flags)),
    );

  for (const each of TRANSFORMS) addTransformCommand(program, each, exit);

  withRewriteOptions(program.command("run").description("Run a recipe, or a transform of your own"))
    .argument("<file>", "a recipe (.yml, .json) or a transform (.ts, .js)")
    .argument("[path...]", "for a transform: rewrite only these files and folders")
    .option("--option <name=value>", "for a transform: an option to give it", repeat)
    .addOption(ruleOption())
    .addHelpText("after", examples("renest run recipe.yml --dry-run", "renest run ./def-self.ts lib --dry-run"))
    .action(async (file: string, paths: string[], flags: RewriteFlags) =>
      exit(await (await import("./run.js")).runCommand(file, paths, flags)),
    );

  withProjectOptions(program.command("explain").description("Show how Ruby looks up the constants at a place"))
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
          "Run the project's code before and after the last run, and compare. Only this and --verify run your code",
        ),
    ),
  )
    .argument("[command...]", "after --, a command to run on both versions too, such as your tests")
    .option("--all", "print every difference, not only the first of each kind")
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

  withRootOptions(program.command("undo").description("Take back the last applied run"))
    .addOption(new Option("--list", "show the runs that can be taken back, and change nothing").conflicts("setAside"))
    .option("--set-aside", "copy the files that were edited after the run into .renest/, then take the run back")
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
