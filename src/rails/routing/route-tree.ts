import { joinPath } from "../../project/paths.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import type { CallSite } from "../../query/call-site.js";
import type { Query } from "../../query/query.js";
import {
  flatten,
  isText,
  option,
  optionsOf,
  textOf,
  type CallValue,
  type TextValue,
  type Value,
} from "../../ruby/tree/values.js";

interface Written {
  file: SourceFile;
  call: CallSite;
}

/** The controller of the enclosing `resources` or `controller`. It is stale once a module has been entered since. */
interface Inherited {
  controller: string;
  isStale: boolean;
}

/** A call that puts the routes in it into a module: `namespace`, or a scope or resource with `module:`. */
export interface ModuleScope extends Written {
  segment: string;
  children: RouteNode[];
}

/** A place that names a controller, or implies one. */
export interface Target extends Written {
  /** Relative to the enclosing modules, unless it starts with a slash. */
  controller: string;
  /** The literal that starts with the controller, if one does. */
  literal?: TextValue;
  /** For `get "items/show"`, the action that the path implies. */
  impliedAction?: string;
  /** Whether the call names several resources at once. */
  isShared?: boolean;
}

/** A route whose controller is worked out when the routes are drawn, and so may be any in its module. */
export interface ComputedTarget extends Written {
  isComputed: true;
}

export type RouteNode = ModuleScope | Target | ComputedTarget;

const VERB = /^(get|post|put|patch|delete|options|match|root)$/;
const MAX_NESTING = 40;

function endpointOf(call: CallValue): Value | undefined {
  const arrow = optionsOf(call).find(({ key }) => key.kind === "string" || key.kind === "template")?.value;
  return option(call, "to") ?? arrow ?? (call.name === "root" ? call.args[0] : undefined);
}

function computesController(call: CallValue): boolean {
  const isComputed = (value: Value | undefined): boolean => value?.kind === "name" || value?.kind === "template";
  if (/^(resources?|controller)$/.test(call.name))
    return !isText(call.args[0]) || option(call, "controller") !== undefined;
  if (!VERB.test(call.name)) return false;
  const isDynamic = /:controller\b/.test(textOf(call.args[0]) ?? "");
  return isDynamic || endpointOf(call)?.kind === "template" || isComputed(option(call, "controller"));
}

/** Reads the modules and controllers in a routes file, and in the files and concerns that it brings in. */
export class RouteReader {
  /** The calls in the block of each `concern`. */
  private readonly concerns = new Map<string, CallSite[]>();
  private depth = 0;
  /** Files that another routes file draws. */
  readonly drawn = new Set<SourceFile>();

  constructor(private readonly query: Query) {}

  readFile(file: SourceFile): RouteNode[] {
    return this.read(this.query.in(file)?.macros() ?? []);
  }

  private read(calls: CallSite[], inherited?: Inherited): RouteNode[] {
    // A concern may bring itself in.
    if (this.depth > MAX_NESTING) return [];
    this.depth++;
    const nodes = calls.flatMap((call) => this.readCall(call, inherited));
    this.depth--;
    return nodes;
  }

  /** The calls of the concerns and of the file that a call brings in. */
  private broughtBy(call: CallSite): CallSite[] {
    const { project } = this.query;
    const concerns = call.name === "concerns" ? call.args : [option(call, "concerns") ?? call];
    const name = call.name === "draw" ? textOf(call.args[0]) : undefined;
    const root = project.layout.appOf(call.file.path)?.root ?? "";
    const drawn = name ? project.file(joinPath(root, `config/routes/${name}.rb`)) : undefined;
    if (!drawn) return flatten(concerns).flatMap((each) => this.concerns.get(textOf(each) ?? "") ?? []);
    this.drawn.add(drawn);
    return this.query.in(drawn)?.macros() ?? [];
  }

  private readCall(call: CallSite, inherited?: Inherited): RouteNode[] {
    const written = { file: call.file, call };
    if (call.name === "concern") {
      const name = textOf(call.args[0]);
      if (name) this.concerns.set(name, call.macros());
      return [];
    }
    // The router takes the module from the scope alone, and so ignores `module:` on `get` and its kin.
    const isScoping = /^(namespace|scope|resources?|with_options)$/.test(call.name);
    const given = option(call, "module") ?? (call.name === "namespace" ? call.args[0] : undefined);
    const segment = isScoping ? textOf(given) : undefined;
    const outer = inherited && segment ? { ...inherited, isStale: true } : inherited;
    const targets = this.targetsOf(written, outer?.isStale ? outer.controller : undefined);
    const inner = targets[0] && !VERB.test(call.name) ? { controller: targets[0].controller, isStale: false } : outer;

    const children = [
      ...targets,
      ...(targets.length === 0 && computesController(call) ? [{ ...written, isComputed: true as const }] : []),
      ...this.read([...call.macros(), ...this.broughtBy(call)], inner),
    ];
    return segment ? [{ ...written, segment, children }] : children;
  }

  private targetsOf(written: Written, inherited: string | undefined): Target[] {
    const { call } = written;
    const named = call.name === "controller" ? call.args[0] : option(call, "controller");
    const at = (literal: TextValue): Target => ({ ...written, controller: literal.text.split("#")[0] ?? "", literal });
    if (/^(devise_for|use_doorkeeper|controllers)$/.test(call.name)) {
      const listed = call.name === "controllers" ? call.args[0] : option(call, "controllers");
      return listed?.kind === "hash"
        ? listed.pairs
            .map(({ value }) => value)
            .filter(isText)
            .map(at)
        : [];
    }
    if (VERB.test(call.name)) {
      const to = endpointOf(call);
      const endpoint = to?.kind === "template" ? to.parts[0] : to;
      if (endpoint?.kind === "string" && endpoint.text.includes("#")) return [at(endpoint)];
      if (to && !isText(to)) return [];
      const path = to || option(call, "action") ? "" : (textOf(call.args[0]) ?? "");
      const [, controller, impliedAction] = /^\/?([-\w]+(?:\/[-\w]+)*)\/([-\w]+)(?:\(\.:format\))?$/.exec(path) ?? [];
      if (controller && impliedAction)
        return [
          {
            ...written,
            controller: controller.replaceAll("-", "_"),
            impliedAction: impliedAction.replaceAll("-", "_"),
          },
        ];
      if (!named && inherited) return [{ ...written, controller: inherited }];
    } else if (!/^(resources?|scope|controller|with_options|defaults|namespace)$/.test(call.name)) return [];

    if (named) return isText(named) ? [at(named)] : [];
    const resources = call.name.startsWith("resource") ? flatten(call.args).filter(isText) : [];
    const { inflector } = this.query.project.layout;
    return resources.map(({ text }) => ({
      ...written,
      controller: call.name === "resource" ? inflector.pluralize(text) : text,
      isShared: resources.length > 1,
    }));
  }
}
