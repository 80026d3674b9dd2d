import type { Renaming } from "../changes/renaming.js";
import { keepDeviseScopes } from "../gems/devise.js";
import { keepFactories } from "../gems/factory-bot.js";
import { Locales } from "./i18n/locales.js";
import { literalsIn } from "./literals.js";
import { reviewOutsideCode } from "./outside-code.js";
import { keepAssociations } from "./records/association-options.js";
import { keepDelegatedTypes } from "./records/delegated-types.js";
import { keepFixtures } from "./records/fixtures.js";
import { renameMigrationFiles } from "./records/migration-files.js";
import { keepModelNames, keepPartialPaths } from "./records/model-name.js";
import { keepStoredNames } from "./records/stored-names.js";
import { Tables } from "./records/tables.js";
import { followControllerOptions } from "./routing/controller-options.js";
import { Controllers } from "./routing/controllers.js";
import { keepRoutes } from "./routing/routes.js";
import { followHelpers } from "./views/helpers.js";
import { Views } from "./views/views.js";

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
