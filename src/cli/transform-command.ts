import { Argument, Option, type Command } from "commander";
import type { BuiltInTransform, Parameter } from "../plan/parameters.js";
import { plan } from "../plan/planner.js";
import { camelCase } from "../support/wording.js";
import { collect, examples, ruleOption, withRewriteOptions } from "./options.js";
import { rewrite, type RewriteFlags } from "./rewrite.js";
import { folderFromRoot } from "./session.js";

/** Adds the command that runs a built-in transform. */
export function addTransformCommand(program: Command, builtIn: BuiltInTransform, exit: (code: number) => void): void {
  const { transform, parameters } = builtIn;
  const command = program.command(transform.name).description(transform.description);
  for (const parameter of parameters) {
    if (parameter.isArgument) command.addArgument(argumentFor(parameter));
    else command.addOption(optionFor(parameter));
  }
  if (builtIn.takesRules) command.addOption(ruleOption());
  withRewriteOptions(command)
    .addHelpText("after", examples(...builtIn.examples.map((rest) => `renest ${transform.name} ${rest}`)))
    .action(async () => exit(await run(builtIn, command)));
}

function argumentFor({ name, placeholder = name, takes, help }: Parameter): Argument {
  return new Argument(takes === "constant" ? `<${placeholder}>` : `[${placeholder}...]`, help);
}

function optionFor({ name, placeholder = name, takes, help, default: usual }: Parameter): Option {
  const option = new Option(takes === "nothing" ? `--${name}` : `--${name} <${placeholder}>`, help).default(usual);
  if (typeof takes !== "string") return option.choices(takes);
  return takes === "constants" || takes === "paths" ? option.argParser(collect) : option;
}

async function run({ transform, parameters }: BuiltInTransform, command: Command): Promise<number> {
  const flags = command.opts<RewriteFlags>();
  const positional = parameters.filter(({ isArgument }) => isArgument);
  const options: Record<string, unknown> = { ...flags };
  for (const [at, { name }] of positional.entries()) options[camelCase(name)] = command.processedArgs[at];
  for (const key of parameters.filter(({ takes }) => takes === "folder").map(({ name }) => camelCase(name)))
    if (typeof options[key] === "string") options[key] = folderFromRoot(flags, options[key]);
  const rules = flags.rule && (await (await import("./run.js")).loadOwnRules(flags.rule));
  return rewrite(flags, (options.paths ?? []) as string[], async (project, paths, choose) =>
    choose(await plan<object>(project, transform, { ...options, paths }, { rules })),
  );
}
