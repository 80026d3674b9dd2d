import { groupBy } from "../../support/collections.js";
import { firstFew } from "../../support/wording.js";
import type { Renaming } from "../renaming.js";

const PATHS_LISTED = 3;

/** Says which files keep their old paths, once for each place that holds them there. */
export function noteStayingFiles(renaming: Renaming): void {
  const reasons = [...renaming.unmoved].flatMap(([path, change]) => {
    const reason = renaming.concessions.staying.get(path);
    return reason ? { path, change, ...reason } : [];
  });
  for (const group of groupBy(reasons, ({ place }) => `${place?.path}:${place?.offset}`).values()) {
    const [first] = group;
    if (!first) continue;
    const paths = group.map(({ path }) => path).sort();
    const subject = firstFew(paths, PATHS_LISTED);
    const message = `${subject} ${paths.length > 1 ? "keep their paths" : "keeps its path"}. Otherwise ${first.cause.replace(first.path, paths.length > 1 ? "them" : "it")}.`;
    const remedy = "The code works as it is. To give the file its new name, move it by hand and change this place too.";
    renaming.review(first.change, first.place, "file-left", message, remedy);
  }
}
