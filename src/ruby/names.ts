/** A regular expression source for one constant name. Needs the `u` flag. */
export const CONSTANT_NAME = String.raw`[\p{Lu}\p{Lt}][\p{L}\p{M}\p{N}_]*`;

const CONSTANT_PATH = new RegExp(`^(?:::)?${CONSTANT_NAME}(?:::${CONSTANT_NAME})*$`, "u");
/** A regular expression source for a blank as a string's text writes it. */
export const ESCAPED_BLANK = String.raw`\\[nrst]`;
/**
 * A capital that starts a word, which it also does after an escape, as in "a\nName" and "\x09Name". The capital is matched
 * before what precedes it is tested, since a pattern that starts with a lookbehind is tried at every character.
 */
const INITIAL = String.raw`[\p{Lu}\p{Lt}](?:(?<![\p{L}\p{N}_].)|(?<=(?:${ESCAPED_BLANK}|\\x[\dA-Fa-f]{2}|\\u00\w\w|\\\d{3}).))`;
const PATHS_IN_TEXT = new RegExp(String.raw`${INITIAL}[\p{L}\p{M}\p{N}_]*(?:::${CONSTANT_NAME})*`, "gu");

export function isConstantPath(text: string): boolean {
  return CONSTANT_PATH.test(text);
}

/** Everything in free text that is spelled like a constant. */
export function constantPathsIn(text: string): IterableIterator<RegExpExecArray> {
  return text.matchAll(PATHS_IN_TEXT);
}

export function withoutRoot(path: string): string {
  return path.startsWith("::") ? path.slice(2) : path;
}

export function segmentsOf(path: string): string[] {
  if (!path.includes("::")) return path === "" ? [] : [path];
  return withoutRoot(path).split("::");
}

export function lastSegment(path: string): string {
  const separator = path.lastIndexOf("::");
  return separator < 0 ? path : path.slice(separator + 2);
}

/** `A::B` for `A::B::C`, and the empty string for a top-level name. */
export function namespaceOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("::")));
}

export function joinName(namespace: string, name: string): string {
  return namespace === "" ? name : `${namespace}::${name}`;
}

/** Whether `name` is `namespace` or lies inside it. */
export function isWithin(name: string, namespace: string): boolean {
  return namespace === "" || name === namespace || name.startsWith(`${namespace}::`);
}
