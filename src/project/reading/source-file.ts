import type { UnreadCode } from "../../codes.js";
import { describeIoError } from "../../errors.js";
import { emptyFacts, type Facts } from "../../ruby/facts/facts.js";
import type { Language, Reading } from "../../ruby/parse.js";
import type { FileStore } from "../disk/store.js";
import { fileNameOf } from "../paths.js";
import { decode, UTF8, type Encoding } from "./encoding.js";

/** Why a file was left out of the analysis. */
export interface Problem {
  code: UnreadCode;
  offset: number;
  message: string;
  remedy: string;
}

/** A file of the project, read as text. */
export interface TextFile {
  /** Relative to the root, with `/` between folders. */
  path: string;
  /** Without the byte-order mark, if the file has one. */
  text: string;
  /** @internal */ encoding: Encoding;
  /** Set if the file could not be read. Such a file is never changed. */
  problem?: Problem;
}

/** A file that is Ruby or has Ruby in it. */
export interface SourceFile extends TextFile {
  language: Language;
  facts: Facts;
  /** @internal Prism rejects it, and the facts are tree-sitter's. */ isDoubtful: boolean;
}

const MAX_FILE_BYTES = 16 * 1024 * 1024;

const LEAVE_OUT = "or add it to `exclude` in .renest.yml.";
const RUBY_NAME =
  /\.(rb|rake|gemspec|ru|jbuilder|builder|rabl|thor|rbw|ruby|arb|axlsx|prawn|podspec)$|^(Rakefile|Gemfile|Guardfile|Capfile|Thorfile|Vagrantfile|Berksfile|Brewfile|Dangerfile|Fastfile|Podfile|Puppetfile|Steepfile|Appraisals|rakefile|\.irbrc|\.pryrc|\.simplecov)$/;
const RUBY_SHEBANG = /^#![^\n]*\b(?:j|truffle)?(?:ruby|rake|rails runner)/;

/** The language of a file, by its name or else its first line. */
export function languageOf(path: string, firstLine: () => string): Language | undefined {
  const name = fileNameOf(path);
  // A generator's templates are ERB, whatever they are called. Below `app/`, those folders are just namespaces.
  if (RUBY_NAME.test(name)) return /(^|\/)(?<!(^|\/)app\/.*)generators\/.*\/templates\//.test(path) ? "erb" : "ruby";
  const template = /\.(erb|rhtml|haml|slim)$/.exec(name)?.[1];
  if (template) return template === "haml" || template === "slim" ? template : "erb";
  // Rails passes its YAML configuration and fixtures through ERB.
  if (/(^|\/)(config|fixtures)\/.*\.ya?ml$/.test(path) && !path.includes("/locales/")) return "erb";
  const mayBeScript = !name.slice(1).includes(".") || /\.(cgi|fcgi)$/.test(name);
  return mayBeScript && RUBY_SHEBANG.test(firstLine()) ? "ruby" : undefined;
}

const VIEW_OR_LOCALE =
  /(^|\/)(app\/views\/(.*\/)?[^./#][^/]*\.(erb|haml|slim|j?builder|rabl|arb|axlsx|prawn|ruby|html|raw)|config\/locales\/(.*\/)?[^./#][^/]*\.ya?ml)$/;

/** Whether Rails finds this file by its path alone. Editors' copies are not such files. */
export function isViewOrLocale(path: string): boolean {
  return VIEW_OR_LOCALE.test(path);
}

function unreadable(path: string, code: UnreadCode, message: string, remedy: string): TextFile {
  return { path, text: "", encoding: UTF8, problem: { code, offset: 0, message, remedy } };
}

export function readTextFile(store: FileStore, path: string): TextFile {
  let bytes: Buffer | undefined;
  try {
    bytes = store.read(path, MAX_FILE_BYTES);
  } catch (error) {
    if (path.includes("\ufffd")) return unreadable(path, "unreadable", "its name is not valid UTF-8", "Rename it.");
    const { cause, remedy } = describeIoError(error);
    return unreadable(path, "unreadable", cause, `${remedy}.`);
  }
  if (!bytes)
    return unreadable(path, "too-large", `it is larger than ${MAX_FILE_BYTES / 2 ** 20} MiB`, `Split it, ${LEAVE_OUT}`);
  return textFileOf(path, bytes);
}

export function textFileOf(path: string, bytes: Buffer): TextFile {
  const hasWideMark = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] === 0xfe && bytes[1] === 0xff);
  const firstZero = bytes.subarray(0, 8000).indexOf(0);
  if (hasWideMark || (firstZero >= 0 && firstZero < 2 && bytes[firstZero + 2] === 0 && bytes[firstZero + 1] !== 0)) {
    return unreadable(path, "utf-16", "it is saved as UTF-16, which Ruby does not read", "Save it as UTF-8.");
  }
  if (firstZero >= 0 && isBinary(bytes, firstZero))
    return unreadable(path, "binary-file", "it is binary, not text", `Rename it, ${LEAVE_OUT}`);
  return { path, ...decode(bytes) };
}

/** Ruby allows a NUL in a literal and anything after `__END__`, so one NUL does not make a file binary. */
function isBinary(bytes: Buffer, firstZero: number): boolean {
  if (bytes.subarray(0, firstZero).includes("\n__END__")) return false;
  const head = bytes.subarray(0, 1000);
  const isInMagicNumber = firstZero < 8 && !/["'#]/.test(head.toString("latin1", 0, firstZero));
  return isInMagicNumber || head.filter((byte) => byte < 9 || (byte > 13 && byte < 27)).length > head.length / 20 + 2;
}

/** Joins a file's text and what the parser made of it. A file that could not be read has no reading. */
export function sourceFile(file: TextFile, language: Language, reading: Reading | undefined): SourceFile {
  const { path, text, encoding } = file;
  const problem = reading ? problemOf(reading, text) : file.problem;
  return {
    path,
    text,
    encoding,
    problem,
    language,
    facts: reading?.facts ?? emptyFacts(),
    isDoubtful: reading?.isDoubtful === true,
  };
}

export function mergeConflictIn(text: string): Problem | undefined {
  const marker = /^<{7}( |\r?$)/m.exec(text);
  if (!marker || !/^>{7}( |\r?$)/m.test(text)) return undefined;
  return {
    code: "merge-conflict",
    offset: marker.index,
    message: "it has merge-conflict markers",
    remedy: "Finish the merge.",
  };
}

function problemOf({ problem }: Reading, text: string): Problem | undefined {
  if (!problem) return undefined;
  const conflict = mergeConflictIn(text);
  if (conflict) return conflict;
  const remedy = "or add the file to `exclude` in .renest.yml.";
  if (problem.code === "too-deep") return { ...problem, remedy: `Nest the code less deeply, ${remedy}` };
  return { ...problem, message: `it has a syntax error (${problem.message})`, remedy: `Fix the error, ${remedy}` };
}
