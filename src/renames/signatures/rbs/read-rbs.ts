import { mergeConflictIn, type Problem, type TextFile } from "../../../project/reading/source-file.js";
import { joinName, withoutRoot } from "../../../ruby/names.js";
import type { Declaration, Outline } from "../outline.js";
import { RbsSyntaxError, Scanner } from "./scanner.js";
import { TypeReader, type Context } from "./types.js";

const ANNOTATION = /%a(?:\{[^}]*\}|\([^)]*\)|\[[^\]]*\]|\|[^|]*\||<[^>]*>)/y;
const METHOD_NAME = /`[^ :][^`]*`|[^\s:(#]+/y;
const ON_SINGLETON = /self\s*\??\s*\./y;
const LEAVE_OUT = "or add the file to `exclude` in .renest.yml.";

/** The outline of an `.rbs` file, or why it has none. */
export function readRbs(file: TextFile): Outline | Problem {
  if (file.problem) return file.problem;
  try {
    return new DeclarationReader(file).read();
  } catch (error) {
    if (error instanceof RangeError)
      return {
        code: "too-deep",
        offset: 0,
        message: "it is nested too deeply",
        remedy: `Nest it less deeply, ${LEAVE_OUT}`,
      };
    if (!(error instanceof RbsSyntaxError)) throw error;
    return (
      mergeConflictIn(file.text) ?? {
        code: "syntax-error",
        offset: error.offset,
        message: `it has a syntax error (${error.message})`,
        remedy: `Fix the error, ${LEAVE_OUT}`,
      }
    );
  }
}

class DeclarationReader {
  private readonly outline: Outline;
  private readonly scanner: Scanner;
  private readonly types: TypeReader;

  constructor(file: TextFile) {
    this.outline = { file, declarations: [], uses: [], imports: [], otherWords: [], literals: [] };
    this.scanner = new Scanner(file.text);
    this.types = new TypeReader(this.scanner, this.outline);
  }

  read(): Outline {
    const { outline, scanner } = this;
    while (scanner.take(/use\b/y)) this.imports();
    while (!scanner.isDone) this.declaration(undefined, this.annotations());
    const isVariable = ({ path, variables }: Outline["uses"][number]): boolean => variables.includes(path);
    return {
      ...outline,
      uses: outline.uses.filter((use) => !isVariable(use)),
      otherWords: [...outline.otherWords, ...outline.uses.filter(isVariable)],
    };
  }

  private imports(): void {
    const { scanner } = this;
    do {
      const written = this.types.name();
      const isWildcard = scanner.take("::*") !== undefined;
      const as = scanner.take(/as\b/y) && scanner.expect(/\w+/y, "a name");
      if (as) this.outline.otherWords.push(as);
      this.outline.imports.push({ ...written, isWildcard, as: as?.text });
    } while (scanner.take(","));
  }

  /** Passes over any annotations, and gives their start. */
  private annotations(): number {
    const { start } = this.scanner;
    for (let token; (token = this.scanner.take(ANNOTATION));)
      if (token.text.includes("\n")) this.outline.literals.push(token);
    return start;
  }

  private declaration(parent: Declaration | undefined, start: number): void {
    const { scanner, types } = this;
    if (scanner.take(/\$(?:[^\s:]+|:)\s*:/y)) return types.type({ variables: [] });
    const isAnnotated = scanner.start > start;
    const keyword = scanner.take(/(?:class|module|interface|type)\b/y)?.text;
    const written = types.name();
    const declaration: Declaration = {
      kind: keyword === "class" || keyword === "module" ? keyword : "other",
      written,
      name: written.path.startsWith("::") ? withoutRoot(written.path) : joinName(parent?.name ?? "", written.path),
      parent,
      children: [],
      start,
      end: start,
      headerEnd: written.end,
      isBare: false,
      isGeneric: false,
    };
    this.outline.declarations.push(declaration);
    parent?.children.push(declaration);

    const outside: Context = { scope: parent, heads: declaration, variables: [] };
    if (keyword === undefined) {
      scanner.expect(":");
      types.type(outside);
    } else if (keyword === "type") {
      const variables = types.typeParameters(outside);
      scanner.expect("=");
      types.type({ ...outside, variables });
    } else if (keyword === "interface") {
      const variables = types.typeParameters(outside);
      this.members(declaration, { ...outside, variables });
    } else if (scanner.take("=")) {
      declaration.kind = "alias";
      declaration.aliased = types.application(outside);
    } else {
      const variables = types.typeParameters({ scope: declaration, variables: [] });
      const inside = { scope: declaration, variables };
      if (scanner.take("<")) types.application({ ...outside, variables });
      else if (scanner.take(/:(?!:)/y)) {
        do types.application(inside);
        while (scanner.take(","));
      }
      declaration.headerEnd = scanner.end;
      declaration.isGeneric = variables.length > 0;
      declaration.isBare = !isAnnotated && scanner.end === written.end;
      this.members(declaration, inside);
    }
    declaration.end = scanner.end;
  }

  private members(owner: Declaration, context: Context): void {
    while (!this.scanner.take(/end\b/y)) {
      if (this.scanner.isDone) throw new RbsSyntaxError(owner.start, "an `end` for this");
      const start = this.annotations();
      if (this.member(context)) owner.isBare = false;
      else this.declaration(owner, start);
    }
  }

  /** Reads the next member, unless that is a declaration. */
  private member(onInstance: Context): boolean {
    const { scanner, types } = this;
    // A class's type variables belong to its instances.
    const onClass = { ...onInstance, variables: [] };
    const word = scanner.take(/(?:def|attr_(?:reader|writer|accessor)|include|prepend|extend|alias|public|private)\b/y);
    if (!word) {
      const variable = scanner.peek(/(?:self\s*\.\s*)?@@?\w+\s*:/y);
      if (variable === undefined) return false;
      types.word(/[^:]+:/y);
      types.type(/^@\w/.test(variable) ? onInstance : onClass);
    } else if (word.text === "def") {
      const context = this.methodName() ? onClass : onInstance;
      scanner.expect(":");
      do {
        this.annotations();
        if (!scanner.take("...")) types.callable({ ...context, variables: types.typeParameters(context) });
      } while (scanner.take("|"));
    } else if (word.text.startsWith("attr_")) {
      const context = this.methodName() ? onClass : onInstance;
      types.word(/\([^)]*\)/y);
      scanner.expect(":");
      types.type(context);
    } else if (word.text === "alias") {
      this.methodName();
      this.methodName();
    } else if (word.text !== "public" && word.text !== "private")
      types.application(word.text === "extend" ? onClass : onInstance);
    return true;
  }

  /** Gives whether the method is the class's own. */
  private methodName(): boolean {
    const isOnClass = this.scanner.take(ON_SINGLETON) !== undefined;
    if (!this.types.word(METHOD_NAME)) throw new RbsSyntaxError(this.scanner.start, "the name of a method");
    return isOnClass;
  }
}
