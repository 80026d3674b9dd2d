import type { Project } from "../project/project.js";
import { railsVersion } from "../project/rails-version.js";
import { isTestPath } from "../ruby/file-roles.js";
import { memoized } from "../support/memo.js";

const OTHER_BUNDLE = /\/(Gemfile|gems\.rb)$|(^|\/)Appraisals$|\.gemfile$/;

/** Without a lock file, or with further bundles beside it, the root's lock file cannot rule a gem out. */
const isLockComplete = memoized(
  ({ surroundings, paths }: Project): boolean =>
    surroundings.gems.locked.length > 0 && !paths.some((path) => OTHER_BUNDLE.test(path)),
);

function isListed(project: Project, names: readonly string[]): boolean {
  return (
    project.surroundings.gems.locked.some(({ name }) => names.includes(name)) ||
    (project.file("Gemfile")?.text.split(/["']/) ?? []).some((word) => names.includes(word))
  );
}

/** For `appliesTo`: any of these gems is in the lock file or the Gemfile, or the project does not tell. */
export function withGem(...names: string[]): (project: Project) => boolean {
  return (project) => !isLockComplete(project) || isListed(project, names);
}

/** As `withGem`, but where the project does not tell, some of its code must match `sign`. */
export function withGemInUse(sign: RegExp, ...names: string[]): (project: Project) => boolean {
  return memoized(
    (project: Project) => isListed(project, names) || (!isLockComplete(project) && mentions(project, sign)),
  );
}

/** Whether any code outside the tests matches. */
export function mentions({ files }: Project, pattern: RegExp): boolean {
  return files.some(({ path, text }) => pattern.test(text) && !isTestPath(path));
}

/** Whether the lock file has this gem at a version before that one. */
export function isOlderThan(project: Project, gem: string, version: string): boolean {
  const locked = project.surroundings.gems.locked.find(({ name }) => name === gem);
  return locked !== undefined && locked.version.localeCompare(version, "en", { numeric: true }) < 0;
}

/** For `appliesTo`: the project is a Rails app or engine, and is not known to be older than `since`, such as `7.1`. */
export function withRails(since: string = "0"): (project: Project) => boolean {
  return (project) =>
    project.layout.apps.length > 0 &&
    (railsVersion(project) ?? since).localeCompare(since, "en", { numeric: true }) >= 0;
}
