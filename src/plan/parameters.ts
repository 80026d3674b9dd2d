import type { Transform } from "./transform.js";

/** One thing that a built-in transform can be told, described once for the command line, recipes and their schema. */
export interface Parameter {
  /** The flag without its dashes, and the key in a recipe. The transform gets it in camel case. */
  name: string;
  help: string;
  /** A list of words stands for a choice of one of them. */
  takes: "nothing" | "constant" | "constants" | "paths" | "folder" | readonly string[];
  /** What `--help` calls its value, if not by the parameter's name. */
  placeholder?: string;
  /** Whether the command takes it by position and not as a flag. A single constant is then required. */
  isArgument?: boolean;
  default?: string;
}

/** A transform that has a command, and a name in recipes. */
export interface BuiltInTransform {
  transform: Transform<object>;
  parameters: readonly Parameter[];
  /** Whether it renames constants, so that users can give it rules. */
  takesRules?: boolean;
  /** The arguments of the commands that `--help` shows. */
  examples: readonly string[];
}
