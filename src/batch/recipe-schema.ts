import { TRANSFORMS } from "../../transforms/index.js";
import type { BuiltInTransform, Parameter } from "../plan/parameters.js";
import { CONFIG_SCHEMA, CONSTANT_SCHEMA } from "../project/config/config.js";
import type { JsonSchema } from "../project/config/json-schema.js";

const flag = (description: string): JsonSchema => ({ description, type: "boolean" });
const oneOrMany = (description: string, item: JsonSchema): JsonSchema => ({
  description,
  anyOf: [item, { type: "array", items: item }],
});

const PATH: JsonSchema = {
  type: "string",
  pattern: String.raw`^(?!/|(.*/)?\.\.(/|$)).+$`,
  description: "Write a path inside the project, relative to its root.",
};
const PATHS = oneOrMany("Rewrite only these files and folders.", PATH);
const ASSUMPTION: JsonSchema = {
  type: "string",
  pattern: "^[^=]+=(class|module)$",
  description: "Write it like Widget=class.",
};
const EVERY_STEP: Record<string, JsonSchema> = {
  assume: {
    description: "Says whether a constant that renest cannot find is a class or a module, as in `Widget: class`.",
    anyOf: [CONFIG_SCHEMA.properties?.assume ?? {}, ASSUMPTION, { type: "array", items: ASSUMPTION }],
  },
  strict: flag("Exit with 1 if this step skips anything."),
};

function parameterSchema({ takes, help }: Parameter): JsonSchema {
  const description = `${help.replace(/^./, (letter) => letter.toUpperCase())}.`;
  if (typeof takes !== "string") return { description, enum: takes };
  if (takes === "nothing") return flag(description);
  if (takes === "folder") return PATH;
  // Its description is the advice that a wrong name gets.
  if (takes === "constant") return CONSTANT_SCHEMA;
  return oneOrMany(description, takes === "paths" ? PATH : CONSTANT_SCHEMA);
}

export function stepSchema({ transform, parameters }: BuiltInTransform): JsonSchema {
  const required = parameters.filter(({ isArgument, takes }) => isArgument && takes === "constant");
  return {
    type: "object",
    required: ["transform", ...required.map(({ name }) => name)],
    additionalProperties: false,
    properties: {
      transform: { enum: [transform.name] },
      ...Object.fromEntries(parameters.map((parameter) => [parameter.name, parameterSchema(parameter)])),
      ...EVERY_STEP,
    },
  };
}

export const CODE_FILE = /\.[cm]?[jt]s$/;

export const OWN_STEP_SCHEMA: JsonSchema = {
  description:
    "A step that runs a transform of your own. `transform` is the path of its file, and any key that renest does not know is passed to it as an option.",
  type: "object",
  required: ["transform"],
  properties: { transform: { type: "string", pattern: CODE_FILE.source }, paths: PATHS, ...EVERY_STEP },
};

const RULES = oneOrMany(
  "Files with rules of your own, which make further edits in every step that renames. Paths are relative to the recipe.",
  {
    type: "string",
    pattern: CODE_FILE.source,
    description: "Give the path of a .ts or .js file.",
  },
);

export function recipeSchema(steps: JsonSchema): JsonSchema {
  return {
    description: "A list of steps for `renest run`.",
    type: "object",
    required: ["version", "steps"],
    additionalProperties: false,
    properties: {
      $schema: { type: "string" },
      version: { enum: [1] },
      rules: RULES,
      steps: { type: "array", items: steps },
    },
  };
}

/** What editors get: the JSON Schema of each file that users write, by its file name. */
export const JSON_SCHEMAS = {
  "recipe.schema.json": recipeSchema({ anyOf: [...TRANSFORMS.map(stepSchema), OWN_STEP_SCHEMA] }),
  "config.schema.json": CONFIG_SCHEMA,
};
