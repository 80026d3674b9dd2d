import type { Project } from "../project/project.js";
import { railsVersion } from "../project/rails-version.js";
import { memoized } from "../support/memo.js";

const OTHER_BUNDLE = /\/(Gemfile|gems\.rb)$|(^|\/)Appraisals$|\.gemfile$/;

/** Without a lock file, or with further bundles beside it, the root's lock file cannot rule a gem out. */
const isLockComplete = memoized(
  ({ surroundings, paths }: Project): boolean =>
    surroundings.gems.locked.length > 0 && !paths.some((path) => OTHER_BUNDLE.test(path)),
);

/** For `appliesTo`: any of these gems is in the lock file or the Gemfile, or the project does not tell. */
export function withGem(...names: string[]): (project: Project) => boolean {
  return (project) =>
    !isLockComplete(project) ||
    project.surroundings.gems.locked.some(({ name }) => names.includes(name)) ||
    (project.file("Gemfile")?.text.split(/["']/) ?? []).some((word) => names.includes(word));
}

/** For `appliesTo`: the project is a Rails app or engine, and is not known to be older than `since`, such as `7.1`. */
export function withRails(since: string = "0"): (project: Project) => boolean {
  return (project) =>
    project.layout.apps.length > 0 &&
    (railsVersion(project) ?? since).localeCompare(since, "en", { numeric: true }) >= 0;
}
