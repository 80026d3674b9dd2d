import type { Constant } from "../constants/constant.js";
import { sourceOf } from "../query/expressions/expression.js";
import { methodAround } from "../query/expressions/methods.js";
import { callOf } from "../query/expressions/shape.js";
import { RailsClasses } from "../rails/classes.js";
import type { Codebase } from "./analysis.js";
import type { Effect } from "./effects.js";
import type { NameRead } from "./reads.js";
import { makingOf } from "./receivers/base-classes.js";
import { isWrittenIn } from "./receivers/callers.js";

/** Whether a read gives the name of the class whose code is running. */
export function readsOwnName({ among, subject }: NameRead): boolean {
  return among !== undefined && (!subject || /^self(\.class)?$/.test(sourceOf(subject)));
}

/** Why a class that could get to a read is not seen to, in words. Code that is out of sight may still bring it there. */
export function doubtAbout(codebase: Codebase, read: NameRead, { constant, harm }: Effect): string | undefined {
  if (!read.among) return undefined;
  const isOwn = readsOwnName(read) && (read.reads === "name" || isOnSelf(read));
  const making = callOf(read.subject)?.name === "class" ? makingOf(codebase.program, constant) : "saved";
  // An object that is not `self` has most often been loaded, and so was saved before.
  if (making === "none" || (making === "built" && !isOwn)) return "only its subclasses seem to be instantiated";

  const method = isOwn ? methodAround(read.expression) : undefined;
  if (!method || !codebase.callers) return undefined;
  const isInherited = !isWrittenIn(constant, read.expression);
  const isBase = !isInherited && method.isOnSelf && makingOf(codebase.program, constant) !== "saved";
  if (!isInherited && !isBase) return undefined;
  const reach = codebase.callers.reachOf(read.expression, constant);
  // A call on an unknown receiver says little about one class, if every model has the method.
  const isUnlikely = reach === "if-receiver" && !harm && (isBase || isInAbstractBase(codebase, read, constant));
  return reach === "never" || isUnlikely ? `no call of \`${method.name}\` on this class was found` : undefined;
}

function isOnSelf({ expression }: NameRead): boolean {
  const receiver = callOf(expression)?.receiver;
  return !receiver || /^(self(\.class)?|params)$/.test(sourceOf(receiver));
}

function isInAbstractBase({ program: { project } }: Codebase, { expression }: NameRead, constant: Constant): boolean {
  const classes = RailsClasses.of(project);
  return project.index.hierarchy
    .lineage(constant)
    .some((each) => isWrittenIn(each, expression) && classes.isRecord(constant) && classes.isAbstract(each));
}
