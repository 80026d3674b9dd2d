import type { Constant } from "../../constants/constant.js";
import type { Place } from "../../notes.js";
import type { Call } from "../../ruby/facts/facts.js";
import type { Span } from "../../ruby/text/spans.js";
import { field, nodesAt } from "../../ruby/tree/navigate.js";
import { constantNameOf, isText, readCall, textOf, type Value } from "../../ruby/tree/values.js";
import { pushTo } from "../../support/collections.js";
import { cached, memoized } from "../../support/memo.js";
import { joinPath } from "../paths.js";
import type { Project } from "../project.js";
import type { SourceFile } from "../reading/source-file.js";
import { Code } from "./code.js";
import { pathArgument } from "./requires.js";
import { targetsOf, type Target } from "./targets.js";
import { isKnown, spell, stringsOf, type Piece } from "./traced.js";
import { Tracer, type Turn } from "./tracer.js";
import type { CodeNode } from "./uses.js";

/** A place that loads files or sets up an autoload. If a helper method does that, each call of the helper is one. */
export interface Load extends Span {
  file: SourceFile;
  /** It runs only when some method is called. */
  inMethod: boolean;
  isAutoload: boolean;
  /** The `require` itself, which for a helper's call stands in the helper. */
  call: Place;
  /** In the order in which they are loaded. */
  targets: LoadTarget[];
  /** The absolute patterns of the globs that choose its files. */
  globs: Piece[][];
}

export interface LoadTarget extends Target {
  /** For an autoload: the name that it is given, and the constant of that name that the file defines. */
  name?: Piece[];
  provides?: Constant;
}

const PASSES_REQUIRE = /&(?:Kernel\.)?method\(:(require|require_relative|require_dependency|load)\)/g;

/** Every `require`, `load` and `autoload` of a project, with the files that each one reaches. */
export class Loads {
  readonly tracer: Tracer;
  private readonly byPath = new Map<string, Load[]>();
  private readonly bySite = new Map<string, Load>();
  private readonly definedIn = memoized((file: SourceFile) => new Map<string, Constant[]>(this.constantsByKey(file)));

  private constructor(private readonly project: Project) {
    this.tracer = new Tracer(project);
    for (const file of project.files) {
      for (const call of file.facts.calls) this.readCall(file, call);
      if (file.text.includes("method(:")) this.readPassedRequires(file);
    }
  }

  static readonly of = memoized((project: Project) => new Loads(project));

  get all(): Load[] {
    return [...this.bySite.values()];
  }

  in(path: string): readonly Load[] {
    return this.byPath.get(path) ?? [];
  }

  private readCall(file: SourceFile, call: Call): void {
    const isAutoload = call.name === "autoload";
    const argument = pathArgument(call);
    // `YAML.load` and its many kin load no code.
    const isForeign = !isAutoload && call.receiver && constantNameOf(call.receiver) !== "Kernel";
    if (isForeign || !(argument ?? isAutoload)) return;
    const site = { file, start: call.start, end: call.end, inMethod: call.inMethod };
    const [name] = isAutoload ? call.args : [];
    if (argument?.kind === "string" && (!name || isText(name))) {
      const load = this.loadAt(site, file, call);
      return this.addTargets(load, call.name, [literalOf(file, argument)], name && literalOf(file, name));
    }
    const code = Code.of(file);
    if (!code) return;
    const turns = this.tracer.eachTurn((turn) => {
      const trace = (value: Value | undefined): Piece[][] =>
        value ? stringsOf(this.tracer.trace(code, nodeOf(code, value), turn)) : [];
      return { paths: trace(argument), names: trace(name) };
    });
    for (const { result, turn } of turns) {
      const load = this.loadAt(siteOf(turn) ?? site, file, call, turn);
      const [given] = result.names;
      this.addTargets(load, call.name, argument ? result.paths : this.impliedPaths(code, call, given), given);
    }
  }

  /** `files.each(&method(:require))` */
  private readPassedRequires(file: SourceFile): void {
    for (const match of file.text.matchAll(PASSES_REQUIRE)) {
      const code = Code.of(file);
      const call = code && nodesAt(code.root, match.index).findLast(({ type }) => type === "call");
      if (!code || !call) continue;
      const list = code.methodName(call) === "glob" ? call : field(call, "receiver");
      for (const { result, turn } of this.tracer.eachTurn((each) => this.tracer.trace(code, list, each))) {
        const load = this.loadAt(
          siteOf(turn) ?? siteAt({ code, node: call }),
          file,
          { ...call, name: "require" },
          turn,
        );
        this.addTargets(load, match[1] ?? "", stringsOf(result));
      }
    }
  }

  /** Active Support's `autoload :Name` takes the path from the names, as its `Autoload` module does. */
  private impliedPaths(code: Code, call: Call, name: Piece[] | undefined): Piece[][] {
    const { index, layout } = this.project;
    const holder = index.subject(code.file, call.scope, call.self);
    if (!holder || !name || !isKnown(name)) return [];
    const around = nodesAt(code.root, call.start).flatMap((node) => (node.type === "call" && node) || []);
    const setting = (method: string): Value | undefined => {
      const node = around.findLast((each) => code.methodName(each) === method);
      return node && readCall(node, code.file.text)?.args[0];
    };
    const fixedPath = setting("autoload_at");
    if (isText(fixedPath)) return [literalOf(code.file, fixedPath)];
    const parts = [holder.name, textOf(setting("autoload_under")) ?? "", spell(name)];
    return [[{ from: "method", text: joinPath(...parts.map((part) => layout.inflector.underscore(part))) }]];
  }

  private loadAt(site: Site, file: SourceFile, call: Span & { name: string }, turn?: Turn): Load {
    const key = `${site.file.path}:${site.start}:${site.end}:${file.path}:${call.start}`;
    return cached(this.bySite, key, () => {
      const place = { path: file.path, offset: call.start };
      const load = {
        ...site,
        isAutoload: call.name === "autoload",
        call: place,
        targets: [],
        globs: turn?.globs ?? [],
      };
      pushTo(this.byPath, site.file.path, load);
      return load;
    });
  }

  private addTargets(load: Load, method: string, paths: Piece[][], name?: Piece[]): void {
    for (const written of paths) {
      for (const target of targetsOf(this.project, written, load.call, method === "require_relative")) {
        const provides = name && target.guess === undefined ? this.provided(load, target, spell(name)) : undefined;
        load.targets.push({ ...target, name, provides });
      }
    }
  }

  /** The constant that an autoload stands for: the one that the index has there, or else the file's of that name. */
  private provided({ file, start }: Load, { path }: Target, key: string): Constant | undefined {
    const target = path === undefined ? undefined : this.project.file(path);
    const declared = this.declarations(file).get(`${start}:${key}`);
    const candidates = target ? (this.definedIn(target).get(key) ?? []) : [];
    return declared ?? (candidates.length === 1 ? candidates[0] : undefined);
  }

  private readonly declarations = memoized(({ facts }: SourceFile) => {
    const autoloads = facts.definitions.filter(({ form }) => form === "autoload");
    const pairs = autoloads.map((each) => [`${each.start}:${each.name}`, this.project.index.constantOf(each)] as const);
    return new Map(pairs.filter(([, constant]) => !constant?.name.includes("<")));
  });

  private constantsByKey({ facts }: SourceFile): Map<string, Constant[]> {
    const byKey = new Map<string, Constant[]>();
    const defined = facts.definitions.flatMap((each) => this.project.index.constantOf(each) ?? []);
    for (const constant of new Set(defined)) pushTo(byKey, constant.key, constant);
    return byKey;
  }
}

type Site = Pick<Load, "file" | "start" | "end" | "inMethod">;

function literalOf(file: SourceFile, value: Value): Piece[] {
  if (!isText(value)) return [];
  const { text, textStart: start } = value;
  return [{ from: "literal", text, literal: { file, start, end: start + text.length, readers: [] } }];
}

function nodeOf(code: Code, { start, end }: Value): ReturnType<Code["nodeAt"]> {
  // `readCall` gives an argument `(x)` a span that includes the closing parenthesis, which the node of `x` does not.
  return code.nodeAt({ start, end }) ?? code.nodeAt({ start, end: end - 1 });
}

/** The call of the helper method that this turn runs in, if it runs in one. */
function siteOf({ inputs }: Turn): Site | undefined {
  const [caller] = [...inputs.values()].flatMap((input) => ("caller" in input && input.caller) || []);
  return caller && siteAt(caller);
}

function siteAt({ code, node }: CodeNode): Site {
  return { file: code.file, start: node.start, end: node.end, inMethod: !!code.around(node, /^(singleton_)?method$/) };
}
