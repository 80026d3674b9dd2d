import type { Constant } from "../../constants/constant.js";
import type { Place } from "../../notes.js";
import { referencesIn } from "../../ruby/facts/facts.js";
import { branchesOf } from "../../ruby/facts/guards.js";
import { field } from "../../ruby/tree/navigate.js";
import type { SyntaxNode } from "../../ruby/tree/syntax.js";
import { constantPath } from "../../ruby/tree/values.js";
import { cached } from "../../support/memo.js";
import { toAbsolute } from "../autoload/path-expression.js";
import type { Project } from "../project.js";
import { asJoined, keywordArgument } from "./arguments.js";
import { Code, type Parameter } from "./code.js";
import { traceGlob } from "./globs.js";
import { libraryResult } from "./library-methods.js";
import { concatenated, fixed, located, passedThrough, UNKNOWN, type Piece, type Traced } from "./traced.js";
import { callersOf, callsNamed, readsOf, type CodeNode } from "./uses.js";

/** What one run of a loop's body or of a method is given: an item, or a call. */
type Input = { item: Traced } | { caller: CodeNode | undefined };

/** One way in which code runs: one item for each loop around it, and one caller for the method around it. */
export interface Turn {
  inputs: ReadonlyMap<SyntaxNode, Input>;
  /** The absolute patterns of the globs that were run on the way. */
  globs: Piece[][];
  /** The first loop or method that had no input, and all the inputs that it can have. */
  open?: { owner: SyntaxNode; choices: Input[] };
}

const MAX_DEPTH = 40;
/** Values that are assigned from one another have more ways through them than could ever be followed. */
const MAX_STEPS = 50_000;
const MAX_TURNS = 20_000;
const LOOPS = /^(each|each_pair|each_key|each_value|each_with_index|reverse_each|map|flat_map|collect|glob|\[\])$/;
const FUNCTIONS_ON = /^(::)?(File|Pathname|Dir)$/;

/** Works out the strings that an expression may give, and keeps track of where each part was written. */
export class Tracer {
  /** Each read of a variable or constant that went into a path, as `path:offset`. */
  private readonly followedReads = new Set<string>();
  private readonly callers = new Map<SyntaxNode, CodeNode[]>();
  private readonly constantReads = new Map<Constant, Place[]>();
  /** The constants whose values are being traced. One that is assigned from itself is not entered again. */
  private readonly entered = new Set<Constant>();
  private depth = 0;
  private steps = 0;

  constructor(private readonly project: Project) {}

  /** Whether each of these reads is part of an expression that was traced. */
  hasFollowed(reads: readonly Place[]): boolean {
    return reads.every(({ path, offset }) => this.followedReads.has(`${path}:${offset}`));
  }

  /** Calls `compute` for each turn that makes a difference to what it traces. */
  eachTurn<T>(compute: (turn: Turn) => T): { result: T; turn: Turn }[] {
    const results: { result: T; turn: Turn }[] = [];
    const run = (inputs: Turn["inputs"], globs: Piece[][]): void => {
      const turn: Turn = { inputs, globs: [...globs] };
      const result = compute(turn);
      const { open } = turn;
      if (!open?.choices.length || results.length > MAX_TURNS) results.push({ result, turn });
      else for (const choice of open.choices) run(new Map([...inputs, [open.owner, choice]]), turn.globs);
    };
    run(new Map(), []);
    return results;
  }

  workingFolder({ file }: Code): Traced {
    return fixed(toAbsolute(this.project.layout.railsRootOf(file.path)));
  }

  trace(code: Code, node: SyntaxNode | undefined, turn: Turn): Traced {
    if (this.depth === 0) this.steps = 0;
    if (!node || this.depth > MAX_DEPTH || this.steps++ > MAX_STEPS) return UNKNOWN;
    this.depth++;
    const value = this.valueOf(code, node, turn);
    this.depth--;
    return value;
  }

  private valueOf(code: Code, node: SyntaxNode, turn: Turn): Traced {
    const trace = (child: SyntaxNode | undefined): Traced => this.trace(code, child, turn);
    const literal = (start: number, end: number): Traced => ({
      pieces: [
        { from: "literal", text: code.text({ start, end }), literal: { file: code.file, start, end, readers: [] } },
      ],
    });
    switch (node.type) {
      case "string_content":
      case "hash_key_symbol":
        return literal(node.start, node.end);
      case "simple_symbol":
        return literal(node.start + 1, node.end);
      case "string":
      case "bare_string":
      case "bare_symbol":
      case "delimited_symbol":
      case "chained_string":
        return concatenated(node.children.map(trace));
      case "interpolation":
      case "parenthesized_statements":
      case "splat_argument":
      case "in":
        return trace(node.children.at(-1));
      case "assignment":
      case "operator_assignment":
        return trace(field(node, "right"));
      case "array":
      case "string_array":
      case "symbol_array":
        return { items: this.traceList(code, node.children, turn) };
      case "hash":
        return this.hash(code, node.children, turn);
      case "identifier":
        return this.identifier(code, node, turn);
      case "instance_variable":
        return this.attribute(code, code.text(node).slice(1), turn);
      case "constant":
      case "scope_resolution":
        return this.constant(code, node, turn);
      case "binary":
      case "call":
      case "element_reference":
        return this.call(code, node, turn);
      default: {
        const branches = branchesOf(node);
        return branches.length > 1 ? { items: branches.map(trace) } : UNKNOWN;
      }
    }
  }

  private traceList(code: Code, nodes: readonly SyntaxNode[], turn: Turn): Traced[] {
    return nodes.flatMap((node) => {
      const value = this.trace(code, node, turn);
      return node.type === "splat_argument" && "items" in value ? value.items : value;
    });
  }

  private hash(code: Code, pairs: readonly SyntaxNode[], turn: Turn): Traced {
    return { items: pairs.map((pair) => ({ items: this.traceList(code, pair.children, turn) })), isHash: true };
  }

  private choice(values: Traced[]): Traced {
    return values.length > 1 ? { items: values } : (values[0] ?? UNKNOWN);
  }

  private identifier(code: Code, node: SyntaxNode, turn: Turn): Traced {
    const name = code.text(node);
    if (name === "__dir__" || name === "__FILE__")
      return located(name === "__dir__" ? "folder" : "file", code.place(node));
    const binding = code.bindingOf(node);
    if (!binding) return this.ownMethod([code], name, { code, node }, turn) ?? this.root(code, name) ?? UNKNOWN;
    this.followedReads.add(`${code.file.path}:${node.start}`);
    const { values, owner, parameter, reads } = binding;
    const given = parameter ? [this.parameter(code, owner, parameter, turn)] : [];
    return passedThrough(this.choice([...given, ...values.map((each) => this.trace(code, each, turn))]), reads);
  }

  private root(code: Code, name: string): Traced | undefined {
    return name === "root" ? this.workingFolder(code) : undefined;
  }

  private parameter(code: Code, owner: SyntaxNode, parameter: Parameter, turn: Turn): Traced {
    const input = turn.inputs.get(owner);
    if (!input) {
      const choices = this.inputsOf(code, owner, turn);
      turn.open ??= { owner, choices };
      return UNKNOWN;
    }
    if ("item" in input) {
      const spreads = "items" in input.item && code.parametersOf(owner).some(({ position }) => position > 0);
      const items = spreads && "items" in input.item ? input.item.items : [input.item];
      return items[parameter.position] ?? UNKNOWN;
    }
    if (!input.caller) return UNKNOWN;
    const { code: calling, node: call } = input.caller;
    const given = calling.argumentsOf(call);
    const positional = given.filter(({ type }) => type !== "pair");
    if (parameter.kind === "rest")
      return { items: this.traceList(calling, positional.slice(parameter.position), turn) };
    const pairs = given.filter(({ type }) => type === "pair");
    if (parameter.kind === "plain" && parameter.position === positional.length && pairs.length > 0)
      return this.hash(calling, pairs, turn);
    const argument =
      parameter.kind === "plain" ? positional[parameter.position] : keywordArgument(calling, call, parameter.name);
    return argument ? this.trace(calling, argument, turn) : this.trace(code, parameter.fallback, turn);
  }

  private inputsOf(code: Code, owner: SyntaxNode, turn: Turn): Input[] {
    if (owner.type.endsWith("method")) {
      const isSecondHelper = [...turn.inputs.values()].some((input) => "caller" in input);
      const callers = isSecondHelper ? [] : cached(this.callers, owner, () => callersOf(this.project, code, owner));
      return callers.length > 0 ? callers.map((caller) => ({ caller })) : [{ caller: undefined }];
    }
    const call = owner.type === "for" ? undefined : code.parentOf(owner);
    const name = call ? code.methodName(call) : "each";
    if (!LOOPS.test(name)) return [{ item: UNKNOWN }];
    const isGlob = name === "glob" || name === "[]";
    let list = this.trace(code, !call ? field(owner, "value") : isGlob ? call : field(call, "receiver"), turn);
    const view = { each_key: "keys", each_value: "values", reverse_each: "reverse" }[name];
    if (view) list = this.library(code, view, [list]);
    return ("items" in list ? list.items : [UNKNOWN]).map((item) => ({ item }));
  }

  private attribute(code: Code, name: string, turn: Turn): Traced {
    const [value, ...others] = code.attributeValues(name);
    // Any code may read an attribute, so what it holds is never just a part of this path.
    return value && others.length === 0
      ? passedThrough(this.trace(code, value, turn), () => [code.place(code.root)])
      : UNKNOWN;
  }

  /** The result of a method or attribute that exactly one of these files defines, and defines once. */
  private ownMethod(files: Code[], name: string, caller: CodeNode, turn: Turn): Traced | undefined {
    const [found, ...others] = files.flatMap((code) => code.definitionsOf(name).map((node) => ({ code, node })));
    if (!found) {
      const holder = files.find((code) => code.attributeValues(name).length > 0);
      return holder && this.attribute(holder, name, turn);
    }
    if (others.length > 0 || turn.inputs.has(found.node)) return undefined;
    const value = this.within(turn, found.node, { caller }, found.code);
    this.followedReads.add(`${caller.code.file.path}:${caller.node.start}`);
    return passedThrough(value, () =>
      callsNamed(this.project, found.code, name).map(({ code, node }) => code.place(node)),
    );
  }

  private within(turn: Turn, owner: SyntaxNode, input: Input, code: Code): Traced {
    const inner: Turn = { ...turn, inputs: new Map([...turn.inputs, [owner, input]]) };
    const value = this.trace(code, code.resultOf(owner), inner);
    turn.open ??= inner.open;
    return value;
  }

  private constantAt({ file }: Code, node: SyntaxNode): Constant | undefined {
    const [reference] = referencesIn(file.facts, node);
    return reference?.end === node.end ? this.project.index.resolve(file, reference).constant : undefined;
  }

  private codeOf(path: string): Code | undefined {
    const file = this.project.file(path);
    return file && Code.of(file);
  }

  private constant(code: Code, node: SyntaxNode, turn: Turn): Traced {
    const constant = this.constantAt(code, node);
    if (!constant || this.entered.has(constant)) return UNKNOWN;
    this.entered.add(constant);
    const values = constant.definitions.flatMap(({ file, definition }) => {
      const holder = definition.form === "assignment" ? this.codeOf(file.path) : undefined;
      return holder ? this.trace(holder, holder.nodeAt(definition), turn) : [];
    });
    this.entered.delete(constant);
    if (values.length === 0) return UNKNOWN;
    this.followedReads.add(`${code.file.path}:${node.start}`);
    return passedThrough(this.choice(values), () =>
      cached(this.constantReads, constant, () => readsOf(this.project, constant)),
    );
  }

  private call(code: Code, node: SyntaxNode, turn: Turn): Traced {
    const [left, right] = node.children;
    if (node.type === "binary" && left && right) {
      const operator = code.text({ start: left.end, end: right.start }).trim();
      const operands = this.traceList(code, [left, right], turn);
      return operator === "||" ? { items: operands } : this.library(code, operator, operands);
    }
    const name = code.methodName(node);
    const receiver = node.type === "call" ? field(node, "receiver") : left;
    const owner = receiver && constantPath(receiver, code.file.text);
    const isFunction =
      owner === undefined ? !receiver && /^(Pathname|Array|format|sprintf)$/.test(name) : FUNCTIONS_ON.test(owner);
    const given = code.argumentsOf(node).filter(({ type }) => type !== "pair");
    if (owner?.endsWith("Dir") && /^(pwd|getwd)$/.test(name)) return this.workingFolder(code);
    const host = name === "root" && /^(::)?Rails$/.test(owner ?? "") && this.project.layout.hostOf(code.file.path);
    if (host) return fixed(toAbsolute(host.root));
    if (name === "glob" || (name === "[]" && isFunction)) {
      const base = isFunction ? keywordArgument(code, node, "base") : receiver;
      const patterns = { items: this.traceList(code, name === "glob" ? given.slice(0, 1) : given, turn) };
      const call = { patterns, base: base && this.trace(code, base, turn), isOnDir: isFunction };
      return traceGlob(this.project, call, this.workingFolder(code), turn.globs);
    }
    if (!isFunction && (!receiver || receiver.type === "self" || owner !== undefined)) {
      const holder = receiver && owner !== undefined ? this.constantAt(code, receiver) : undefined;
      const sites = holder?.kind === "class" || holder?.kind === "module" ? holder.definitions : [];
      const paths = new Set(owner === undefined ? [code.file.path] : sites.map(({ file }) => file.path));
      const files = [...paths].flatMap(
        (path) => (this.project.file(path)?.text.includes(name) && this.codeOf(path)) || [],
      );
      const own = this.ownMethod(files, name, { code, node }, turn);
      if (own ?? (!receiver || sites.length > 0)) return own ?? this.root(code, name) ?? UNKNOWN;
    }
    if (name === "root") return this.workingFolder(code);
    const block = field(node, "block");
    const operands = this.traceList(code, isFunction || !receiver ? given : [receiver, ...given], turn);
    const [list] = operands;
    if (block && list && /^(map|flat_map|collect)$/.test(name))
      return "items" in list ? { items: list.items.map((item) => this.within(turn, block, { item }, code)) } : UNKNOWN;
    const regexp = given[0]?.type === "regex" ? given[0].children.map((part) => code.text(part)).join("") : undefined;
    const nodes = isFunction || !receiver ? given : [receiver, ...given];
    return this.library(code, name, name === "join" ? asJoined(code, nodes, operands) : operands, regexp);
  }

  private library(code: Code, name: string, [receiver, ...args]: Traced[], regexp?: string): Traced {
    const { inflector } = this.project.layout;
    const workingFolder = this.workingFolder(code);
    return (receiver && libraryResult({ name, receiver, args, regexp, workingFolder, inflector })) ?? UNKNOWN;
  }
}
