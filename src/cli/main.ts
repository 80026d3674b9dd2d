import { Command, CommanderError } from "commander";
import { nest } from "../../transforms/nest.js";
import { pluralize, type PluralizeOptions } from "../../transforms/pluralize.js";
import { rename, type RenameOptions } from "../../transforms/rename.js";
import { errorCode, messageOf, RenestError } from "../errors.js";
import { plan } from "../plan/plan.js";
import type { Transform } from "../plan/transform.js";
import { lazy } from "../support.js";
import { collect, examples, withRenameOptions, withRewriteOptions, withRootOptions } from "./options.js";
import { rewrite, type RewriteFlags } from "./rewrite.js";
import type { ProjectFlags } from "./session.js";
import { colorsFor, printable, say, wrapped } from "./terminal.js";

const manifest = lazy<{ version: string }>("#manifest");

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
    .version(manifest().version)
    .showHelpAfterError("Run it with --help for the usage.")
    .configureOutput({ outputError: (text, write) => write(text.split("\n").map(printable).join("\n")) })
    .exitOverride();

  withRewriteOptions(program.command("nest").description(nest.description))
    .argument("[path...]", "rewrite only these files and folders; the whole project is still read")
    .addHelpText("after", examples("renest nest app/controllers --dry-run"))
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

  withRootOptions(program.command("undo").description("Take back the last applied run"))
    .addHelpText("after", examples("renest undo"))
    .action(async (flags: ProjectFlags) => exit((await import("./undo.js")).undoCommand(flags)));

  return program;
}

/** Runs the command line, and gives the exit code. */
export async function main(argv: string[]): Promise<number> {
  let code = 0;
  for (const stream of [process.stdout, process.stderr]) {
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
