import type { Inflector } from "../../project/autoload/inflector.js";
import { sourceOf, type Expression } from "../../query/expressions/expression.js";
import { plainText, shapeOf, type CallShape } from "../../query/expressions/shape.js";
import { lastSegment, namespaceOf } from "../../ruby/names.js";
import { escapeRegExp, rubyRegExp } from "../../ruby/regexps.js";
import { cached, memoized } from "../../support/memo.js";

/** Stands in a string for a part that only running the code would tell. No method below changes it. */
export const UNKNOWN = "\ue000";
/** Stands between the items of a list that `split` made, so that a list can be worked on as one string. */
const BETWEEN = "\ue001";

/** What some code makes of a string. */
export type Derivation = (text: string) => string;

/** An argument that is written out. */
type Given = string | RegExp;

/** A name that nearly every method of String changes, to tell whether some code leaves its string alone. */
export const SOME_NAME = "Shop::LineItem";
const MAX_SHOWN = 100;
const UNCHANGED = /^(to_s|to_str|to_sym|intern|freeze|dup|clone|presence|strip|squish|html_safe|itself|-@)$/;

const upcaseFirst: Derivation = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const humanize: Derivation = (text) =>
  upcaseFirst(text.replace(/_id$/, "").replaceAll("_", " ").trimStart().toLowerCase());
const onList =
  (change: (items: string[]) => (string | undefined)[]): Derivation =>
  (text) =>
    change(text.split(BETWEEN)).join(BETWEEN);

const withoutArguments = memoized((inflector: Inflector): ReadonlyMap<string, Derivation> => {
  const underscore: Derivation = (text) => inflector.underscore(text).replaceAll("-", "_");
  // Unlike an autoloader's, this leaves capitals inside a word as they are.
  const camelize: Derivation = (text) =>
    text.replace(/(?:^[a-z\d]+|[_/][a-z\d]*)/gi, (word, at: number) =>
      at === 0 && /^[A-Z]/.test(word)
        ? word
        : at === 0 && /[A-Z]/.test(word)
          ? upcaseFirst(word)
          : inflector.camelize(word),
    );
  const titleize: Derivation = (text) =>
    humanize(underscore(text)).replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
  const methods: Record<string, Derivation> = {
    underscore,
    camelize,
    camelcase: camelize,
    titleize,
    titlecase: titleize,
    humanize,
    upcase_first: upcaseFirst,
    pluralize: (text) => inflector.pluralize(text),
    singularize: (text) => inflector.singularize(text),
    tableize: (text) => inflector.pluralize(underscore(text)),
    classify: (text) => camelize(inflector.singularize(text)),
    demodulize: lastSegment,
    deconstantize: namespaceOf,
    foreign_key: (text) => `${underscore(lastSegment(text))}_id`,
    dasherize: (text) => text.replaceAll("_", "-"),
    parameterize: (text) => parameterize(text, "-"),
    downcase: (text) => text.toLowerCase(),
    upcase: (text) => text.toUpperCase(),
    capitalize: (text) => upcaseFirst(text.toLowerCase()),
  };
  // A run asks about the same few thousand names at many places.
  const remembering = ([name, derive]: [string, Derivation]): [string, Derivation] => {
    const known = new Map<string, string>();
    return [name, (text) => cached(known, text, derive)];
  };
  return new Map(Object.entries(methods).map(remembering));
});

function parameterize(text: string, separator: string): string {
  return text
    .split(/[^\w\ue000-]+/)
    .filter(Boolean)
    .join(separator)
    .toLowerCase();
}

/** What a method of String or Active Support makes of its receiver. Nothing, if that cannot be worked out. */
export function derivationOf(
  inflector: Inflector,
  call: Pick<CallShape, "name" | "args" | "options">,
): Derivation | undefined {
  const { name, args, options } = call;
  if (UNCHANGED.test(name)) return (text) => text;
  const separator = plainText(options.find(({ key }) => plainText(key) === "separator")?.value);
  if (name === "parameterize" && separator !== undefined) return (text) => parameterize(text, separator);
  const plain = withoutArguments(inflector).get(name);
  if (plain && plainText(args[0]) === "lower")
    return (text) => plain(text).replace(/^./, (letter) => letter.toLowerCase());
  if (plain) return plain;
  const given = args.map(givenBy);
  return given.every((each) => each !== undefined) ? withArguments(name, given) : undefined;
}

/** A plain string, a regexp, or the digits of a number or range. */
export function givenBy(argument: Expression): Given | undefined {
  const shape = shapeOf(argument);
  if (shape.is === "pattern") return rubyRegExp(shape.source);
  return plainText(argument) ?? /^-?\d+(\.{2,3}(-?\d+)?)?$/.exec(sourceOf(argument))?.[0];
}

function withArguments(name: string, given: Given[]): Derivation | undefined {
  const [first = "", second = ""] = given;
  const [word, other] = [String(first), String(second)];
  const everywhere = (sought: Given): Given =>
    typeof sought === "string" ? sought : new RegExp(sought, `${sought.flags}g`);
  const replacement = other.replaceAll("$", "$$$$").replace(/\\+(\d)/g, "$$$1");
  switch (name) {
    case "sub":
      return given.length === 2 ? (text) => text.replace(first, replacement) : undefined;
    case "gsub":
      return given.length === 2 ? (text) => text.replaceAll(everywhere(first), replacement) : undefined;
    case "remove":
      return (text) => given.reduce<string>((rest, each) => rest.replaceAll(everywhere(each), ""), text);
    case "tr":
    case "delete":
      if (/.-.|^\^./.test(word) || given.length === 0) return undefined;
      return (text) =>
        text.replace(/./gu, (char) => (word.includes(char) ? (other[word.indexOf(char)] ?? other.slice(-1)) : char));
    case "chomp":
    case "delete_suffix":
      return (text) => (word && text.endsWith(word) ? text.slice(0, -word.length) : text);
    case "delete_prefix":
      return (text) => (text.startsWith(word) ? text.slice(word.length) : text);
    case "[]":
      return first instanceof RegExp ? (text) => first.exec(text)?.[Number(second)] ?? "" : undefined;
    case "split":
      return (text) => text.split(first || " ").join(BETWEEN);
    default:
      return undefined;
  }
}

/** What a method of Array makes of the list that `split` gave. `isItem` tells whether the result is a string again. */
export function listDerivationOf({ name, args }: CallShape): { derive: Derivation; isItem: boolean } | undefined {
  const given = args[0] ? givenBy(args[0]) : "";
  if (typeof given !== "string") return undefined;
  const position = { first: "0", second: "1", third: "2", last: "-1" }[name];
  const [, from, dots, to = "-1"] =
    /^(-?\d+)(?:(\.{2,3})(-?\d+)?)?$/.exec(name === "[]" ? given : given ? "" : (position ?? "")) ?? [];
  if (name === "join") return { derive: (text) => text.replaceAll(BETWEEN, given), isItem: true };
  if (name === "drop") return { derive: onList((items) => items.slice(Number(given))), isItem: false };
  if (from === undefined) return undefined;
  if (!dots) return { derive: onList((items) => [items.at(Number(from))]), isItem: true };
  const end = dots === ".." ? Number(to) + 1 || undefined : Number(to);
  return { derive: onList((items) => items.slice(Number(from), end)), isItem: false };
}

/** A regexp for the strings that a text with unknown parts may stand for. It captures those parts. */
export function patternOf(text: string): RegExp {
  return new RegExp(`^${text.split(UNKNOWN).map(escapeRegExp).join("(.*)")}$`);
}

/** The longest stretch of a text that has no unknown part. */
export function longestKnownPart(text: string): string {
  return text.split(UNKNOWN).sort((a, b) => b.length - a.length)[0] ?? "";
}

/** A text with these in the place of its unknown parts. */
export function filled(text: string, parts: readonly string[]): string {
  let next = 0;
  return text.replaceAll(UNKNOWN, () => parts[next++] ?? "");
}

/** A string for a message. */
export function shown(text: string): string {
  const line = text.replaceAll(UNKNOWN, "…").replaceAll(BETWEEN, ", ").replace(/\s+/g, " ");
  return `\`${line.length > MAX_SHOWN ? `${line.slice(0, MAX_SHOWN)}…` : line}\``;
}

/** The call that `&:method` makes on each item. */
export function named(method: string): Pick<CallShape, "name" | "args" | "options"> {
  return { name: method, args: [], options: [] };
}
