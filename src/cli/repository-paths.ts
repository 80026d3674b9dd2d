import { existsSync, realpathSync } from "node:fs";
import { repositoryAround } from "../project/disk/git.js";
import { isProjectPath, pathFrom } from "../project/paths.js";

/** The way from the top of the repository to the project's root. Code hosts resolve paths from that top. */
export function rootInRepository(root: string): string {
  // Without git on the runner, GitHub checks out a tarball, which has no .git.
  const workspace = process.env.GITHUB_WORKSPACE;
  const top = repositoryAround(root)?.top ?? (workspace && existsSync(workspace) ? realpathSync(workspace) : root);
  const path = pathFrom(top, root);
  return isProjectPath(path) ? path : "";
}
