/** What a transform may use. The built-in ones import nothing else, and the package exports all of it. */

// What a transform is, and what it returns.
export type { Change, Edit, Move, NewFile, Rename, Shift, Transfer } from "./changes/change.js";
export type { NoteCode, ReviewCode, SkipCode } from "./codes.js";
export type { Note, Place } from "./notes.js";
export type { Transform, TransformOptions, TransformResult } from "./plan/transform.js";

// The project, its files and their facts.
export type { Form } from "./project/config/config.js";
export type { Project } from "./project/project.js";
export type { Problem, SourceFile, TextFile } from "./project/reading/source-file.js";
export {
  isCompact,
  type Definition,
  type Facts,
  type LiteralLines,
  type Mixin,
  type Reference,
} from "./ruby/facts/facts.js";

// Constants.
export type { Constant, IndexedFile, Kind, Origin, Scope, Site } from "./constants/constant.js";
export type { ConstantIndex } from "./constants/constant-index.js";
export type { Resolution } from "./constants/lookup.js";
export { nearestConstant } from "./constants/nearest.js";
export { selfExtended } from "./constants/self-extension.js";
export { definedAt } from "./project/sites.js";
export { modelNamespaces, type ModelNamespace } from "./rails/records/model-namespaces.js";
export { isConstantPath } from "./ruby/names.js";

// Trees and text.
export { indentUnit } from "./changes/indentation.js";
export { areNeighbours, wrap, wrappersFor, type Obstacle, type Wrapper } from "./changes/wrappers.js";
export { isIgnored } from "./ruby/text/comments.js";
export { indentAt, lineEnd, lineStart, nextLineStart } from "./ruby/text/lines.js";
export { field, nodesAt, statementsOf, walk } from "./ruby/tree/navigate.js";
export type { Span } from "./ruby/text/spans.js";
export type { SyntaxNode, SyntaxTree } from "./ruby/tree/syntax.js";
