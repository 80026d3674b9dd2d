import { joinPath } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { field } from "../../ruby/tree/navigate.js";
import type { SyntaxNode, SyntaxTree } from "../../ruby/tree/syntax.js";
import {
  flatten,
  isText,
  methodName,
  option,
  optionsOf,
  readCall,
  textOf,
  type CallValue,
  type TextValue,
  type Value,
} from "../../ruby/tree/values.js";

interface Written {
  file: SourceFile;
  call: CallValue;
}

/** A call that puts the routes in it into a module: `namespace`, or anything with `module:`. */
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
  private readonly concerns = new Map<string, { file: SourceFile; block: SyntaxNode }>();
  private depth = 0;
  /** Files that another routes file draws. */
  readonly drawn = new Set<SourceFile>();

  constructor(
    private readonly project: Project,
    private readonly trees: ReadonlyMap<SourceFile, SyntaxTree>,
  ) {}

  /** `inherited` is the controller of the enclosing `resources` or `controller`, if a module has been entered since. */
  read(file: SourceFile, node: SyntaxNode, inherited?: { controller: string; isStale: boolean }): RouteNode[] {
    const call = node.type === "call" && !field(node, "receiver") ? readCall(node, file.text) : undefined;
    if (!call) return node.children.flatMap((child) => this.read(file, child, inherited));
    if (this.depth > MAX_NESTING) return [];
    this.depth++;
    const nodes = this.readCall({ file, call }, field(node, "block"), inherited);
    this.depth--;
    return methodName(node, file.text) === "concern" ? [] : nodes;
  }

  private readCall(
    written: Written,
    block: SyntaxNode | undefined,
    inherited?: { controller: string; isStale: boolean },
  ): RouteNode[] {
    const { file, call } = written;
    const first = textOf(call.args[0]);
    if (call.name === "concern" && first && block) {
      this.concerns.set(first, { file, block });
      return [];
    }
    const isScoping = /^(namespace|scope|resources?|with_options)$/.test(call.name) || VERB.test(call.name);
    const given = option(call, "module") ?? (call.name === "namespace" ? call.args[0] : undefined);
    const segment = isScoping ? textOf(given) : undefined;
    const outer = inherited && segment ? { ...inherited, isStale: true } : inherited;
    const targets = this.targetsOf(written, outer?.isStale ? outer.controller : undefined);
    const inner = targets[0] && !VERB.test(call.name) ? { controller: targets[0].controller, isStale: false } : outer;

    const concernNames = call.name === "concerns" ? call.args : [option(call, "concerns") ?? call];
    const brought = flatten(concernNames).flatMap((name) => this.concerns.get(textOf(name) ?? "") ?? []);
    const drawn =
      call.name === "draw" && first
        ? this.project.file(joinPath(this.project.layout.appOf(file.path)?.root ?? "", `config/routes/${first}.rb`))
        : undefined;
    const root = drawn && this.trees.get(drawn)?.root;
    if (drawn && root) {
      this.drawn.add(drawn);
      brought.push({ file: drawn, block: root });
    }
    const children = [
      ...targets,
      ...(targets.length === 0 && computesController(call) ? [{ ...written, isComputed: true as const }] : []),
      ...[...(block ? [{ file, block }] : []), ...brought].flatMap((each) => this.read(each.file, each.block, inner)),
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
    const { inflector } = this.project.layout;
    return resources.map(({ text }) => ({
      ...written,
      controller: call.name === "resource" ? inflector.pluralize(text) : text,
      isShared: resources.length > 1,
    }));
  }
}
