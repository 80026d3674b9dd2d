import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { TRANSFORMS } from "../../transforms/index.js";
import { ioError, RenestError } from "../errors.js";
import type { BuiltInTransform } from "../plan/parameters.js";
import type { PlanSettings } from "../plan/planner.js";
import type { Transform } from "../plan/transform.js";
import { CheckedDocument } from "../project/config/checked-document.js";
import { parseAssumptions, type AssumedKind } from "../project/config/config.js";
import { textFileOf } from "../project/reading/source-file.js";
import type { RenameRule } from "../rules/rule.js";
import { didYouMean } from "../support/nearest-word.js";
import { camelCase } from "../support/wording.js";
import { yaml } from "../support/yaml.js";
import { loadRules, loadTransform } from "./load-plugins.js";
import { CODE_FILE, OWN_STEP_SCHEMA, recipeSchema, stepSchema } from "./recipe-schema.js";

/** One transform with its options. */
export interface Step {
  transform: Transform<object>;
  options?: Record<string, unknown>;
  /** The kinds of constants that renest cannot see, from this step on. */
  assume?: Readonly<Record<string, AssumedKind>>;
  /** Whether a skip in this step counts as a failure of the run. */
  strict?: boolean;
  /** The user's own rules for what this step renames. */
  rules?: PlanSettings["rules"];
}

const BUILT_IN = new Map(TRANSFORMS.map((each) => [each.transform.name, each]));

/** A step as the recipe has it. */
interface WrittenStep {
  name: string;
  nameNode: unknown;
  options: Record<string, unknown>;
}

/** Reads and checks a recipe in YAML or JSON, and loads the user's transforms and rules that it names. */
export async function loadRecipe(path: string): Promise<Step[]> {
  const document = new CheckedDocument(path, readRecipe(path));
  document.check(
    document.root,
    recipeSchema({ type: "object", required: ["transform"], properties: { transform: { type: "string" } } }),
    "the recipe",
  );
  // All of it is checked before any of the user's code runs.
  const written = entriesOf(document, "steps").map((node) => checkedStep(document, node));
  const load = <T>(loader: (path: string) => Promise<T>, node: unknown): Promise<T> =>
    loader(resolve(dirname(path), String(document.value(node)))).catch((error: unknown) => {
      throw error instanceof RenestError ? document.error(node, error.message) : error;
    });

  const rules: RenameRule<string>[] = [];
  for (const node of entriesOf(document, "rules")) rules.push(...(await load(loadRules, node)));
  const steps: Step[] = [];
  for (const {
    name,
    nameNode,
    options: { assume, strict, ...options },
  } of written) {
    const builtIn = BUILT_IN.get(name);
    steps.push({
      transform: builtIn?.transform ?? (await load(loadTransform, nameNode)),
      options: optionsFor(builtIn, options),
      assume:
        typeof assume === "string" || Array.isArray(assume)
          ? parseAssumptions([assume as string].flat())
          : (assume as Step["assume"]),
      strict: strict === true,
      ...(rules.length > 0 && { rules }),
    });
  }
  return steps;
}

/** The nodes under a top-level key, which may hold one or a list. */
function entriesOf({ root }: CheckedDocument, key: string): unknown[] {
  const node: unknown = yaml().isMap(root) ? root.get(key, true) : undefined;
  return yaml().isSeq(node) ? node.items : node ? [node] : [];
}

function checkedStep(document: CheckedDocument, node: unknown): WrittenStep {
  const { transform: name, ...options } = document.value(node) as { transform: string } & Record<string, unknown>;
  const builtIn = BUILT_IN.get(name);
  const nameNode = yaml().isMap(node) ? node.get("transform", true) : name;
  if (!builtIn && !CODE_FILE.test(name)) {
    const advice = `${didYouMean(name, BUILT_IN.keys())}The built-in ones are ${[...BUILT_IN.keys()].join(", ")}. Give one of your own as a path, such as ./my-transform.ts.`;
    throw document.error(nameNode, `there is no transform "${name}". ${advice}`);
  }
  document.check(node, builtIn ? stepSchema(builtIn) : OWN_STEP_SCHEMA, `the ${name} step`);
  return { name, nameNode, options };
}

/** A list may be written as its one entry. A user's transform gets its keys as they are written. */
function optionsFor(builtIn: BuiltInTransform | undefined, written: Record<string, unknown>): Record<string, unknown> {
  const entries = Object.entries(written).map(([key, value]): [string, unknown] => {
    const isList =
      key === "paths" || builtIn?.parameters.some(({ name, takes }) => name === key && takes === "constants");
    return [builtIn ? camelCase(key) : key, isList ? [value].flat() : value];
  });
  return Object.fromEntries(entries);
}

function readRecipe(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw ioError("read the recipe", path, error);
  }
  // Windows PowerShell saves UTF-16 by default, and YAML allows it.
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString("utf16le", 2);
  const { text, problem } = textFileOf(path, bytes);
  if (problem) throw new RenestError(`Cannot read the recipe ${path}: ${problem.message}. Save it as UTF-8 text.`);
  return text;
}
