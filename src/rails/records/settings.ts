import type { Constant } from "../../constants/constant.js";
import type { Project } from "../../project/project.js";
import { memoized } from "../../support/memo.js";
import { RailsClasses } from "../classes.js";

/** The source of the value that `config/` gives each setting, by the name of its writer, such as `table_name_prefix=`. */
export const appSettings = memoized((project: Project): ReadonlyMap<string, string> => {
  const settings = new Map<string, string>();
  for (const { path, text, facts } of project.files) {
    for (const { name, args, receiver } of /(^|\/)config\//.test(path) ? facts.calls : []) {
      if (receiver && args[0] && name.endsWith("=")) settings.set(name, text.slice(args[0].start, args[0].end));
    }
  }
  return settings;
});

/** Whether a setting is on for a model, by its own word or the whole app's. Nothing, if neither says it plainly. */
export function switchOf(project: Project, record: Constant, writer: string): boolean | undefined {
  const own = RailsClasses.of(project).setting(record, writer)?.kind;
  const value = own ?? appSettings(project).get(writer);
  return value === "true" || value === "false" ? value === "true" : undefined;
}
