import { CONFIG_SCHEMA, CONSTANT_SCHEMA, FORM_SCHEMA } from "../project/config/config.js";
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
    description: "The kinds of constants that renest cannot see.",
    anyOf: [CONFIG_SCHEMA.properties?.assume ?? {}, ASSUMPTION, { type: "array", items: ASSUMPTION }],
  },
  strict: flag("Exit with 1 if this step skips anything."),
};
const RENAMING: Record<string, JsonSchema> = {
  "keep-stored-names": flag("Leave the class names in database rows as they are."),
  aliases: flag("Keep the old names loading."),
  form: FORM_SCHEMA,
};

function step(name: string, properties: Record<string, JsonSchema>, required: string[] = []): [string, JsonSchema] {
  const all = { transform: { enum: [name] }, ...properties, ...EVERY_STEP };
  return [name, { type: "object", required: ["transform", ...required], additionalProperties: false, properties: all }];
}

/** The form of each built-in step, by its transform's name. */
export const STEP_SCHEMAS = new Map([
  step("nest", { paths: PATHS }),
  step("extend-self", { paths: PATHS, style: { enum: ["class-self", "def-self", "module-function"] } }),
  step("rename", { from: CONSTANT_SCHEMA, to: CONSTANT_SCHEMA, ...RENAMING }, ["from", "to"]),
  step("pluralize", {
    models: oneOrMany("Pluralize only the namespaces of these models.", CONSTANT_SCHEMA),
    to: CONSTANT_SCHEMA,
    only: oneOrMany("Move only these members.", CONSTANT_SCHEMA),
    except: oneOrMany("Leave these members where they are.", CONSTANT_SCHEMA),
    "any-class": flag("Take every class that is used as a namespace."),
    ...RENAMING,
  }),
]);

export const TRANSFORM_FILE = /\.[cm]?[jt]s$/;

export const OWN_STEP_SCHEMA: JsonSchema = {
  description: "Your own transform. Every other key is passed to it as an option.",
  type: "object",
  required: ["transform"],
  properties: { transform: { type: "string", pattern: TRANSFORM_FILE.source }, paths: PATHS, ...EVERY_STEP },
};

export function recipeSchema(steps: JsonSchema): JsonSchema {
  return {
    description: "A list of steps for `renest run`.",
    type: "object",
    required: ["version", "steps"],
    additionalProperties: false,
    properties: { $schema: { type: "string" }, version: { enum: [1] }, steps: { type: "array", items: steps } },
  };
}

/** What editors get: the JSON Schema of each file that users write, by its file name. */
export const JSON_SCHEMAS = {
  "recipe.schema.json": recipeSchema({ anyOf: [...STEP_SCHEMAS.values(), OWN_STEP_SCHEMA] }),
  "config.schema.json": CONFIG_SCHEMA,
};
