/** Why a file's text cannot be read as Ruby. */
export interface SyntaxProblem {
  code: "syntax-error" | "too-deep";
  offset: number;
  message: string;
}

/** Far above real code, and low enough that recursion over a tree cannot exhaust the stack. */
export const MAX_DEPTH = 1000;

export const TOO_DEEP: SyntaxProblem = {
  code: "too-deep",
  offset: 0,
  message: `its syntax nests more than ${MAX_DEPTH} levels deep`,
};
