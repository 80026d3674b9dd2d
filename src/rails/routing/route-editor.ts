import type { ChangeHandle } from "../../changes/name-map.js";
import { below, isUnder, joinPath } from "../../project/paths.js";
import { definedAt } from "../../project/sites.js";
import { quoted } from "../../ruby/text/quoting.js";
import { flatten, isText, option, textOf } from "../../ruby/tree/values.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { groupBy } from "../../support/collections.js";
import { cached } from "../../support/memo.js";
import { controllersOf, type Controllers, type Renderer } from "./controllers.js";
import type { ComputedTarget, ModuleScope, RouteNode, Target } from "./route-tree.js";

function fullPath(module: string, controller: string): string {
  return controller.startsWith("/") ? controller.slice(1) : joinPath(module, controller);
}

/** Rewrites the modules and controllers of routes, so that each route reaches the class that it reaches today. */
export class RouteEditor {
  private readonly controllers: Controllers;
  /** What each scope has been made to say, and which calls are split. A concern is read once for each use. */
  private readonly decided = new Map<string, string>();
  /** How each route names its controller, and the change that wants it so. All uses of a concern must agree. */
  private readonly spellings = new Map<string, { text: string; change: ChangeHandle | undefined }>();
  private readonly strays = new Map<string, Renderer | undefined>();
  private readonly firstMoved: Renderer | undefined;
  /** The change that last gave a scope another module, and so answers for the routes in it. */
  private lastChange: ChangeHandle | undefined;

  constructor(
    private readonly names: FrozenNames,
    private readonly out: RuleOutput,
  ) {
    this.controllers = controllersOf(names);
    this.firstMoved = this.controllers.all.find(({ change, isMailer }) => change && !isMailer);
  }

  /** `module` is the path of the enclosing modules, and `newModule` what it will be. */
  edit(nodes: RouteNode[], module: string, newModule: string): void {
    for (const node of nodes) {
      if ("segment" in node) this.editScope(node, module, newModule);
      else if ("isComputed" in node) this.reviewComputed(node, module, newModule);
      else this.editTarget(node, module, newModule);
    }
  }

  /** Refuses a name from which the router would not get back to the class. */
  private checkRoutable(path: string): void {
    const { project } = this.names;
    const { constant, newPath, change } = this.controllers.at(path) ?? {};
    if (!constant || !change || newPath === undefined) return;
    const newName = this.names.newName(constant.name);
    const expected = `${project.layout.inflector.camelize(newPath)}Controller`;
    if (expected === newName) return;
    const cause = `the router would look for ${expected}, not ${newName}`;
    const remedy = newName.endsWith("Controller")
      ? "Add the acronym to config/initializers/inflections.rb first."
      : "End the name in Controller.";
    this.out.refuse(change, definedAt(project, constant), { code: "needs-inflection", cause, remedy });
  }

  /** A computed controller is still found if all in its module go where the module does. */
  private reviewComputed({ call }: ComputedTarget, module: string, newModule: string): void {
    const strays = ({ path, newPath }: Renderer): boolean => newPath !== joinPath(newModule, below(path, module));
    const stray = cached(this.strays, `${module} ${newModule}`, () => this.controllers.inFolder(module).find(strays));
    const isDynamic = /:controller\b/.test(textOf(call.args[0]) ?? "") && module === "";
    const lost = stray ?? (isDynamic ? this.firstMoved : undefined);
    const change = lost?.change ?? this.lastChange;
    if (!lost || !change) return;
    const message = `This route builds its controller's name at run time, and may no longer reach ${lost.constant.name} at the same URL.`;
    const remedy = "If it serves that controller, write a route that names the controller.";
    this.out.review(change, call.place, "computed-name", message, remedy);
  }

  /** A scope follows the module to which most of its controllers go. */
  private editScope(scope: ModuleScope, outer: string, newOuter: string): void {
    const module = joinPath(outer, scope.segment);
    const votes = this.pathsIn(scope.children, module).flatMap((path) => {
      const moved = this.controllers.moved(path);
      const rest = `/${below(path, module)}`;
      const to = moved?.to ?? path;
      const target = isUnder(path, module) && to.endsWith(rest) ? to.slice(0, -rest.length) : "";
      return target !== newOuter && target !== "" && isUnder(target, newOuter) && (moved ?? this.controllers.at(path))
        ? { segment: below(target, newOuter), change: moved?.change }
        : [];
    });
    const [winner] =
      [...groupBy(votes, ({ segment }) => segment).values()].sort((a, b) => b.length - a.length)[0] ?? [];
    const key = `${scope.file.path}:${scope.call.start}:module`;
    const segment = this.decided.get(key) ?? (winner?.change ? winner.segment : scope.segment);
    if (!this.decided.has(key) && winner?.change && segment !== scope.segment) {
      this.out.setOption(winner.change, scope.file, scope.call, "module", segment, "symbol");
    }
    this.decided.set(key, segment);
    this.lastChange = winner?.change ?? this.lastChange;
    this.edit(scope.children, module, joinPath(newOuter, segment));
  }

  private pathsIn(nodes: RouteNode[], module: string): string[] {
    const written = nodes.flatMap((node) => {
      if ("segment" in node) return this.pathsIn(node.children, joinPath(module, node.segment));
      return "isComputed" in node ? [] : fullPath(module, node.controller);
    });
    const possible = nodes.some((node) => "isComputed" in node) ? this.controllers.inFolder(module) : [];
    return [...written, ...possible.map(({ path }) => path)];
  }

  private editTarget(target: Target, module: string, newModule: string): void {
    const { out, controllers } = this;
    const { file, call, controller, literal, impliedAction, isShared } = target;
    const path = fullPath(module, controller);
    const moved = controllers.moved(path);
    const wanted = moved?.to ?? path;
    if (moved) this.checkRoutable(path);
    // A route to a controller that does not exist is as broken in the new module as in the old.
    const isRight = fullPath(newModule, controller) === wanted || (!moved && !controllers.at(path));
    const isInside = isUnder(wanted, newModule) && !controller.startsWith("/");
    const spelled = isRight ? controller : isInside ? below(wanted, newModule) : `/${wanted}`;

    const key = `${file.path}:${literal?.start ?? call.start}:${controller}`;
    const earlier = this.spellings.get(key);
    const change = moved?.change ?? earlier?.change ?? this.lastChange;
    this.spellings.set(key, { text: spelled, change });
    if (!change || earlier?.text === spelled || (isRight && !earlier)) return;
    if (earlier) {
      const cause =
        "this route is in a concern that several modules use, and their controllers would no longer share one name";
      return out.refuse(change, call.place, {
        code: "shared-route",
        cause,
        remedy: "Copy the route into each module first.",
      });
    }
    if (literal) out.editText(change, file, literal, spelled + literal.text.slice(controller.length));
    else if (impliedAction) out.setOption(change, file, call, "to", `${spelled}#${impliedAction}`);
    else if (!isShared) out.setOption(change, file, call, "controller", spelled);
    else this.splitOff(target, spelled, change);
  }

  /** `resources :a, :b` shares its options, so the one that needs a controller needs a call of its own. */
  private splitOff({ file, call, controller }: Target, spelled: string, change: ChangeHandle): void {
    const names = flatten(call.args).filter(isText);
    const { inflector } = this.names.project.layout;
    const at = names.findIndex(({ text }) => text === controller || inflector.pluralize(text) === controller);
    const [name, next, previous] = [names[at], names[at + 1], names[at - 1]];
    const key = `${file.path}:${call.start}:split`;
    const isPlain =
      !this.decided.has(key) &&
      call.end <= call.argsEnd + 1 &&
      !option(call, "module") &&
      !call.args.some(({ kind }) => kind === "array");
    this.decided.set(key, "");
    if (!name || !isPlain) {
      const cause = `this call declares several resources, and ${controller} needs a \`controller:\` option of its own`;
      return this.out.refuse(change, call.place, {
        code: "shared-route",
        cause,
        remedy: "Give each resource a line of its own first.",
      });
    }
    const options = file.text.slice(names.at(-1)?.end, call.argsEnd);
    const indent = /[ \t]*$/.exec(file.text.slice(Math.max(0, call.start - 200), call.start))?.[0] ?? "";
    this.out.edit(
      change,
      file.path,
      next ? { start: name.start, end: next.start } : { start: previous?.end ?? name.start, end: name.end },
      "",
    );
    const line = `\n${indent}${call.name} ${file.text.slice(name.start, name.end)}${options}, controller: ${quoted(file, spelled)}`;
    this.out.edit(change, file.path, { start: call.end, end: call.end }, line);
  }
}
