import type { Constant } from "../../constants/constant.js";
import { findInBody } from "../../project/bodies.js";
import { mainSite } from "../../project/sites.js";
import { joinName, lastSegment, namespaceOf } from "../../ruby/names.js";
import { quoted } from "../../ruby/text/quoting.js";
import { textOf } from "../../ruby/tree/values.js";
import type { FrozenNames, Renamed } from "../../rules/frozen-names.js";
import { memoized } from "../../support/memo.js";
import { RailsClasses } from "../classes.js";
import { givenModelName, hasComputedModelName } from "./naming.js";
import { appSettings, switchOf } from "./settings.js";
import { schemaOf } from "./table-columns.js";

/** Stand for the prefix and suffix that the whole app sets, which may come from its database configuration. */
const APP_PREFIX = "\u0001";
const APP_SUFFIX = "\u0002";
/** Stands for a part of a name that only running the code would tell. */
const COMPUTED = "\0";

/** Gives the name that a table will have, from the one that it has. Both lack the app's own prefix and suffix. */
export type Later = (table: string) => string;

const unchanged: Later = (table) => table;
const bare = (name: string): string | undefined =>
  name.includes(COMPUTED) ? undefined : name.replace(APP_PREFIX, "").replace(APP_SUFFIX, "");

/** Works out table names as Active Record does. */
class Tables {
  private readonly classes: RailsClasses;

  constructor(private readonly names: FrozenNames) {
    this.classes = RailsClasses.of(names.project);
  }

  /** The table of a model as it is today, without the app's own prefix and suffix. Nothing, if it is computed. */
  of(record: Constant): string | undefined {
    return bare(this.current(record));
  }

  /** The table that Rails would give a model that had been written under its new name. */
  usualFor({ constant, newName }: Renamed, later: Later): string | undefined {
    return bare(this.derived(constant, newName, (each) => this.names.future(each), later, false));
  }

  /** Whether the table is named after the model, be it by a setting. An earlier run may have pinned a former name. */
  isNamedAfter(record: Constant): boolean {
    const { project } = this.names;
    const usual = [record.name, givenModelName(project, record) ?? record.name].map((name) =>
      bare(this.derived(record, name, (each) => project.index.get(each), undefined, false)),
    );
    return this.explicit(record) === undefined || usual.includes(this.of(record));
  }

  /** Whether the app's own prefix and suffix stand around the table's name, as they do in a migration. */
  takesAppAffixes(record: Constant): boolean {
    const name = this.current(record);
    return name.lastIndexOf(APP_PREFIX) === 0 && name.endsWith(APP_SUFFIX);
  }

  get hasAppAffixes(): boolean {
    const settings = appSettings(this.names.project);
    return settings.has("table_name_prefix=") || settings.has("table_name_suffix=");
  }

  /** Whether a setting such as `store_full_sti_class=` is off, for this model or the whole app. */
  isOff(record: Constant, setting: string): boolean {
    return switchOf(this.names.project, record, setting) === false;
  }

  /** Whether the model has a table of its own, which comes from its name and may be another after the rename. */
  isAtRisk({ constant, newName }: Pick<Renamed, "constant" | "newName">, later: Later = unchanged): boolean {
    const { names, classes } = this;
    const isDerived =
      classes.isRecord(constant) &&
      !classes.isAbstract(constant) &&
      classes.baseClass(constant) === constant &&
      this.explicit(constant) === undefined;
    if (!isDerived) return false;
    const table = this.wanted(constant, later);
    const keepsParts =
      lastSegment(newName) === constant.key && names.future(namespaceOf(newName)) === constant.namespace;
    if (table.includes(COMPUTED) && !keepsParts) return true;
    // Up to Rails 6.1 the last word comes from the class's new name. Since 7.0 it comes from `model_name`, which keeps
    // the old one. The table has to hold under both, or an upgrade of Rails would change it.
    return [newName, joinName(namespaceOf(newName), constant.key)].some(
      (name) => table !== this.derived(constant, name, (each) => names.future(each), later),
    );
  }

  /** Ruby that gives the model's table. Nothing, if it is computed. */
  literalOf(record: Constant, later: Later = unchanged): string | undefined {
    const plain = this.of(record);
    if (plain === undefined) return undefined;
    if (!this.hasAppAffixes) return quoted(mainSite(this.names.project, record)?.file, later(plain));
    return quoted(undefined, this.wanted(record, later))
      .replace("\\u0001", "#{table_name_prefix}")
      .replace("\\u0002", "#{table_name_suffix}");
  }

  private wanted(record: Constant, later: Later): string {
    const [name, plain] = [this.current(record), this.of(record)];
    return plain === undefined ? name : name.replace(plain, () => later(plain));
  }

  private current(record: Constant): string {
    return (
      this.explicit(record) ??
      this.derived(
        this.classes.baseClass(record),
        this.classes.baseClass(record).name,
        (name) => this.names.project.index.get(name),
        undefined,
      )
    );
  }

  private explicit(record: Constant): string | undefined {
    const { project } = this.names;
    const setting = this.classes.setting(record, "table_name=");
    if (setting) {
      // `"#{table_name_prefix}users#{table_name_suffix}"` is a common way to write it.
      const affixes: Record<string, string | undefined> = {
        table_name_prefix: APP_PREFIX,
        table_name_suffix: APP_SUFFIX,
      };
      const parts = setting.kind === "template" ? setting.parts : [setting];
      return parts
        .map((part) => textOf(part) ?? (part.kind === "name" ? affixes[part.name] : undefined) ?? COMPUTED)
        .join("");
    }
    const owner = this.classes
      .recordLineage(record)
      .find((each) => findInBody(project, each, /^\s*def self\.table_name\b/));
    return owner && this.returnedText(owner, "table_name");
  }

  /** `later` is given for the time after the renames. */
  private derived(
    record: Constant,
    name: string,
    find: (name: string) => Constant | undefined,
    later: Later | undefined,
    asksModelName: boolean = true,
  ): string {
    const isFuture = later !== undefined;
    const { inflector } = this.names.project.layout;
    const pluralizes = (each: Constant): boolean => !this.isOff(each, "pluralize_table_names=");
    const parent = namespaceOf(name) === "" ? undefined : find(namespaceOf(name));
    const container =
      parent && parent !== record && this.classes.isRecord(parent) && !this.classes.isAbstract(parent)
        ? parent
        : undefined;
    const outer = container && this.wanted(container, later ?? unchanged);
    const contained =
      container && outer
        ? `${pluralizes(container) ? inflector.singularize(outer.replace(APP_SUFFIX, "")) : outer}_`
        : "";
    const own = inflector.underscore(lastSegment((asksModelName ? this.ownModelName(record) : undefined) ?? name));
    const affix = (which: "table_name_prefix" | "table_name_suffix", appWide: string): string => {
      for (let at = namespaceOf(name); at !== ""; at = namespaceOf(at)) {
        const module = find(at);
        const given = module && this.affixOf(module, which, isFuture);
        if (given !== undefined) return given;
        // Rails asks the nearest namespace that answers, and a model always does.
        if (module && this.classes.isRecord(module)) return appWide;
      }
      return this.affixOf(record, which, isFuture) ?? appWide;
    };
    const stem =
      (this.hasAppAffixes ? contained : contained.replace(APP_PREFIX, "")) +
      (pluralizes(record) ? inflector.pluralize(own) : own);
    return affix("table_name_prefix", APP_PREFIX) + stem + affix("table_name_suffix", APP_SUFFIX);
  }

  /** Since Rails 7.0 the table is named after `model_name`, which a model may define. */
  private ownModelName(record: Constant): string | undefined {
    if (!(Number(this.classes.version) >= 7)) return undefined;
    const { project } = this.names;
    const given = givenModelName(project, record);
    if (given !== undefined) return given ?? COMPUTED;
    if (!hasComputedModelName(project, record)) return undefined;
    // One that is inherited mostly ends in the class's own word, and the schema tells whether it does.
    const word = project.layout.inflector.underscore(record.key);
    const endings = [word, project.layout.inflector.pluralize(word)];
    const isUsual = [...schemaOf(project).keys()].some((table) => endings.some((each) => table.endsWith(each)));
    return isUsual ? undefined : COMPUTED;
  }

  private affixOf(holder: Constant, which: string, isFuture: boolean): string | undefined {
    const { names } = this;
    const { project } = names;
    const setting = this.classes.setting(holder, `${which}=`);
    if (setting) return textOf(setting) ?? COMPUTED;
    const definers = this.classes.isRecord(holder) ? this.classes.recordLineage(holder) : [holder];
    const returned = definers.flatMap((each) => this.returnedText(each, which) ?? [])[0];
    if (returned !== undefined || which !== "table_name_prefix" || this.classes.isolatedNamespace(holder) !== holder)
      return returned;
    return `${project.layout.inflector.underscore(isFuture ? names.newName(holder.name) : holder.name).replaceAll("/", "_")}_`;
  }

  /** What a class method such as `def self.table_name_prefix = "admin_"` gives, if there is one. */
  private returnedText(holder: Constant, method: string): string | undefined {
    const found = findInBody(this.names.project, holder, new RegExp(String.raw`\bdef (?:self\.)?${method}\b(?!=)`));
    const body =
      found &&
      /^def \S+?(?:\(\))?(?:\s*=\s*|[\s;]+(?:#.*\s+)*)(["'])(\w*)\1(?:\.freeze)?[ \t]*(?:;|\r?\n)/.exec(
        `${found.file.text.slice(found.start, found.start + 300)}\n`,
      );
    return found && (body?.[2] ?? COMPUTED);
  }
}

export const tablesOf = memoized((names: FrozenNames): Tables => new Tables(names));
