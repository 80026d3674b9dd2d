import type * as Yaml from "yaml";
import { RenestError } from "../../errors.js";
import { LineIndex } from "../../ruby/text/lines.js";
import { didYouMean } from "../../support/nearest-word.js";
import { yaml } from "../../support/yaml.js";
import { withLatin1 } from "../reading/encoding.js";
import { mergeConflictIn } from "../reading/source-file.js";
import type { JsonSchema } from "./json-schema.js";

const TYPE_NAMES = {
  object: "a mapping",
  array: "a list",
  string: "text",
  boolean: "true or false",
  integer: "a whole number",
};

/** A YAML or JSON file that is checked against a schema, with errors that give the line. */
export class CheckedDocument {
  readonly root: unknown;
  private readonly document: Yaml.Document;
  private readonly text: string;

  constructor(
    private readonly path: string,
    text: string,
  ) {
    // YAML forbids tabs for indentation, but editors put them there.
    this.text = withLatin1(text).replace(/^[ \t]+/gm, (indent) => indent.replaceAll("\t", "  "));
    const documents = yaml().parseAllDocuments(this.text, { prettyErrors: false, logLevel: "silent" });
    const [error] = documents.flatMap(({ errors }) => errors);
    const conflict = error && mergeConflictIn(this.text);
    if (conflict) throw this.errorAt(conflict.offset, `${conflict.message}. ${conflict.remedy}`);
    if (error) throw this.errorAt(error.pos[0], `this is not valid YAML (${error.message}). Fix the syntax.`);
    const [first, second] = documents.filter(({ contents }) => !yaml().isScalar(contents) || contents.value !== null);
    if (second) throw this.errorAt(second.range[0], "a second YAML document starts here. Take out the `---`.");
    this.document = first ?? new (yaml().Document)(null);
    this.root = this.document.contents;
  }

  value(node: unknown = this.root): unknown {
    try {
      return yaml().isNode(node) ? node.toJS(this.document) : node;
    } catch {
      throw this.error(node, "its aliases cannot be expanded. Write the values out.");
    }
  }

  error(node: unknown, message: string): RenestError {
    return this.errorAt((yaml().isNode(node) && node.range?.[0]) || 0, message);
  }

  check(given: unknown, schema: JsonSchema, name: string): void {
    const node = yaml().isAlias(given) ? given.resolve(this.document) : given;
    const value = yaml().isScalar(node) ? node.value : node;
    const type = yaml().isMap(node)
      ? "object"
      : yaml().isSeq(node)
        ? "array"
        : Number.isInteger(value)
          ? "integer"
          : typeof value;
    const choices = schema.anyOf ?? [schema];
    const rule = choices.find((choice) => choice.type === undefined || (choice.type === type && value !== null));
    if (!rule)
      throw this.error(
        node,
        `${name} must be ${choices.map((choice) => TYPE_NAMES[choice.type ?? "string"]).join(" or ")}.`,
      );
    if (rule.enum && !rule.enum.includes(value as string)) {
      const words = rule.enum.map(String);
      const advice =
        type === "string" && typeof rule.enum[0] === "string"
          ? `${didYouMean(String(value), words)}Write ${words.join(" or ")}.`
          : `Write ${words.join(" or ")}${type === "string" ? " without quotes" : ", or upgrade renest"}.`;
      throw this.error(node, `${name} cannot be ${JSON.stringify(this.value(node))}. ${advice}`);
    }
    if (rule.pattern && !new RegExp(rule.pattern, "u").test(String(value))) {
      throw this.error(node, `${JSON.stringify(value)} is not valid in ${name}. ${rule.description ?? ""}`.trim());
    }
    if (yaml().isSeq(node)) for (const item of node.items) this.check(item, rule.items ?? {}, `each entry of ${name}`);
    if (yaml().isMap(node)) this.checkMapping(node, rule, name);
  }

  private checkMapping(node: Yaml.YAMLMap, schema: JsonSchema, name: string): void {
    const properties = new Map(Object.entries(schema.properties ?? {}));
    for (const pair of node.items) {
      const key = String(this.value(pair.key));
      const rule = properties.get(key) ?? schema.additionalProperties ?? true;
      if (rule === false) {
        const advice = `${didYouMean(key, properties.keys())}The keys are ${[...properties.keys()].join(", ")}.`;
        throw this.error(pair.key, `${name} has no key ${JSON.stringify(key)}. ${advice}`);
      }
      if (schema.propertyNames) this.check(pair.key, schema.propertyNames, name);
      if (rule !== true) this.check(pair.value, rule, `"${key}"`);
    }
    const missing = schema.required?.find((key) => !node.has(key));
    if (missing) {
      const only = properties.get(missing)?.enum;
      throw this.error(
        node,
        `${name} needs the key "${missing}". Add ${only?.length === 1 ? `"${missing}: ${only[0]}"` : "it"}.`,
      );
    }
  }

  private errorAt(offset: number, message: string): RenestError {
    return new RenestError(`${this.path}:${new LineIndex(this.text).position(offset).line}: ${message}`);
  }
}
