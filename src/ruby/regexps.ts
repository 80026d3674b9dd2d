export function escapeRegExp(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
}

/** A Ruby regexp literal as JavaScript's. Nothing, if it uses syntax that JavaScript lacks. */
export function rubyRegExp(source: string): RegExp | undefined {
  const [, body, flags] = /^\/(.*)\/([a-z]*)$/.exec(source) ?? [];
  try {
    return body === undefined
      ? undefined
      : new RegExp(body.replace(/\\A/g, "^").replace(/\\z/gi, "$"), flags?.includes("i") ? "i" : "");
  } catch {
    return undefined;
  }
}
