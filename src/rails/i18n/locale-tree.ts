import type * as Yaml from "yaml";
import { Splice, type Replacement } from "../../changes/splice.js";
import type { TextFile } from "../../project/reading/source-file.js";
import { indentAt, lineAt, lineStart, nextLineStart } from "../../ruby/text/lines.js";
import type { Span } from "../../ruby/text/spans.js";
import { memoized } from "../../support/memo.js";
import { yaml } from "../../support/yaml.js";
import { withQuotesJoined } from "./loose-quotes.js";

/** A key of a locale file. `path` starts with the locale. */
export interface Entry {
  path: string[];
  key: Span;
  /** Its lines, with the comments above it. */
  lines: Span;
  indent: string;
  children: Entry[];
  parent?: Entry;
  /** Whether its value is a mapping written over lines, to which lines can be added. */
  isBlock: boolean;
}

/** What a YAML text loads as. `unresolved` is a text with an alias whose anchor does not come before it. */
type Values = object | "invalid" | "unresolved";

const PARSE_OPTIONS = { uniqueKeys: false, merge: true, logLevel: "silent" } as const;

/** The keys and values of a locale file. YAML is slow to parse, so this is kept from one round of planning to the next. */
export class LocaleTree {
  /** An edit that `text` has and the file lacks. With it, the last value stays the same when lines come after it. */
  readonly pin: Replacement | undefined;
  readonly text: string;
  readonly isValid: boolean;
  /** The top-level keys. */
  readonly locales: Entry[];
  /** By the keys of the path, joined with dots. */
  readonly byPath = new Map<string, Entry>();
  readonly values: Values;
  private lastEdited?: { text: string; values: Values };

  private constructor(original: string) {
    this.pin = pinOfLastScalar(original);
    this.text = this.pin ? new Splice(original, [this.pin]).text : original;
    const document = parsed(this.text);
    this.isValid = document.errors.length === 0;
    this.locales = this.isValid ? this.entries(document.contents, undefined) : [];
    this.values = valuesOf(document);
  }

  static readonly of = memoized(({ text }: TextFile) => new LocaleTree(text));

  /** What an edited copy of the text loads as. Most rounds come to the same copy as the one before. */
  valuesOfEdited(text: string): Values {
    if (text === this.text) return this.values;
    if (this.lastEdited?.text !== text) this.lastEdited = { text, values: valuesOf(parsed(text)) };
    return this.lastEdited.values;
  }

  private entries(node: unknown, parent: Entry | undefined): Entry[] {
    const { text } = this;
    if (!yaml().isMap(node) || node.flow) return [];
    return (node as Yaml.YAMLMap<Yaml.Scalar, Yaml.Node | null>).items.flatMap(({ key, value }) => {
      const [start, end] = key.range ?? [];
      if (start === undefined || end === undefined) return [];
      const indent = indentAt(text, start);
      let first = lineStart(text, start);
      while (first > 0 && lineAt(text, first - 1).startsWith(`${indent}#`)) first = lineStart(text, first - 1);
      const entry: Entry = {
        path: [...(parent?.path ?? []), String(key.value)],
        key: { start, end },
        lines: { start: first, end: 0 },
        indent,
        children: [],
        parent,
        isBlock: yaml().isMap(value) && !value.flow,
      };
      entry.children = this.entries(value, entry);
      const rangeEnd = Math.max(end, value?.range?.[1] ?? end);
      // The blank lines that end a block scalar may be a part of its value.
      const endsInBlanks = isBlockScalar(value) && /\s\n$|[ \t]$/.test(value.value);
      const valueEnd = endsInBlanks ? rangeEnd - 1 : text.slice(0, rangeEnd).trimEnd().length;
      entry.lines.end = entry.children.at(-1)?.lines.end ?? nextLineStart(text, valueEnd);
      this.byPath.set(entry.path.join("."), entry);
      return entry;
    });
  }
}

function parsed(text: string): Yaml.Document {
  const document = yaml().parseDocument(text, PARSE_OPTIONS);
  return document.errors.length === 0 ? document : yaml().parseDocument(withQuotesJoined(text), PARSE_OPTIONS);
}

function valuesOf(document: Yaml.Document): Values {
  try {
    const values = (document.toJS({ maxAliasCount: 10_000 }) ?? {}) as object;
    return document.errors.length > 0 ? "invalid" : values;
  } catch {
    return "unresolved";
  }
}

/** Ruby gives a block scalar no final line end where the file has none. This edit makes its header say so. */
function pinOfLastScalar(text: string): Replacement | undefined {
  const scalar = text.endsWith("\n") ? undefined : lastBlockScalar(text);
  // Blanks after the last line end may or may not be a line of the value. One more letter shows which.
  if (!scalar?.value.endsWith("\n") || lastBlockScalar(`${text}x`)?.value !== `${scalar.value.slice(0, -1)}x\n`)
    return undefined;
  const [start = 0] = scalar.range ?? [];
  const [, header = "", chomping = ""] = /^([|>]\d?)([+-]?)/.exec(text.slice(start)) ?? [];
  return { start: start + header.length, end: start + header.length + chomping.length, text: "-" };
}

function lastBlockScalar(text: string): Yaml.Scalar<string> | undefined {
  let node: unknown = parsed(text).contents;
  while (yaml().isCollection(node) || yaml().isPair(node)) node = yaml().isPair(node) ? node.value : node.items.at(-1);
  return isBlockScalar(node) ? node : undefined;
}

function isBlockScalar(node: unknown): node is Yaml.Scalar<string> {
  return yaml().isScalar(node) && (node.type === "BLOCK_LITERAL" || node.type === "BLOCK_FOLDED");
}
