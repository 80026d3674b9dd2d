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
import { findComputedMixins, mixinReachedBy, type ComputedMixin } from "./computed-mixins.js";
import { usesThroughHolders } from "./holders.js";
import { instanceNames, ownSingletonNames } from "./mixins.js";
import { inspected, Skip } from "./skip.js";
import { argumentsOf, findNode, inspects, messageOf, selfCall, source, useAt, type Use } from "./syntax.js";
import { mixesIn, onlyLooks, takerOf, type Taker } from "./taker.js";

const ADDS_METHODS =
  /^((class|module)_(eval|exec)|define_method|define_singleton_method|alias_method|remove_method|undef_method|attr_\w+|module_function|dup|clone|extend_object|append_features)$/;
const GIVES_ITS_RECEIVER = /^(tap|then|itself)$/;

/** Finds the places that need a module to keep its instance methods. */
export class Uses {
  private readonly references = new Map<Constant, (Span & { file: SourceFile })[]>();
  private computed?: Promise<ComputedMixin[]>;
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
      "code tests whether an object is a kind of this module, which is true of the module itself now, and would become false",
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

  /** Throws a skip if this use needs the instance methods. Gives a note if it hands the module to unknown code. */
  private async checkUse(module: Constant, use: Use): Promise<Note[]> {
    const { file, nodes } = use;
    const [node, parent] = [nodes.at(-1), nodes.at(-2)];
    if (!node || !parent || parent.type === "scope_resolution") return [];
    if (parent.type === "singleton_class" || (parent.type === "singleton_method" && node.field === "object")) {
      checkSingletonOpening(module, file, node);
      return [];
    }
    if (node.field === "receiver") {
      checkMessage(file, node, parent, nodes.at(-3));
      if (!GIVES_ITS_RECEIVER.test(messageOf(file, parent).name)) return [];
    }
    const taker = takerOf(use);
    if (mixesIn(taker)) throw mixedIn(file, node, `it is passed to \`${taker.method}\``);
    return onlyLooks(taker, parent) ? [] : this.followHandedOn(module, use, node, taker);
  }

  /** Throws a skip if the module may reach a mixin that takes a variable. Gives a note if other code might mix it in. */
  private async followHandedOn(module: Constant, use: Use, node: SyntaxNode, taker: Taker): Promise<Note[]> {
    const mixins = await this.computedMixins();
    const place = { path: use.file.path, offset: node.start };
    const near = mixinReachedBy(use, taker, mixins);
    if (near) {
      const cause = `it may be the module that is mixed in here, passed on from ${this.project.locate(place)}`;
      throw mixedIn(near.file, near.node, cause);
    }
    const message = `${module.name} is passed to other code here. It no longer has instance methods, so that code cannot mix it in.`;
    return taker.method !== "" || mixins.length > 0 ? [this.project.report(place, "handed-on", message)] : [];
  }

  private computedMixins(): Promise<ComputedMixin[]> {
    return (this.computed ??= findComputedMixins(this.project));
  }

  private gemNote(module: Constant, [extension]: Extension[]): Note[] {
    const gem = /^(.*?)lib\//.exec(extension?.file.path ?? "")?.[1];
    this.gemFolders ??= new Set(this.project.files.map(({ path }) => /^(.*\/|)[^/]+\.gemspec$/.exec(path)?.[1]));
    if (!extension || gem === undefined || !this.gemFolders.has(gem) || module.isPrivate) return [];
    const message = `${module.name} is part of a gem, and outside code may mix it in. After the rewrite, mixing it in adds no methods.`;
    return [this.project.report({ path: extension.file.path, offset: extension.start }, "public-mixin", message)];
  }
}

/** Throws a skip for `class << Tools` or `def Tools.saw` outside the module. Those methods outrank its own today. */
function checkSingletonOpening(module: Constant, file: SourceFile, node: SyntaxNode): void {
  const isInside = module.definitions.some(
    (site) => site.file === file && site.definition.start < node.start && node.end < site.definition.end,
  );
  if (isInside) return;
  const cause = "singleton methods are added to the module from outside";
  throw new Skip("method-rank", file, node, cause, "Move them into the module first.");
}

/** Throws a skip if a call on the module reads or changes its instance methods, as `Tools.method(:saw).owner` does. */
function checkMessage(file: SourceFile, node: SyntaxNode, call: SyntaxNode, outer: SyntaxNode | undefined): void {
  const { name, given } = messageOf(file, call);
  if (inspects(name, given) || ADDS_METHODS.test(name)) throw inspected(file, node, name);
  if (name === "method" && call.field === "receiver" && outer && messageOf(file, outer).name === "owner")
    throw inspected(file, node, "owner");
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
