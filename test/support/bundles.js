// The bundles in test/gemfiles, one for each Rails. Plain JavaScript, as the scripts use it too.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const GEMFILES = fileURLToPath(new URL("../gemfiles", import.meta.url));

export const compareVersions = (a, b) => a.localeCompare(b, "en", { numeric: true });

/** Each Rails that has a Gemfile, as `7.2`, oldest first. */
export const SUPPORTED_RAILS = readdirSync(GEMFILES)
  .flatMap((name) => /^rails-(.*)\.gemfile$/.exec(name)?.[1] ?? [])
  .sort(compareVersions);

/** Outside the repository, so that its clones and worktrees share one installation. */
export const GEM_FOLDER =
  process.env.RENEST_GEMS || join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "renest-test-gems");

export const gemfileOf = (rails) => join(GEMFILES, `rails-${rails}.gemfile`);

/** The oldest and the newest Ruby that the locked gems of a Rails work with. */
const rubiesFor = (rails) => (compareVersions(rails, "8.0") < 0 ? ["3.1", "3.3"] : ["3.3", "4.0"]);

let rubies;

function rubiesOnPath() {
  const print = ["--disable-gems", "-e", "print RUBY_VERSION[/\\d+\\.\\d+/]"];
  return (rubies ??= (process.env.PATH ?? "").split(delimiter).flatMap((folder) => {
    const version = folder && spawnSync(join(folder, "ruby"), print, { encoding: "utf8" }).stdout;
    return version ? [{ folder, version }] : [];
  }));
}

/** The first Ruby on the PATH that suits this Rails. No one Ruby need suit them all. */
function rubyFor(rails) {
  const [oldest, newest] = rubiesFor(rails);
  return rubiesOnPath().find(
    ({ version }) => compareVersions(oldest, version) <= 0 && compareVersions(version, newest) <= 0,
  );
}

/** The environment in which `bundle` works on this Rails, with a Ruby that suits it. */
export const bundlerEnvironment = (rails) => ({
  ...process.env,
  PATH: rubyFor(rails).folder + delimiter + process.env.PATH,
  LANG: "C.UTF-8",
  BUNDLE_GEMFILE: gemfileOf(rails),
  BUNDLE_PATH: GEM_FOLDER,
});

/** The environment in which `ruby` sees the locked gems of this Rails, and no others. */
export const rubyEnvironment = (rails) => ({
  ...bundlerEnvironment(rails),
  RUBYOPT: "-W0 -rbundler/setup",
  BUNDLE_FROZEN: "true",
});

export const isInstalled = (rails) => spawnSync("ruby", ["-e", ""], { env: rubyEnvironment(rails) }).status === 0;

/** The versions for which the PATH has a Ruby, oldest first. */
export const runnableRails = () => SUPPORTED_RAILS.filter(rubyFor);

/** Throws unless this Rails has a Gemfile and a Ruby. */
function assertRunnable(rails) {
  if (!SUPPORTED_RAILS.includes(rails))
    throw new Error(`Rails "${rails}" has no Gemfile. Set RENEST_RAILS to "all" or some of ${SUPPORTED_RAILS}.`);
  if (!rubyFor(rails))
    throw new Error(`Rails ${rails} needs Ruby ${rubiesFor(rails).join(" to ")}. Put one anywhere on the PATH.`);
}

/** The versions that `RENEST_RAILS` asks for, oldest first. Nothing, if it is not set. */
export function requestedRails() {
  const asked = process.env.RENEST_RAILS;
  if (!asked) return undefined;
  const versions = asked === "all" ? SUPPORTED_RAILS : asked.split(",").map((each) => each.trim());
  versions.forEach(assertRunnable);
  return SUPPORTED_RAILS.filter((rails) => versions.includes(rails));
}
