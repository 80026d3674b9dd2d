import { joinName, segmentsOf } from "../ruby/names.js";
import { Constant, type Kind } from "./constant.js";

export type Library = "core" | "stdlib" | "rails";

/**
 * What Ruby and Rails define. A list of members is `Name` (a class or module), `Name=` (a value),
 * `Name=?` (unknown) or `Name=Other` (an alias), with blanks between, and `-` before a private one.
 */
export type BuiltinTable = Record<Library, string> & {
  /** By full name: `kind|superclass|prepends|includes|extends|members`. */
  modules: Record<string, string | undefined>;
  /** `modules` describes the newest Rails. Each of these has what differs from the one before it, newest first. */
  olderRails: { version: string; modules: Record<string, string> }[];
};

/** The table as it is on one Rails, such as `7.1`. A name that a later Rails adds must not hide the project's own. */
export function onRails(table: BuiltinTable, rails: string | undefined): BuiltinTable {
  const differences = table.olderRails
    .filter(({ version }) => rails !== undefined && version.localeCompare(rails, "en", { numeric: true }) >= 0)
    .flatMap(({ modules }) => Object.entries(modules));
  if (differences.length === 0) return table;
  return { ...table, modules: { ...table.modules, ...Object.fromEntries(differences) } };
}

/** The parts of the standard library that a Rails app has loaded by the time it boots. */
export const LOADED_BY_RAILS =
  /^(Base64|Benchmark|BigDecimal|Bundler|CGI|Date|DateTime|Delegator|Digest|ERB|Etc|FileUtils|Forwardable|Gem|IPAddr|JSON|Logger|Monitor|OpenSSL|Pathname|Psych|SecureRandom|Set|Singleton|Socket|StringIO|Tempfile|Timeout|TSort|URI|YAML|Zlib)$/;

/** Turns the table into constants, each when it is first needed. */
export class Builtins {
  readonly root = new Constant("", undefined, "class", "core");
  private readonly unlinked = new Map<Constant, () => void>();
  private readonly ancestry = new Map<Constant, Pick<Constant, "superclass" | "mixins" | "aliasOf">>();

  /** `omitted` tells which of the table's top-level names this project does not get from there. */
  constructor(
    private readonly table: BuiltinTable,
    omitted: (key: string, library: Library) => boolean,
  ) {
    for (const library of ["core", "stdlib", "rails"] as const) {
      const entries = table[library].split(" ").filter((entry) => !omitted(entry.split("=")[0] ?? "", library));
      this.addMembers(this.root, entries, library);
    }
    this.describe(this.root, "Object");
    const object = this.root.member("Object");
    if (object) {
      object.kind = "alias";
      this.unlinked.delete(object);
      this.ancestry.set(object, { aliasOf: this.root, mixins: [] });
    }
  }

  /** The superclass, mixins or aliased constant that the table gives. */
  ancestryOf(constant: Constant): Pick<Constant, "superclass" | "mixins" | "aliasOf"> | undefined {
    const link = this.unlinked.get(constant);
    if (link) {
      this.unlinked.delete(constant);
      link();
    }
    return this.ancestry.get(constant);
  }

  find(name: string): Constant | undefined {
    if (name === "Object") return this.root;
    return segmentsOf(name).reduce<Constant | undefined>((outer, key) => outer?.member(key), this.root);
  }

  private addMembers(namespace: Constant, entries: string[], library: Library): void {
    for (const entry of entries) {
      const [written = "", target] = entry.split("=");
      const key = written.replace(/^-/, "");
      if (key === "") continue;
      const kind: Kind = target === "" ? "value" : target === undefined || target === "?" ? "unknown" : "alias";
      const member = namespace.add(key, kind, library);
      member.isPrivate = key !== written;
      member.hasUnseenMembers = target === "?";
      if (target === undefined) this.describe(member, joinName(namespace.name, key));
      else if (kind === "alias")
        this.unlinked.set(member, () => this.ancestry.set(member, { aliasOf: this.find(target), mixins: [] }));
    }
  }

  private describe(constant: Constant, name: string): void {
    const entry = this.table.modules[name];
    if (entry === undefined) return;
    const library = constant.origin as Library;
    constant.kind = entry.startsWith("class") ? "class" : "module";
    constant.loadMembers = (): void =>
      this.addMembers(constant, entry.slice(entry.lastIndexOf("|") + 1).split(" "), library);
    this.unlinked.set(constant, () => {
      const [, superclass, ...lists] = entry.split("|");
      const mixins = (["prepend", "include", "extend"] as const).flatMap((how, at) =>
        (lists[at] ? lists[at].split(" ") : [])
          .reverse()
          .flatMap((mixed) => this.find(mixed) ?? [])
          .map((module) => ({ how, module })),
      );
      this.ancestry.set(constant, { superclass: superclass ? this.find(superclass) : undefined, mixins });
    });
  }
}
