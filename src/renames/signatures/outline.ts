import type { TextFile } from "../../project/reading/source-file.js";
import { segmentsOf } from "../../ruby/names.js";
import type { Span } from "../../ruby/text/spans.js";

/** A name as a file writes it, such as `Fee`, `::Shop::_Priced` or `Shop::amount`. */
export interface Written extends Span {
  path: string;
}

/** A class, module, constant, interface or type alias. Its span includes its annotations. */
export interface Declaration extends Span {
  kind: "class" | "module" | "alias" | "other";
  written: Written;
  /** The full name. */
  name: string;
  parent?: Declaration;
  children: Declaration[];
  /** Where the name, the type parameters and the superclass end. */
  headerEnd: number;
  /** Whether it says nothing but its name and the declarations inside it. */
  isBare: boolean;
  isGeneric: boolean;
  /** What an alias of a class or module stands for. */
  aliased?: Use;
}

/** A name that is looked up. */
export interface Use extends Written {
  scope?: Declaration;
  /** The declaration in whose first line it stands, if the lookup starts outside that. */
  heads?: Declaration;
  /** The type variables that hide a class of their name here. */
  variables: readonly string[];
}

/** A clause of RBS's `use`. Its path is always read from the top level. */
export interface Import extends Written {
  as?: string;
  isWildcard: boolean;
}

/** All that a rename needs to know of an `.rbs` or `.rbi` file. */
export interface Outline {
  file: TextFile;
  /** Each comes before those inside it. */
  declarations: Declaration[];
  uses: Use[];
  imports: Import[];
  /** Words that look like constants and are not, such as type variables and the names of methods. */
  otherWords: Span[];
  /** Literals whose later lines must not be re-indented. */
  literals: Span[];
}

/** The declarations around one, innermost first. */
export function around({ parent }: Declaration): Declaration[] {
  return parent ? [parent, ...around(parent)] : [];
}

/** Whether RBS takes the declaration for a type. A constant is none, and hides none. */
export function isType({ kind, name }: Declaration): boolean {
  return kind !== "other" || /(^|::)[a-z_]\w*$/.test(name);
}

/** `A`, `A::B` and `A::B::C` for the last of these. */
export function namesDownTo(name: string): string[] {
  return segmentsOf(name).map((_, at, keys) => keys.slice(0, at + 1).join("::"));
}
