import type { Renaming } from "../changes/renaming.js";
import { isTestPath } from "../ruby/file-roles.js";
import { isWithin } from "../ruby/names.js";

/** Renames the classes that are named after a renamed one: its test and its preview, and a controller's helper. */
export function renameCompanions(renaming: Renaming): void {
  const { names, project } = renaming;
  const queue = names.renames;
  for (const rename of queue) {
    const { from, to } = rename;
    const pairs = ["Test", "Spec", "Preview"].map((suffix) => ({ from: from + suffix, to: to + suffix, isTest: true }));
    if (project.layout.apps.length > 0 && /.Controller$/.test(from) && /.Controller$/.test(to)) {
      pairs.push({
        from: from.replace(/Controller$/, "Helper"),
        to: to.replace(/Controller$/, "Helper"),
        isTest: false,
      });
    }
    for (const pair of pairs) {
      const sites = project.index.get(pair.from)?.definitions ?? [];
      const belongs =
        sites.length > 0 &&
        sites.every(({ file }) => !file.gem && project.isWritable(file.path) && isTestPath(file.path) === pair.isTest);
      if (
        !belongs ||
        names.renameOf(pair.from)?.from === pair.from ||
        project.index.get(pair.to) ||
        isWithin(pair.to, pair.from)
      )
        continue;
      const companion = { from: pair.from, to: pair.to, change: rename.change, form: rename.form };
      names.add(companion);
      queue.push(companion);
    }
  }
}
