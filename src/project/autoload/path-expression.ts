import { posix } from "node:path";
import { constantNameOf, isText, type CallValue, type Value } from "../../ruby/tree/values.js";
import { directoryOf } from "../paths.js";

/**
 * Stands for the project's root in the middle of a computation. No real path has a NUL in it, and the folders above the
 * root let a path climb out with `..` and still be told apart.
 */
const ROOT = "/\0/\0/\0/\0root";

/** Where an expression stands: in which file, of which app or engine. */
export interface PathContext {
  file: string;
  appRoot: string;
}

/**
 * The paths, relative to the project's root, that an expression such as `Rails.root.join("lib")` gives.
 * They may be globs. What cannot be worked out, or lies outside the project, is left out.
 */
export function evaluatePaths(value: Value, context: PathContext): string[] {
  if (value.kind === "array") return value.items.flatMap((item) => evaluatePaths(item, context));
  if (value.kind === "call" && /^(\[\]|glob)$/.test(value.name) && constantNameOf(value.receiver) === "Dir") {
    // In Ruby, `**` goes down further only if a slash follows it.
    return value.args.flatMap((pattern) =>
      evaluatePaths(pattern, context).map((path) =>
        absolutePath(pattern, context)?.endsWith("**") ? path.slice(0, -1) : path,
      ),
    );
  }
  if (value.kind === "call" && value.name === "+" && value.receiver && isList(value.receiver))
    return [value.receiver, ...value.args].flatMap((list) => evaluatePaths(list, context));
  const text = absolutePath(value, context);
  const path = text === undefined ? undefined : inProject(posix.resolve(ROOT, context.appRoot, text));
  return path === undefined ? [] : [path];
}

function isList(value: Value): boolean {
  if (value.kind !== "call") return value.kind === "array";
  if (value.name === "+") return value.receiver !== undefined && isList(value.receiver);
  return /^(\[\]|glob)$/.test(value.name) && constantNameOf(value.receiver) === "Dir";
}

export function toAbsolute(path: string): string {
  return posix.join(ROOT, path);
}

/** A path from `absolutePath` as relative to the root, if it lies in the project. */
export function inProject(absolute: string): string | undefined {
  return absolute === ROOT || absolute.startsWith(`${ROOT}/`) ? absolute.slice(ROOT.length + 1) : undefined;
}

/** Whether a path from `absolutePath` starts in the project and climbs out of it. */
export function leavesProject(absolute: string): boolean {
  return absolute.startsWith("/\0") && inProject(posix.normalize(absolute)) === undefined;
}

/** The text of a path expression. One that starts from the project has a stand-in for its root. */
export function absolutePath(value: Value, context: PathContext): string | undefined {
  if (isText(value)) return value.text;
  if (value.kind === "template") return evaluateAll(value.parts, context)?.join("");
  if (value.kind === "call") return evaluateCall(value, context);
  if (value.kind !== "name") return undefined;
  if (value.name === "__dir__") return posix.join(ROOT, directoryOf(context.file));
  if (value.name === "__FILE__") return posix.join(ROOT, context.file);
  return value.name === "root" ? posix.join(ROOT, context.appRoot) : undefined;
}

function evaluateAll(values: Value[], context: PathContext): string[] | undefined {
  const texts = values.map((value) => absolutePath(value, context));
  return texts.every((text) => text !== undefined) ? texts : undefined;
}

function evaluateCall(call: CallValue, context: PathContext): string | undefined {
  const isOnDir = constantNameOf(call.receiver) === "Dir";
  if (call.name === "root" || (isOnDir && /^(pwd|getwd)$/.test(call.name))) return posix.join(ROOT, context.appRoot);
  // As the item of a loop, a glob stands for each of its matches.
  if (isOnDir && /^(\[\]|glob)$/.test(call.name)) return call.args[0] && absolutePath(call.args[0], context);
  const isFunction =
    !call.receiver || constantNameOf(call.receiver) === "File" || constantNameOf(call.receiver) === "Pathname";
  const operands = evaluateAll(isFunction || !call.receiver ? call.args : [call.receiver, ...call.args], context);
  const [first, second] = operands ?? [];
  if (!operands || first === undefined) return undefined;
  switch (call.name) {
    case "join":
    case "/":
      return posix.join(...operands);
    case "+":
      return operands.join(second?.startsWith("/") ? "" : "/");
    case "dirname":
    case "parent":
      return posix.dirname(first);
    case "expand_path":
    case "absolute_path":
    case "realpath":
      return posix.resolve(ROOT, context.appRoot, second ?? "", first);
    case "new":
    case "Pathname":
    case "to_s":
    case "to_path":
    case "freeze":
      return first;
    default:
      return undefined;
  }
}
