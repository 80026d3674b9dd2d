import { isText } from "../../ruby/tree/values.js";
import { memoized } from "../../support/memo.js";
import { looseName } from "../autoload/layout.js";
import { absolutePath, leavesProject, toAbsolute } from "../autoload/path-expression.js";
import { directoryOf, fileNameOf } from "../paths.js";
import type { SourceFile } from "../reading/source-file.js";

/** The loose names of the files outside the root that a file requires by their paths. Those are never read. */
export const requiredFromOutside = memoized(({ path, facts }: SourceFile): string[] => {
  const names: string[] = [];
  for (const { name, args } of facts.calls) {
    const [given] = args;
    if (!given || (name !== "require_relative" && name !== "require")) continue;
    let target: string | undefined;
    if (!isText(given)) target = absolutePath(given, { file: path, appRoot: "" });
    else if (name === "require_relative" && given.text.startsWith(".."))
      target = toAbsolute(`${directoryOf(path)}/${given.text}`);
    if (target !== undefined && leavesProject(target)) names.push(looseName(fileNameOf(target).replace(/\.rb$/, "")));
  }
  return names;
});
