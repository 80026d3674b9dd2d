import {
  field,
  walk,
  type Constant,
  type Note,
  type Project,
  type SourceFile,
  type Span,
  type SyntaxNode,
} from "../../src/toolkit.js";
import { ancestryTest, mayAskAbout } from "./ancestry-tests.js";
import { openingsOf, type Extension } from "./body.js";
import { usesThroughHolders } from "./holders.js";
import { instanceNames, ownSingletonNames } from "./mixins.js";
import { inspected, Skip } from "./skip.js";
import { argumentsOf, findNode, inspects, messageOf, selfCall, source, useAt, type Use } from "./syntax.js";

const MIXES_IN =
  /^(include|prepend|extend|helper|helpers|using|refine|mixin|plugin|register|World|include_module|extending)$/;
const ADDS_METHODS =
  /^((class|module)_(eval|exec)|define_method|define_singleton_method|alias_method|remove_method|undef_method|attr_\w+|module_function|dup|clone|extend_object|append_features)$/;
const ONLY_LOOKS =
  /^(p|pp|puts|print|expect|allow|describe|context|assert\w*|refute\w*|eq|be|equal|stub\w*|delegate|def_delegators?|raise|class_of)$/;
const COMPUTED_MIXIN =
  /(?<![\w?])(?:include|prepend|extend)(?:[ (]+|["']?, *)(?!self\b)(?:[*@$a-z_]|[\w:]+[.[]|[A-Z_]+\b)/;

const COMPUTED_NODE = /^(identifier|call|splat_argument|element_reference|\w+_variable)$/;

/** A mixin whose module is given by a variable or a call. */
interface ComputedMixin {
  file: SourceFile;
  node: SyntaxNode;
  /** The name of the method that it stands in. */
  method: string;
  /** The names that its module may come by: in its arguments, the loops around it, and what those are assigned. */
  sources: Set<string>;
}

/** Finds the places that need a module to keep its instance methods. */
export class Uses {
  private readonly references = new Map<Constant, (Span & { file: SourceFile })[]>();
  private computed?: ComputedMixin[];
  private gemFolders?: Set<string | undefined>;

  constructor(
    private readonly project: Project,
    modules: ReadonlySet<Constant>,
  ) {
    for (const file of modules.size > 0 ? project.files : []) {
      for (const reference of file.facts.references) {
        const { constant } = project.index.resolve(file, reference);
        const module = constant && project.index.real(constant);
        if (!module || !modules.has(module)) continue;
        if (!this.references.has(module)) this.references.set(module, []);
        this.references.get(module)?.push({ file, start: reference.start, end: reference.end });
      }
    }
  }

  /** Where the module is named or held, but for the places where it extends itself. */
  async of(module: Constant, extensions: Extension[]): Promise<Use[]> {
    const { project } = this;
    const isExtension = (file: SourceFile, { start }: Span): boolean =>
      extensions.some((each) => each.file === file && each.start <= start && start < each.end);
    const uses: Use[] = [];
    for (const { file, ...span } of this.references.get(module) ?? []) {
      if (!isExtension(file, span)) uses.push(await useAt(project, file, span));
    }
    for (const { file, node: opening } of await openingsOf(project, module)) {
      walk(opening, (node, parents) => {
        if (node.type === "self" && !isExtension(file, node)) uses.push({ file, nodes: [...parents, node] });
        return node === opening || !/^(class|module)$/.test(node.type);
      });
    }
    const held = await Promise.all(uses.map((use) => usesThroughHolders(project, use)));
    return [...uses, ...held.flat()];
  }

  /** Throws a skip if the module is mixed in or inspected. Returns notes on the uses that cannot be followed. */
  async check(module: Constant, extensions: Extension[], uses: Use[]): Promise<Note[]> {
    const notes: Note[] = [];
    for (const use of uses) {
      if (await this.isHarmlessTest(module, use)) continue;
      const [parent, node] = use.nodes.slice(-2);
      if (/^(constant|scope_resolution)$/.test(node?.type ?? "") && parent?.type !== "splat_argument")
        notes.push(...(await this.checkUse(module, use)));
      else if (
        node?.type === "self"
          ? parent?.type === "argument_list"
          : node?.field === "receiver" || parent?.type === "splat_argument"
      )
        await this.checkUse(module, use);
    }
    for (const { file, node: opening } of await openingsOf(this.project, module)) {
      walk(opening, (node) => {
        if (inspects(selfCall(file, node), argumentsOf(node))) throw inspected(file, node, selfCall(file, node));
        return node === opening || !/^(class|module)$/.test(node.type);
      });
      if (/(^|\/)app\/helpers\/.*_helper\.rb$/.test(file.path) && module.key.endsWith("Helper"))
        throw mixedIn(file, opening, "Rails mixes this helper into every view");
    }
    const named = (await this.computedMixins()).find(({ file, node }) =>
      new RegExp(`[:"']${module.key}\\b`).test(source(file, node).replace(/::/g, "")),
    );
    if (named) throw mixedIn(named.file, named.node, "it is mixed in by name");
    return [...notes.slice(0, 3), ...this.gemNote(module, extensions)];
  }

  /** Whether a use is a test of ancestry that keeps its answer. Throws a skip if the answer may change. */
  private async isHarmlessTest(module: Constant, { file, nodes }: Use): Promise<boolean> {
    const [test, node] = [ancestryTest(file, nodes), nodes.at(-1)];
    if (!test || !node) return false;
    if (!mayAskAbout(this.project, file, test, module)) return true;
    if (test.usesCaseEquality && (await this.hasOwnCaseEquality(module))) return true;
    throw new Skip(
      "used-as-mixin",
      file,
      node,
      "code tests whether something has the module among its ancestors, as the module itself would no longer",
      "Compare with `equal?` if the module itself is meant, or mark it with `# renest:ignore extend-self`.",
    );
  }

  private async hasOwnCaseEquality(module: Constant): Promise<boolean> {
    const openings = await openingsOf(this.project, module);
    const asksRuby = openings.some(({ file, node }) =>
      findNode(
        node,
        (method) =>
          source(file, field(method, "name")) === "===" &&
          findNode(method, ({ type }) => type === "super") !== undefined,
      ),
    );
    return !asksRuby && [...instanceNames(openings), ...ownSingletonNames(openings)].includes("===");
  }

  private async checkUse(module: Constant, { file, nodes }: Use): Promise<Note[]> {
    const [node, parent] = [nodes.at(-1), nodes.at(-2)];
    if (!node || !parent || parent.type === "scope_resolution") return [];
    if (parent.type === "singleton_class" || (parent.type === "singleton_method" && node.field === "object")) {
      if (
        module.definitions.some(
          (site) => site.file === file && site.definition.start < node.start && node.end < site.definition.end,
        )
      )
        return [];
      throw new Skip(
        "method-rank",
        file,
        node,
        "singleton methods are added to the module from outside",
        "Move them into the module first.",
      );
    }
    if (node.field === "receiver") {
      const { name, given } = messageOf(file, parent);
      if (inspects(name, given) || ADDS_METHODS.test(name)) throw inspected(file, node, name);
      const asked = name === "method" && parent.field === "receiver" ? nodes.at(-3) : undefined;
      if (asked && messageOf(file, asked).name === "owner") throw inspected(file, node, "owner");
      if (!/^(tap|then|itself)$/.test(name)) return [];
    }
    const user = nodes
      .slice(0, -1)
      .findLast(
        ({ type }) =>
          !/^(argument_list|array|splat_argument|parenthesized_statements|pair|hash|conditional|right_assignment_list)$/.test(
            type,
          ),
      );
    const method = user?.type === "call" ? messageOf(file, user).name : "";
    // Sinatra's bare `register` extends. With a receiver it is anyone's method, and is followed like any other.
    if (MIXES_IN.test(method) && !(method === "register" && user && field(user, "receiver")))
      throw mixedIn(file, node, `it is given to \`${method}\``);
    const isAlias = user?.type === "assignment" && parent === user && field(user, "left")?.type === "constant";
    if (ONLY_LOOKS.test(method) || isAlias || user?.type === "interpolation") return [];

    // The module is handed on. Follow the names that it goes by, as far as the mixins that take a variable.
    const holders = [
      method,
      ...nodes.filter(({ type }) => /assignment$|^binary$/.test(type)).map((each) => source(file, field(each, "left"))),
      source(file, user && field(user, "receiver")),
      source(file, field(nodes.findLast(({ type }) => /method$/.test(type)) ?? node, "name")),
    ];
    const words = holders
      .flatMap((holder) => /(\w+)[=?!]?$/.exec(holder)?.[1] ?? [])
      .filter((word) => !/^(each|map|new|freeze|push|call)$/.test(word));
    const mixins = await this.computedMixins();
    const near = mixins.find(
      (each) =>
        (each.file === file && node.type !== "self") ||
        words.includes(each.method) ||
        words.some((word) => each.sources.has(word)),
    );
    if (near)
      throw mixedIn(
        near.file,
        near.node,
        `it may be the module that is mixed in here, by way of ${this.project.locate({ path: file.path, offset: node.start })}`,
      );
    const message = `${module.name} is handed to other code here. It no longer has instance methods, so that code cannot mix it in.`;
    return method !== "" || mixins.length > 0
      ? [this.project.report({ path: file.path, offset: node.start }, "handed-on", message)]
      : [];
  }

  private async computedMixins(): Promise<ComputedMixin[]> {
    if (this.computed) return this.computed;
    const found: ComputedMixin[] = [];
    for (const file of this.project.files.filter(({ text, problem }) => !problem && COMPUTED_MIXIN.test(text))) {
      walk((await this.project.tree(file)).root, (node, parents) => {
        if (node.type !== "call") return;
        const name = source(file, field(node, "method"));
        const [first, ...rest] = argumentsOf(node);
        const isSent = /send/.test(name) && /^:(include|prepend|extend)$/.test(source(file, first));
        const given = isSent ? rest : /^(include|prepend|extend)$/.test(name) ? argumentsOf(node) : [];
        const variable = given.filter(
          (each) => COMPUTED_NODE.test(each.type) && !/_helpers\b/.test(source(file, each)),
        );
        if (variable.length === 0) return;
        const method = parents.findLast(({ type }) => /method$/.test(type));
        found.push({
          file,
          node,
          method: source(file, method && field(method, "name")),
          sources: sourcesOf(file, variable, parents),
        });
      });
    }
    return (this.computed = found);
  }

  private gemNote(module: Constant, [extension]: Extension[]): Note[] {
    const gem = /^(.*?)lib\//.exec(extension?.file.path ?? "")?.[1];
    this.gemFolders ??= new Set(this.project.files.map(({ path }) => /^(.*\/|)[^/]+\.gemspec$/.exec(path)?.[1]));
    if (!extension || gem === undefined || !this.gemFolders.has(gem) || module.isPrivate) return [];
    const message = `${module.name} is part of a gem, and outside code may mix it in. That would no longer give any methods.`;
    return [this.project.report({ path: extension.file.path, offset: extension.start }, "public-mixin", message)];
  }
}

function sourcesOf(file: SourceFile, given: SyntaxNode[], parents: readonly SyntaxNode[]): Set<string> {
  const wordsIn = (node: SyntaxNode | undefined): string[] => source(file, node).match(/\w+/g) ?? [];
  const loops = parents.filter(
    (parent, at) => parents[at + 1]?.field === "block" && field(parents[at + 1] ?? parent, "parameters"),
  );
  const sources = new Set([...given, ...loops.map((loop) => field(loop, "receiver"))].flatMap(wordsIn));
  const around = parents.findLast(({ type }) => /method$|^program$/.test(type));
  if (!around) return sources;
  walk(around, (node) => {
    const isSource = node.type === "assignment" && wordsIn(field(node, "left")).some((word) => sources.has(word));
    if (isSource) for (const word of wordsIn(field(node, "right"))) sources.add(word);
  });
  return sources;
}

function mixedIn(file: SourceFile, node: SyntaxNode, cause: string): Skip {
  return new Skip(
    "used-as-mixin",
    file,
    node,
    `the module is also used as a mixin: ${cause}`,
    "Call the module's methods there instead, or mark it with `# renest:ignore extend-self`.",
  );
}
