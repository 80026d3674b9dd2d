import type { Renaming } from "../changes/renaming.js";
import { keepAssociations } from "./associations.js";
import { followControllerOptions } from "./controller-options.js";
import { Controllers } from "./controllers.js";
import { keepDelegatedTypes } from "./delegated-types.js";
import { keepDeviseScopes } from "./devise.js";
import { keepFactories } from "./factories.js";
import { keepFixtures } from "./fixtures.js";
import { followHelpers } from "./helpers.js";
import { literalsIn } from "./literals.js";
import { Locales } from "./locales.js";
import { renameMigrationFiles } from "./migration-files.js";
import { keepModelNames, keepPartialPaths } from "./model-name.js";
import { reviewOutsideCode } from "./outside-code.js";
import { keepRoutes } from "./routes.js";
import { keepStoredNames } from "./stored-names.js";
import { Tables } from "./tables.js";
import { Views } from "./views.js";

/** Keeps each thing that Rails derives from a renamed constant. Returns the columns that hold class names. */
export async function keepRailsNames(renaming: Renaming): Promise<string[]> {
  const tables = new Tables(renaming);
  tables.keep();
  await keepAssociations(renaming);
  keepDelegatedTypes(renaming);
  await keepDeviseScopes(renaming);
  keepModelNames(renaming);
  keepFixtures(renaming);
  await keepFactories(renaming);
  reviewOutsideCode(renaming);
  renameMigrationFiles(renaming);
  if (renaming.project.layout.apps.length > 0) await keepPages(renaming);
  return keepStoredNames(renaming, tables);
}

async function keepPages(renaming: Renaming): Promise<void> {
  const controllers = new Controllers(renaming);
  const views = new Views(renaming, controllers);
  const locales = new Locales(renaming, controllers, views);
  const moved = controllers.all.filter(({ change }) => change);
  if (moved.length > 0) await keepRoutes(renaming, controllers);
  keepPartialPaths(renaming, controllers, views);
  followHelpers(renaming);
  locales.moveKeys();

  // Parsing is what takes the time, so only files that may name a moved path or key are read again.
  const words = new Set([...locales.firstWords, ...moved.flatMap(({ path }) => path.split("/").slice(0, 1))]);
  for (const { name, change } of views.all.values())
    if (change && name.startsWith("layouts/")) words.add(name.split("/")[1] ?? "");
  const literals = await literalsIn(renaming.project, ({ text }) => {
    if (words.size === 0) return false;
    if (moved.length > 0 && /controller(:|["']?\s*=>|_name|_path|["']?\])/.test(text)) return true;
    for (const match of text.matchAll(/["':[]\/?(\w+)/g)) if (words.has(match[1] ?? "")) return true;
    return false;
  });
  followControllerOptions(renaming, controllers, literals);
  views.followRenders(literals);
  locales.followKeys(literals);
}
