import type { Mixin } from "../ruby/facts/facts.js";
import type { ConstantIndex } from "./constant-index.js";
import type { Constant, IndexedFile } from "./constant.js";

/** The module that a mixin extends with itself, however that is spelled, if it does so. */
export function selfExtended(index: ConstantIndex, file: IndexedFile, mixin: Mixin): Constant | undefined {
  const target = index.subject(file, mixin.scope, mixin.into);
  const module = target?.attached ?? target;
  if (module?.kind !== "module" || (target?.attached ? mixin.how !== "include" : mixin.how !== "extend"))
    return undefined;
  const scope = index.scope(file, mixin.scope);
  if (mixin.path === "self")
    return !target?.attached && (mixin.into.is === "definition" || scope.constant === module) ? module : undefined;
  const mixed = index.resolvePath(mixin.path, scope).constant;
  return mixed && index.real(mixed) === module ? module : undefined;
}
