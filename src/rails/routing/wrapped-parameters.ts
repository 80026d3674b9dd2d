import type { ChangeHandle } from "../../changes/name-map.js";
import type { Constant } from "../../constants/constant.js";
import { findInAncestors } from "../../project/bodies.js";
import type { Project } from "../../project/project.js";
import { defaultsVersion } from "../../project/rails-version.js";
import { constantAt } from "../../project/sites.js";
import type { CallSite } from "../../query/call-site.js";
import { macrosOn, type Macro } from "../../query/macros.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { joinName, lastSegment, namespaceOf, segmentsOf } from "../../ruby/names.js";
import { option, optionsOf, textOf, type Value } from "../../ruby/tree/values.js";
import { mentions, withRails } from "../../rules/conditions.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import { afterwards, today, type Naming } from "../../rules/namings.js";
import type { RuleOutput } from "../../rules/output.js";
import { changeAbove, withSubclasses } from "../../rules/pins.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { memoized } from "../../support/memo.js";
import { RailsClasses } from "../classes.js";
import { controllersOf } from "./controllers.js";

type Setting = Pick<Macro, "file" | "call">;

/** What one call of `wrap_parameters` says. It takes the place of all earlier ones, but for their formats. */
interface Given {
  key?: string;
  model?: Constant;
  /** The source of its `include:` or `exclude:`. */
  list?: string;
}

/** The key under which bare JSON is wrapped, and the model whose attributes are taken into it. */
interface Wrapping {
  key: string;
  filter?: Constant;
}

/** Keeps the key and the attributes of wrapped JSON parameters. */
export const wrappedParameters: BuiltInRule = {
  name: "wrapped-parameters",
  why: "JSON parameters stay under the same key, with the same attributes",
  mirrors: "actionpack: lib/action_controller/metal/params_wrapper.rb, name, include, _default_wrap_model",
  appliesTo: (project) =>
    withRails()(project) &&
    (Number(defaultsVersion(project)) >= 7 || mentions(project, /^[^#\n]*\bwrap_parameters/m)) &&
    !mentions(project, /wrap_parameters_by_default\s*=\s*false|^\s*on_load.*wrap_parameters[ (]+false/m),
  // These may give a model an alias, by which Rails would find it.
  after: ["fixtures", "cancancan", "decent-exposure", "audited", "mongoid"],

  follow(names, query, out): void {
    const controllers = controllersOf(names).all.flatMap(({ constant, isMailer }) => (isMailer ? [] : constant));
    const appWide = query.calls("wrap_parameters", ({ path }) => /(^|\/)config\//.test(path)).findLast(isForAll);
    const keeper = new Keeper(names, out, appWide && { file: appWide.file, call: appWide });
    for (const controller of withSubclasses(names, controllers)) keeper.keep(controller);
  },
};

class Keeper {
  private readonly project: Project;
  private readonly written = new Map<Constant, Given & { change: ChangeHandle }>();
  /** Without the aliases, and with them. */
  private readonly futures: Naming[];

  constructor(
    private readonly names: FrozenNames,
    private readonly out: RuleOutput,
    private readonly appWide: Setting | undefined,
  ) {
    this.project = names.project;
    const later = afterwards(names);
    const byAlias = (name: string): Constant | undefined => {
      const constant = today(this.project).find(name);
      return constant && out.keepsOldName(constant) ? constant : undefined;
    };
    this.futures = [later, { ...later, find: (name) => later.find(name) ?? byAlias(name) }];
  }

  keep(controller: Constant): void {
    const { project, names } = this;
    const lineage = project.index.hierarchy.lineage(controller);
    const macros = lineage.map((each) => macrosOn(project, each, "wrap_parameters").at(-1));
    const macro = macros.find((each) => each) ?? this.appWide;
    if (macro && !isReadable(macro)) return;
    const given = macro ? this.read(macro) : {};
    const pinned = lineage.flatMap((each, at) => this.written.get(each) ?? (macros[at] ? [undefined] : []))[0];
    const before = this.wrapping(controller, given, today(project));
    const holds = (settings: Given): boolean =>
      this.futures.every((naming) => {
        const { key, filter } = this.wrapping(controller, settings, naming);
        return key === before.key && filter === before.filter;
      });
    if (holds(pinned ?? given)) return;
    const keys = [before, ...this.futures.map((naming) => this.wrapping(controller, pinned ?? given, naming))];
    if (!keys.some(({ key }) => this.reads(controller, key))) return;

    const models = [today(project), ...this.futures].map((naming) => given.model ?? this.modelOf(controller, naming));
    const change = [...models.map((each) => names.of(each)?.change), pinned?.change].find((each) => each);
    const owner = change ?? changeAbove(names, controller);
    const plain = { key: before.key, model: before.filter ?? given.model, list: given.list };
    const settings = holds(plain) ? plain : { ...plain, list: "exclude: []" };
    if (!owner) return;
    this.written.set(controller, { ...settings, change: owner });
    this.write(owner, controller, settings, macros[0]);
  }

  private write(change: ChangeHandle, controller: Constant, settings: Given, own: Macro | undefined): void {
    const { key, model, list } = settings;
    const first = model ? `::${this.names.newName(model.name)}, name: :${key}` : `:${key}`;
    if (own?.holder !== controller) {
      const format = own && option(own.call, "format");
      const options = [first, list, format && `format: ${own.file.text.slice(format.start, format.end)}`];
      return this.out.addToClass(change, controller, [`wrap_parameters ${options.filter(Boolean).join(", ")}`]);
    }
    const { file, call } = own;
    const [given] = call.args;
    const added = list === "exclude: []" && !option(call, "exclude") ? `, ${list}` : "";
    if (given?.kind === "constant") this.out.setOption(change, file, call, "name", key ?? "", "symbol");
    else if (given?.kind === "hash")
      this.out.edit(change, file.path, { start: given.start, end: given.start }, `${first}${added}, `);
    else if (given) this.out.edit(change, file.path, given, first + added);
  }

  private read({ file, call }: Setting): Given {
    const [first] = call.args;
    const list = optionsOf(call).find(({ key }) => /^(in|ex)clude$/.test(textOf(key) ?? ""));
    return {
      key: textOf(first) ?? textOf(option(call, "name")),
      model: constantAt(this.project, file, first),
      list: list && file.text.slice(list.key.start, list.value.end),
    };
  }

  private wrapping(controller: Constant, given: Given, naming: Naming): Wrapping {
    const { inflector } = this.project.layout;
    const classes = RailsClasses.of(this.project);
    const model = given.model ?? this.modelOf(controller, naming);
    const own = inflector.underscore(lastSegment(naming.nameOf(model ?? controller)));
    const hasAttributes =
      model && (classes.isModel(model) || classes.mixesIn(model, /^ActiveModel::Attributes$/)) && !given.list;
    return {
      key: given.key ?? (model ? own : inflector.singularize(own.replace(/_controller$/, ""))),
      filter: hasAttributes ? model : undefined,
    };
  }

  /** `Admin::Shop::ItemsController` tries `Admin::Shop::Item`, `Admin::Item` and `Item`. */
  private modelOf(controller: Constant, naming: Naming): Constant | undefined {
    const { inflector } = this.project.layout;
    const name = naming.nameOf(controller).replace(/Controller$/, "");
    const key = inflector.camelize(inflector.singularize(inflector.underscore(lastSegment(name))));
    for (let depth = segmentsOf(name).length, outer = name; depth > 0; depth--) {
      outer = namespaceOf(outer);
      const found = naming.find(joinName(outer, key));
      if (found) return found;
    }
    return undefined;
  }

  /** Whether the controller may read what is wrapped: by the key, by a computed one, or by way of a gem or a form object. */
  private reads(controller: Constant, key: string): boolean {
    const taken = String.raw`\bparams\s*(\[|&?\.\s*(require|fetch|dig|expect|permit|delete)[ (]\s*)`;
    const pattern = String.raw`${taken}[:"']?${key}\b|\bparams\s*\.\s*(require|expect)[ (]\s*[\w@.]+[^\w:]|\bload_(and_authorize_)?resource\b|\bpermitted_attributes\b`;
    const has = (wanted: RegExp): boolean => findInAncestors(this.project, controller, wanted) !== undefined;
    return has(new RegExp(pattern)) || (has(HANDS_ON) && keysTakenElsewhere(this.project).has(key));
  }
}

const HANDS_ON = /^[^#\n]*\b(params\b(?!\s*[[.&:])|params\.(to_unsafe_h|permit!|merge|except|dup)|request\.param)/;

/** The keys that code outside the controllers takes from any hash. */
const keysTakenElsewhere = memoized(({ files }: Project): Set<string | undefined> => {
  const others = files.filter(({ path }) => !path.endsWith("_controller.rb") && !isTestPath(path));
  const taken = /(?:[\w)]\[|\.(?:require|fetch|dig|expect|permit|delete)[ (]\s*)[:"']?(\w+)/g;
  return new Set(others.flatMap(({ text }) => [...text.matchAll(taken)].map(([, key]) => key)));
});

function isForAll({ receiver, around }: CallSite): boolean {
  return receiver?.kind === "constant"
    ? /^(::)?(ActionController::|ApplicationController$)/.test(receiver.path)
    : around.some(({ name }) => name === "on_load");
}

/** Whether the call leaves wrapping on, and says in plain words how. */
function isReadable({ call }: Setting): boolean {
  const isOff = (format: Value | undefined): boolean => format?.kind === "array" && format.items.length === 0;
  return /^(hash|constant|symbol|string)$/.test(call.args[0]?.kind ?? "") && !isOff(option(call, "format"));
}
