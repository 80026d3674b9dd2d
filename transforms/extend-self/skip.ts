import type { Place, SkipCode } from "../../src/toolkit.js";

export const BY_HAND = "Rewrite this module by hand, or mark it with `# renest:ignore extend-self`.";

/** Why a module is left alone. */
export class Skip extends Error {
  readonly place: Place;

  constructor(
    readonly code: SkipCode,
    file: { path: string },
    at: { start: number },
    cause: string,
    readonly remedy: string,
  ) {
    super(cause);
    this.place = { path: file.path, offset: at.start };
  }
}

export function inspected(file: { path: string }, at: { start: number }, method: string): Skip {
  return new Skip(
    "methods-inspected",
    file,
    at,
    `\`${method}\` works with the module's instance methods, which would become singleton methods`,
    "Change that code to work on the module's singleton methods.",
  );
}
