import type { Change, Failure } from "../changes/change.js";
import { NameMap } from "../changes/name-map.js";
import type { Project } from "../project/project.js";

export async function expandChanges(
  _project: Project,
  changes: Change[],
): Promise<{ changes: Change[]; names: NameMap; failures: Failure[] }> {
  return { changes, names: new NameMap(changes), failures: [] };
}
