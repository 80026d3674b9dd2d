/** `1 file`, `2 files`. */
export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}

/** `a, b and 3 more`. */
export function firstFew(items: readonly string[], limit: number, separator: string = ", "): string {
  return items.slice(0, limit).join(separator) + (items.length > limit ? ` and ${items.length - limit} more` : "");
}

/** `keep-stored-names` as `keepStoredNames`. */
export function camelCase(dashed: string): string {
  return dashed.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** One word of a command, as a shell takes it. */
export function shellQuoted(word: string): string {
  return /^[\w./:=,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
