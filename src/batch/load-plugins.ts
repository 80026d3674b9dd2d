import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type * as Jiti from "jiti";
import { messageOf, RenestError } from "../errors.js";
import type { Transform } from "../plan/transform.js";
import type { RenameRule } from "../rules/rule.js";
import { importPackage } from "../support/import-package.js";

const PACKAGE = "renest";

function isTransform(value: unknown): value is Transform {
  return (
    typeof value === "object" &&
    value !== null &&
    "run" in value &&
    typeof value.run === "function" &&
    "name" in value &&
    typeof value.name === "string"
  );
}

/** Runs a TypeScript or JavaScript file. Its `import … from "renest"` gets this very package, wherever the file is. */
async function exportsOf(path: string, kind: "transform" | "rule"): Promise<Record<string, unknown>> {
  if (!existsSync(path)) throw new RenestError(`The ${kind} ${path} does not exist. Check the path.`);
  const { createJiti } = await importPackage<typeof Jiti>("jiti");
  const virtualModules = { [PACKAGE]: await importPackage<unknown>(PACKAGE) };
  const loader = createJiti(import.meta.url, {
    virtualModules,
    fsCache: false,
    moduleCache: false,
    tryNative: false,
    interopDefault: false,
  });
  try {
    return await loader.import<Record<string, unknown>>(resolve(path));
  } catch (error) {
    const cause = messageOf(error)
      .split("\nRequire stack")[0]
      ?.replace(/\s*\n\s*/g, " ");
    throw new RenestError(`Cannot load the ${kind} ${path}: ${cause}. Correct it and run it again.`, {
      cause: error,
    });
  }
}

/** Loads a transform from a TypeScript or JavaScript file, which runs that file. */
export async function loadTransform(path: string): Promise<Transform> {
  const exported = await exportsOf(path, "transform");
  const candidates = [exported.default, exported].filter(isTransform);
  const named = Object.values(exported).filter(isTransform);
  const transform = candidates[0] ?? (named.length === 1 ? named[0] : undefined);
  if (!transform)
    throw new RenestError(
      `${path} does not export one transform. Write \`export default { name, description, run }\`.`,
    );
  return transform;
}

/** Loads the rule, or the list of rules, that a TypeScript or JavaScript file exports by default. This runs the file. */
export async function loadRules(path: string): Promise<RenameRule<string>[]> {
  const exported = await exportsOf(path, "rule");
  const rules: unknown[] = [exported.default ?? exported].flat();
  for (const rule of rules.length > 0 ? rules : [undefined]) {
    const fault = faultOfRule(rule);
    if (fault)
      throw new RenestError(`${path} does not export a rule: ${fault}. Write \`export default { name, follow }\`.`);
  }
  return rules as RenameRule<string>[];
}

const RULE_METHODS = ["appliesTo", "companions", "follow"];

function faultOfRule(given: unknown): string | undefined {
  const rule = Object(given) as Record<string, unknown>;
  if (typeof rule.name !== "string" || typeof given !== "object") return "it has no object with a `name`";
  if (!rule.follow && !rule.companions) return `"${rule.name}" has neither \`follow\` nor \`companions\``;
  const wrong = RULE_METHODS.find((key) => rule[key] !== undefined && typeof rule[key] !== "function");
  if (wrong) return `\`${wrong}\` of "${rule.name}" is not a function`;
  const { after = [] } = rule;
  const isList = Array.isArray(after) && after.every((name) => typeof name === "string");
  return isList ? undefined : `\`after\` of "${rule.name}" is not a list of names`;
}
