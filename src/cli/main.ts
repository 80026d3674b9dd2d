import { Command, CommanderError, Option } from "commander";
import { extendSelf, type ExtendSelfOptions } from "../../transforms/extend-self.js";
import { nest } from "../../transforms/nest.js";
import { pluralize, type PluralizeOptions } from "../../transforms/pluralize.js";
import { rename, type RenameOptions } from "../../transforms/rename.js";
import { errorCode, messageOf, RenestError } from "../errors.js";
import { plan } from "../plan/planner.js";
import type { Transform } from "../plan/transform.js";
import type { CheckFlags } from "./check.js";
import {
  collect,
  examples,
  withProjectOptions,
  withRenameOptions,
  withRewriteOptions,
  withRootOptions,
} from "./options.js";
import { version } from "./report.js";
import { rewrite, type RewriteFlags } from "./rewrite.js";
import type { ProjectFlags } from "./session.js";
import { colorsFor, printable, say, wrapped, writeInOrder } from "./terminal.js";

function runTransform<Options extends object>(
  transform: Transform<Options>,
  options: NoInfer<Options>,
  flags: RewriteFlags,
  given: string[] = [],
): Promise<number> {
  return rewrite(flags, given, async (project, paths, choose) =>
    choose(await plan<object>(project, transform, { ...options, paths })),
  );
}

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
    .option("--strict", "exit with 1 if a file cannot be read")
    .addHelpText("after", examples("renest check --except compact-definition", "renest check --write-baseline"))
    .action(async (paths: string[], flags: CheckFlags) =>
      exit(await (await import("./check.js")).checkCommand(paths, flags)),
    );

  withRewriteOptions(program.command("nest").description(nest.description))
    .argument("[path...]", "rewrite only these files and folders; the whole project is still read")
    .addHelpText("after", examples("renest nest lib --dry-run"))
    .action(async (paths: string[], flags: RewriteFlags) => exit(await runTransform(nest, {}, flags, paths)));

  withRenameOptions(program.command("pluralize").description(pluralize.description))
    .argument("[model...]", "pluralize only the namespaces of these models")
    .option("--to <name>", "the new namespace, for one model")
    .option("--only <members>", "move only these members", collect)
    .option("--except <members>", "leave these members where they are", collect)
    .option("--any-class", "take every class that is used as a namespace, not only models")
    .addHelpText(
      "after",
      examples("renest pluralize Staff --dry-run", "renest pluralize News --to Bulletins --dry-run"),
    )
    .action(async (models: string[], flags: RewriteFlags & PluralizeOptions) =>
      exit(await runTransform<PluralizeOptions>(pluralize, { ...flags, models }, flags)),
    );

  withRenameOptions(program.command("rename").description(rename.description))
    .argument("<old>", "the constant's full name")
    .argument("<new>", "its new full name")
    .addHelpText("after", examples("renest rename Shop::Order Sales::Order --dry-run"))
    .action(async (from: string, to: string, flags: RewriteFlags) =>
      exit(await runTransform<RenameOptions>(rename, { ...flags, from, to }, flags)),
    );

  withRewriteOptions(program.command("extend-self").description(extendSelf.description))
    .argument("[path...]", "rewrite only the modules that extend themselves in these files and folders")
    .addOption(
      new Option("--style <style>", "how to write the methods")
        .choices(["class-self", "def-self", "module-function"])
        .default("class-self"),
    )
    .addHelpText("after", examples("renest extend-self lib --style def-self --dry-run"))
    .action(async (paths: string[], flags: RewriteFlags & ExtendSelfOptions) =>
      exit(await runTransform(extendSelf, flags, flags, paths)),
    );

  withRewriteOptions(program.command("run").description("Run a recipe, or a transform of your own"))
    .argument("<file>", "a recipe (.yml, .json) or a transform (.ts, .js)")
    .argument("[path...]", "for a transform: rewrite only these files and folders")
    .option(
      "--option <name=value>",
      "for a transform: an option to give it",
      (pair: string, earlier: string[] = []) => [...earlier, pair],
    )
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

  withRootOptions(program.command("undo").description("Take back the last applied run"))
    .addHelpText("after", examples("renest undo"))
    .action(async (flags: ProjectFlags) => exit((await import("./undo.js")).undoCommand(flags)));

  return program;
}

/** Runs the command line, and gives the exit code. */
export async function main(argv: string[]): Promise<number> {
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
    say("Interrupted. Nothing was written.\n");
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
