import { posix } from "node:path";
import { compareText } from "../../notes.js";
import type { Inflector } from "../autoload/inflector.js";
import {
  concatenated,
  derived,
  fixed,
  isKnown,
  mapStrings,
  normalized,
  spell,
  startingFrom,
  stringsOf,
  UNKNOWN,
  type Piece,
  type Traced,
} from "./traced.js";

/** A call of one of Ruby's own methods. In `File.join(a, b)`, `a` counts as the receiver. */
export interface LibraryCall {
  name: string;
  receiver: Traced;
  args: Traced[];
  /** The source of the first argument, if that is a regexp. */
  regexp?: string;
  workingFolder: Traced;
  inflector: Inflector;
}

/** These give the same strings, or some of them. Taking all of them errs on the safe side. */
const KEEPS_STRINGS =
  /^(to_s|to_sym|to_str|to_path|to_a|freeze|dup|new|Pathname|Array|cleanpath|compact|uniq|select|filter|reject|grep|grep_v|without|excluding|-|each|each_with_index|with_index|tap)$/;

/** What the methods of String, Array, Hash, File and Pathname give. Nothing, for one that is not known. */
export function libraryResult(call: LibraryCall): Traced | undefined {
  if (KEEPS_STRINGS.test(call.name)) return call.receiver;
  return (
    ("items" in call.receiver ? listResult(call, call.receiver) : undefined) ?? pathResult(call) ?? textResult(call)
  );
}

function listResult({ name, args }: LibraryCall, list: Extract<Traced, { items: Traced[] }>): Traced | undefined {
  const column = (at: number): Traced => ({
    items: list.items.flatMap((pair) => ("items" in pair ? (pair.items[at] ?? []) : [])),
  });
  const key = (item: Traced): string => spell(stringsOf(item)[0] ?? []);
  switch (name) {
    case "sort":
    case "sort_by":
      return { items: list.items.toSorted((a, b) => compareText(key(a), key(b))) };
    case "reverse":
      return { items: list.items.toReversed() };
    case "flatten":
      return { items: stringsOf(list).map((pieces) => ({ pieces })) };
    case "join":
      // The branches of a condition are traced as a list too. If the argument is not a slash, this is taken for
      // `Pathname#join` on such branches, and not for `Array#join`.
      return args[0] && !/^\/?$/.test(key(args[0])) ? undefined : concatenated(list.items, args[0] && key(args[0]));
    case "keys":
      return column(0);
    case "values":
      return column(1);
    case "[]":
    case "fetch":
      return list.isHash ? column(1) : list;
    case "+":
    case "|":
      return args[0] && "items" in args[0] ? { items: [...list.items, ...args[0].items] } : undefined;
    default:
      return undefined;
  }
}

function pathResult({ name, receiver, args, workingFolder }: LibraryCall): Traced | undefined {
  switch (name) {
    case "join":
    case "/":
      return concatenated([receiver, ...args], "/");
    case "+":
      // `Pathname#+` adds a slash and `String#+` does not. After a folder the slash is assumed, as without one the path
      // would name no file.
      return mapStrings(receiver, (pieces) => {
        const last = pieces.at(-1);
        const isFolder = last !== undefined && last.from !== "literal" && last.from !== "method" && isKnown([last]);
        const hasSlash = spell(stringsOf(args[0])[0] ?? []).startsWith("/");
        return concatenated([{ pieces }, ...args], isFolder && !hasSlash ? "/" : "");
      });
    case "%":
    case "format":
    case "sprintf":
      return mapStrings(receiver, (pieces) =>
        formatted(pieces, name === "%" && args[0] && "items" in args[0] ? args[0].items : args),
      );
    case "dirname":
    case "parent":
      return args.length > 0 ? undefined : concatenated([receiver, fixed("..")], "/");
    case "expand_path":
    case "absolute_path":
    case "realpath": {
      const folder = startingFrom(workingFolder, args[0] ?? workingFolder);
      return mapStrings(receiver, (pieces) =>
        pieces[0]?.from === "unknown" && !args[0] ? { pieces } : startingFrom(folder, { pieces }),
      );
    }
    default:
      return undefined;
  }
}

/** Fills in each `%s` of a literal. The text between them stays a literal, so that it can be rewritten. */
function formatted([template, ...more]: Piece[], values: readonly Traced[]): Traced {
  const parts = template?.text.split("%s") ?? [];
  if (
    template?.from !== "literal" ||
    more.length > 0 ||
    parts.length !== values.length + 1 ||
    parts.join("").includes("%")
  )
    return UNKNOWN;
  let start = template.literal.start;
  return concatenated(
    parts.flatMap((text, at): Traced[] => {
      const literal = { ...template.literal, start, end: start + text.length };
      start = literal.end + "%s".length;
      return [{ pieces: text ? [{ from: "literal", text, literal }] : [] }, ...values.slice(at, at + 1)];
    }),
  );
}

function textResult({ name, receiver, args, regexp, inflector }: LibraryCall): Traced | undefined {
  const [first, second] = args.map((argument) => {
    const [pieces, ...more] = stringsOf(argument);
    return pieces && more.length === 0 && isKnown(pieces) ? spell(pieces) : undefined;
  });
  const method = ((): ((text: string) => string) | undefined => {
    switch (name) {
      case "downcase":
        return (text) => text.toLowerCase();
      case "upcase":
        return (text) => text.toUpperCase();
      case "capitalize":
        return (text) => text.slice(0, 1).toUpperCase() + text.slice(1).toLowerCase();
      case "underscore":
        return (text) => inflector.underscore(text);
      case "camelize":
        return (text) => inflector.camelize(text);
      case "basename":
        return (text) => posix.basename(normalized(text), first === ".*" ? posix.extname(text) : first);
      case "chomp":
      case "delete_suffix":
        return (text) => (first && text.endsWith(first) ? text.slice(0, -first.length) : text);
      case "delete_prefix":
        return (text) => (first && text.startsWith(first) ? text.slice(first.length) : text);
      case "sub":
      case "gsub":
      case "tr": {
        const pattern = regexp === undefined ? first : asRegExp(regexp, name === "sub" ? "" : "g");
        if (pattern === undefined || second === undefined || (name === "tr" && first?.length !== 1)) return undefined;
        return (text) =>
          name === "sub" ? text.replace(pattern, () => second) : text.replaceAll(pattern, () => second);
      }
      default:
        return undefined;
    }
  })();
  return method && derived(receiver, method);
}

/** Only a regexp of plain characters and anchors means the same in JavaScript, and cannot run for long. */
function asRegExp(source: string, flags: string): RegExp | undefined {
  return /^(\^|\\A)?([\w/.-]|\\[./])+(\$|\\[zZ])?$/.test(source)
    ? new RegExp(source.replace("\\A", "^").replace(/\\z/i, "$"), flags)
    : undefined;
}
