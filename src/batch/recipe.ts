import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { extendSelf } from "../../transforms/extend-self.js";
import { nest } from "../../transforms/nest.js";
import { pluralize } from "../../transforms/pluralize.js";
import { rename } from "../../transforms/rename.js";
import { ioError, RenestError } from "../errors.js";
import type { Transform } from "../plan/transform.js";
import { CheckedDocument } from "../project/config/checked-document.js";
import { parseAssumptions, type AssumedKind } from "../project/config/config.js";
import { textFileOf } from "../project/reading/source-file.js";
import { nearest } from "../support/nearest-word.js";
import { yaml } from "../support/yaml.js";
import { loadTransform } from "./load-transform.js";
import { OWN_STEP_SCHEMA, recipeSchema, STEP_SCHEMAS, TRANSFORM_FILE } from "./recipe-schema.js";

/** One transform with its options. */
export interface Step {
  transform: Transform<object>;
  options?: Record<string, unknown>;
  /** The kinds of constants that renest cannot see, from this step on. */
  assume?: Readonly<Record<string, AssumedKind>>;
  /** Whether a skip in this step counts as a failure of the run. */
  strict?: boolean;
}

const BUILT_IN = new Map(
  [nest, extendSelf, rename, pluralize].map((transform) => [transform.name, transform as Transform<object>]),
);
const LISTS = new Set(["paths", "models", "only", "except"]);

/** Reads and checks a recipe in YAML or JSON, and loads the user's transforms that it names. */
export async function loadRecipe(path: string): Promise<Step[]> {
  const document = new CheckedDocument(path, readRecipe(path));
  document.check(
    document.root,
    recipeSchema({ type: "object", required: ["transform"], properties: { transform: { type: "string" } } }),
    "the recipe",
  );
  const list = yaml().isMap(document.root) ? document.root.get("steps") : undefined;
  const nodes = yaml().isSeq(list) ? list.items : [];
  const written = nodes.map((node) => {
    const { transform: name, ...options } = document.value(node) as { transform: string } & Record<string, unknown>;
    const schema = TRANSFORM_FILE.test(name) ? OWN_STEP_SCHEMA : STEP_SCHEMAS.get(name);
    const nameNode = yaml().isMap(node) ? node.get("transform", true) : node;
    if (!schema)
      throw document.error(
        nameNode,
        `there is no transform "${name}". Did you mean "${nearest(name, BUILT_IN.keys())}"? Give one of your own as a path, such as ./my-transform.ts.`,
      );
    document.check(node, schema, `the ${name} step`);
    return { name, options, nameNode };
  });

  const steps: Step[] = [];
  for (const {
    name,
    options: { assume, strict, ...options },
    nameNode,
  } of written) {
    const builtIn = BUILT_IN.get(name);
    const transform =
      builtIn ??
      (await loadTransform(resolve(dirname(path), name)).catch((error: unknown) => {
        throw error instanceof RenestError ? document.error(nameNode, error.message) : error;
      }));
    const entries = Object.entries(options).map(([key, value]): [string, unknown] => [
      builtIn ? key.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()) : key,
      LISTS.has(key) && (builtIn || key === "paths") ? [value].flat() : value,
    ]);
    const kinds =
      typeof assume === "string" || Array.isArray(assume)
        ? parseAssumptions([assume as string].flat())
        : (assume as Step["assume"]);
    steps.push({ transform, options: Object.fromEntries(entries), assume: kinds, strict: strict === true });
  }
  return steps;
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
