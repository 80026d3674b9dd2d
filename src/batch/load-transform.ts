import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type * as Jiti from "jiti";
import { messageOf, RenestError } from "../errors.js";
import type { Transform } from "../plan/transform.js";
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

/**
 * Loads a transform from a TypeScript or JavaScript file, which runs that file. Its `import … from "renest"`
 * gets this very package, wherever the file is.
 */
export async function loadTransform(path: string): Promise<Transform> {
  if (!existsSync(path)) throw new RenestError(`The transform ${path} does not exist. Check the path.`);
  const { createJiti } = await importPackage<typeof Jiti>("jiti");
  const virtualModules = { [PACKAGE]: await importPackage<unknown>(PACKAGE) };
  const loader = createJiti(import.meta.url, {
    virtualModules,
    fsCache: false,
    moduleCache: false,
    tryNative: false,
    interopDefault: false,
  });
  let exported: Record<string, unknown>;
  try {
    exported = await loader.import<Record<string, unknown>>(resolve(path));
  } catch (error) {
    const cause = messageOf(error)
      .split("\nRequire stack")[0]
      ?.replace(/\s*\n\s*/g, " ");
    throw new RenestError(`Cannot load the transform ${path}: ${cause}. Correct it and run it again.`, {
      cause: error,
    });
  }
  const candidates = [exported.default, exported].filter(isTransform);
  const named = Object.values(exported).filter(isTransform);
  const transform = candidates[0] ?? (named.length === 1 ? named[0] : undefined);
  if (!transform)
    throw new RenestError(
      `${path} does not export one transform. Write \`export default { name, description, run }\`.`,
    );
  return transform;
}
