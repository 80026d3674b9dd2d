import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { compareVersions, SUPPORTED_RAILS } from "./bundles.js";
import { REPOSITORY, snapshot, writeBytes, writeFiles } from "./files.js";
import { lockedVersion, lockfileOf } from "./lockfile.js";

const FIXTURES = join(REPOSITORY, "fixtures");
const RAILS_APP = snapshot(join(FIXTURES, "rails-app"));
const NO_NOTES = { skipped: [], review: [], refused: false };

const filesIn = (folder) => (existsSync(folder) ? snapshot(folder) : {});
const filter = (object, keeps) =>
  Object.fromEntries(Object.entries(object).filter(([key, value]) => keeps(key, value)));
const isEmpty = (object) => Object.keys(object).length === 0;

/** The app that each Rails fixture is laid over, as it is on one Rails. */
function railsApp(rails, { railsDefaults = rails, gems = [] }) {
  return {
    ...RAILS_APP,
    Gemfile: RAILS_APP.Gemfile.replace(/~> [\d.]+/, `~> ${rails}.0`) + gems.map((name) => `gem "${name}"\n`).join(""),
    "config/application.rb": RAILS_APP["config/application.rb"].replace(/(?<=load_defaults )[\d.]+/, railsDefaults),
    "Gemfile.lock": lockfileOf(rails, ["rails", "sqlite3", ...gems]),
  };
}

/** A generated migration names the project's Rails, which alone is no reason to store it once for each. */
const withMigrationsFor = (rails, files) =>
  Object.fromEntries(
    Object.entries(files).map(([path, bytes]) => [
      path,
      rails && path.includes("migrate/TIME") ? bytes.replace(/(?<=Migration\[)[\d.]+/, rails) : bytes,
    ]),
  );

/** A folder in the format of docs/testing.md. Where a method takes a Rails, a plain fixture takes none. */
export class Fixture {
  static in(group) {
    return readdirSync(join(FIXTURES, group)).map((name) => new Fixture(group, name));
  }

  constructor(group, name) {
    this.name = `${group}/${name}`;
    this.folder = join(FIXTURES, group, name);
    this.settings = JSON.parse(readFileSync(join(this.folder, "fixture.json"), "utf8"));
    this.before = filesIn(join(this.folder, "before"));
    this.outside = filesIn(join(this.folder, "outside"));

    const { rails, since = {}, gems = [] } = this.settings;
    const { from = SUPPORTED_RAILS[0], to = SUPPORTED_RAILS.at(-1) } = rails ?? {};
    const inRange = SUPPORTED_RAILS.filter(
      (each) => rails && compareVersions(from, each) <= 0 && compareVersions(each, to) <= 0,
    );
    /** Each Rails that it applies to and whose bundle has its gems, oldest first. */
    this.versions = inRange.filter((each) => gems.every((gem) => lockedVersion(each, gem)));
    if (rails && this.versions.length === 0)
      throw new Error(`No bundle has all the gems of ${this.folder}. docs/testing.md says how to add a gem.`);
    const overlays = readdirSync(this.folder).flatMap((entry) => /^after-(.*)/.exec(entry)?.[1] ?? []);
    const named = [...(rails ? [from, to] : []), ...Object.keys(since), ...overlays];
    const stray = named.find((each) => !inRange.includes(each));
    if (stray) throw new Error(`${this.folder} names Rails ${stray}, but applies to [${this.versions}]. Correct one.`);
  }

  /** The whole project before the transform. */
  original(rails) {
    return { ...this.base(rails), ...this.before };
  }

  /** The whole project after the transform, and the notes. */
  expected(rails) {
    const { since = {}, removed = [] } = this.settings;
    const isChanged = existsSync(join(this.folder, "after"));
    let files = isChanged
      ? { ...filter(this.base(rails), (path) => !removed.includes(path)), ...filesIn(join(this.folder, "after")) }
      : this.original(rails);
    let notes = { ...NO_NOTES, ...filter(this.settings, (key) => key in NO_NOTES) };
    for (const version of this.versions.slice(1, this.versions.indexOf(rails) + 1)) {
      const { removed: gone = [], ...differences } = since[version] ?? {};
      files = { ...filter(files, (path) => !gone.includes(path)), ...filesIn(join(this.folder, `after-${version}`)) };
      notes = { ...notes, ...differences };
    }
    return { files: withMigrationsFor(rails, files), notes };
  }

  changesFilesOn(rails) {
    return !isDeepStrictEqual(this.expected(rails).files, this.original(rails));
  }

  /** These files with `TIME` for the version of each generated migration, which comes from the clock. */
  timeless(files) {
    const isOld = (version) => Object.keys(this.before).some((path) => path.includes(`migrate/${version}`));
    const stable = (path) => path.replace(/(?<=migrate\/)\d{14}/, (version) => (isOld(version) ? version : "TIME"));
    return Object.fromEntries(Object.entries(files).map(([path, bytes]) => [stable(path), bytes]));
  }

  /** Makes this result the expected one. A later Rails stores only how it differs from the one before it. */
  update(rails, result, isChanged) {
    if (rails === this.versions[0]) this.updateFirst(rails, result, isChanged);
    else this.updateLater(rails, result);
    const stated = filter(this.settings, (_, value) => value !== false && value?.length !== 0);
    writeFiles(this.folder, { "fixture.json": `${JSON.stringify(stated, null, 2)}\n` });
  }

  private updateFirst(rails, { files, notes }, isChanged) {
    const base = this.base(rails);
    this.store("after", isChanged ? filter(files, (path, bytes) => base[path] !== bytes) : {});
    Object.assign(this.settings, notes, { removed: Object.keys(base).filter((path) => !(path in files)) });
  }

  private updateLater(rails, { files, notes }) {
    const since = filter(this.settings.since ?? {}, (version) => version !== rails);
    this.settings.since = since;
    this.store(`after-${rails}`, {});
    const inherited = this.expected(rails);
    this.store(
      `after-${rails}`,
      filter(files, (path, bytes) => inherited.files[path] !== bytes),
    );
    const differences = filter(notes, (key, value) => !isDeepStrictEqual(value, inherited.notes[key]));
    const removed = Object.keys(inherited.files).filter((path) => !(path in files));
    if (removed.length > 0) differences.removed = removed;
    if (!isEmpty(differences)) since[rails] = differences;
    if (isEmpty(since)) delete this.settings.since;
  }

  private store(name, files) {
    rmSync(join(this.folder, name), { recursive: true, force: true });
    writeBytes(join(this.folder, name), files);
  }

  private base(rails) {
    return rails ? railsApp(rails, this.settings) : {};
  }
}
