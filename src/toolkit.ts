/** What a transform or a rule may use. The built-in transforms import nothing else, and the package exports all of it. */

// What a transform is, and what it returns.
export type { Change, Edit, Move, NewFile, Rename, Shift, Transfer } from "./changes/change.js";
export type { NoteCode, ReviewCode, SkipCode } from "./codes.js";
export type { Level, Note, Place } from "./notes.js";
export type { BuiltInTransform, Parameter } from "./plan/parameters.js";
export type { Transform, TransformOptions, TransformResult } from "./plan/transform.js";

// What a rule is, what it is given, and what it can do.
export type { ChangeHandle } from "./changes/name-map.js";
export { withGem, withRails } from "./rules/conditions.js";
export type { FrozenNames, Renamed } from "./rules/frozen-names.js";
export type { RuleOutput } from "./rules/output.js";
export type { NamePair, RenameRule } from "./rules/rule.js";

// Calls and literals, without node types.
export type { CallSite } from "./query/call-site.js";
export type { FileQuery } from "./query/file-query.js";
export type { Flow } from "./query/flow.js";
export type { Literal } from "./query/literal.js";
export { Query } from "./query/query.js";
export { flatten, isText, textOf, type CallValue, type TextValue, type Value } from "./ruby/tree/values.js";

// The project, its files and their facts.
export { FORMS, type AssumedKind, type Form } from "./project/config/config.js";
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
export type { ConstantIndex } from "./constants/constant-index.js";
export type { Constant, IndexedFile, Kind, Origin, Scope, Site } from "./constants/constant.js";
export type { Resolution } from "./constants/lookup.js";
export { nearestConstant } from "./constants/nearest.js";
export { selfExtended } from "./constants/self-extension.js";
export { pastRename, type PastRename } from "./project/old-names.js";
export { definedAt, writtenName } from "./project/sites.js";
export { modelNamespaces, type ModelNamespace } from "./rails/records/model-namespaces.js";
export { isConstantPath } from "./ruby/names.js";

// Trees and text.
export { compactable, runOf, type WrapperRun } from "./changes/compactable.js";
export { indentUnit } from "./changes/indentation.js";
export { unwrap } from "./changes/unwrap.js";
export { areNeighbours, wrap, wrappersFor, type Obstacle, type Wrapper } from "./changes/wrappers.js";
export { isIgnored } from "./ruby/text/comments.js";
export { indentAt, lineEnd, lineStart, nextLineStart } from "./ruby/text/lines.js";
export type { Span } from "./ruby/text/spans.js";
export { field, nodesAt, statementsOf, walk } from "./ruby/tree/navigate.js";
export type { SyntaxNode, SyntaxTree } from "./ruby/tree/syntax.js";
