import { RenestError } from "../../errors.js";
import { CONSTANT_NAME, isConstantPath, withoutRoot } from "../../ruby/names.js";
import type { FileStore } from "../disk/store.js";
import { readTextFile } from "../reading/source-file.js";
import { CheckedDocument } from "./checked-document.js";
import type { JsonSchema } from "./json-schema.js";

const [USUAL_PATH, OTHER_PATH] = [".renest.yml", ".renest.yaml"];

export type AssumedKind = "class" | "module";

export const FORMS = ["nested", "compact", "keep"] as const;

/** How a rename writes the definitions that it changes: `module A; class B`, `class A::B`, or each as it is. */
export type Form = (typeof FORMS)[number];

/** The contents of `.renest.yml`. */
export interface Config {
  exclude?: string[];
  "autoload-roots"?: (string | { path: string; namespace?: string })[];
  inflections?: {
    acronyms?: string[];
    irregular?: Record<string, string>;
    uncountable?: string[];
    files?: Record<string, string>;
  };
  assume?: Record<string, AssumedKind>;
  form?: Form;
}

export const CONSTANT_SCHEMA: JsonSchema = {
  type: "string",
  pattern: `^(::)?${CONSTANT_NAME}(::${CONSTANT_NAME})*$`,
  description: "Write a constant's name, such as Shop::Cart.",
};
const FORM_SCHEMA: JsonSchema = {
  description:
    "How `rename` and `pluralize` write the definitions that they change: nested (module A; class B), compact (class A::B), or keep each as it is. With compact, `check` accepts compact definitions.",
  enum: [...FORMS],
};
const WORD: JsonSchema = { type: "string", pattern: String.raw`^[\p{L}\p{N}_]+$`, description: "Write one word." };
const FOLDER: JsonSchema = {
  type: "string",
  pattern: String.raw`^(?!/|(.*/)?\.\.(/|$)).+$`,
  description: "Write a folder inside the project, relative to its root.",
};

export const CONFIG_SCHEMA: JsonSchema = {
  description: "Settings for renest, in .renest.yml at the root of a project.",
  type: "object",
  required: ["version"],
  additionalProperties: false,
  properties: {
    version: { enum: [1] },
    exclude: {
      description:
        "Files that renest never changes or reports on, in the syntax of .gitignore. It still reads their constants.",
      type: "array",
      items: { type: "string" },
    },
    "autoload-roots": {
      description: "Folders that Zeitwerk autoloads. List only those that renest does not find by itself.",
      type: "array",
      items: {
        anyOf: [
          FOLDER,
          {
            type: "object",
            required: ["path"],
            additionalProperties: false,
            properties: { path: FOLDER, namespace: CONSTANT_SCHEMA },
          },
        ],
      },
    },
    inflections: {
      description: "Inflection rules to add to those that renest reads from the project's code.",
      type: "object",
      additionalProperties: false,
      properties: {
        acronyms: { type: "array", items: WORD },
        irregular: {
          description: "Maps a singular to its plural, as in `staff: personnel`.",
          type: "object",
          propertyNames: WORD,
          additionalProperties: WORD,
        },
        uncountable: { type: "array", items: WORD },
        files: {
          description: "Maps a file name without .rb to the constant that it defines, as in `html_page: HTMLPage`.",
          type: "object",
          propertyNames: WORD,
          additionalProperties: WORD,
        },
      },
    },
    assume: {
      description: "Says whether a constant that renest cannot find is a class or a module, as in `Widget: class`.",
      type: "object",
      propertyNames: CONSTANT_SCHEMA,
      additionalProperties: { enum: ["class", "module"] },
    },
    form: FORM_SCHEMA,
  },
};

/** The file that holds the project's configuration, or would. */
export function configPath(store: Pick<FileStore, "exists">): string {
  return store.exists(OTHER_PATH) && !store.exists(USUAL_PATH) ? OTHER_PATH : USUAL_PATH;
}

/** Advice that names the configuration, with the name that this project gives it. */
export function withConfigPath(store: FileStore, advice: string): string {
  return advice.replace(USUAL_PATH, configPath(store));
}

export function readConfig(store: FileStore): Config {
  const path = configPath(store);
  if (!store.exists(path)) return {};
  const { text, problem } = readTextFile(store, path);
  if (problem) {
    const remedy = problem.code === "unreadable" ? problem.remedy : "Save it as UTF-8 text.";
    throw new RenestError(`Cannot read ${path}: ${problem.message}. ${remedy}`);
  }
  if (path === USUAL_PATH && store.exists(OTHER_PATH) && readTextFile(store, OTHER_PATH).text !== text)
    throw new RenestError(`${USUAL_PATH} and ${OTHER_PATH} differ. Put all settings in one, and delete the other.`);
  const document = new CheckedDocument(path, text);
  if (document.value() === null) return {};
  document.check(document.root, CONFIG_SCHEMA, "the configuration");
  return document.value() as Config;
}

/** The configuration's assumed kinds, with the caller's on top. */
export function assumedKinds(config: Config, given: Readonly<Record<string, string>> = {}): Map<string, AssumedKind> {
  const assumed = new Map<string, AssumedKind>();
  for (const [name, kind] of Object.entries({ ...config.assume, ...given })) {
    if (!isConstantPath(name) || (kind !== "class" && kind !== "module")) {
      throw new RenestError(
        `Cannot assume "${name}=${kind}". Write a constant and its kind, such as Widget=class or Widget=module.`,
      );
    }
    assumed.set(withoutRoot(name), kind);
  }
  return assumed;
}

/** Reads `Widget=class` and the like. `assumedKinds` checks them. */
export function parseAssumptions(pairs: readonly string[]): Record<string, AssumedKind> {
  return Object.fromEntries(
    pairs.map((pair) => pair.split("=")).map(([name = "", kind = ""]) => [name, kind as AssumedKind]),
  );
}
