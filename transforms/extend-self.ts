import {
  isIgnored,
  selfExtended,
  type Change,
  type Constant,
  type Note,
  type Project,
  type Transform,
  type TransformOptions,
  type TransformResult,
} from "../src/toolkit.js";
import { checkAncestry, keepIncluded } from "./extend-self/ancestry.js";
import { openingsOf, readBodies, type Body, type Extension } from "./extend-self/body.js";
import { toClassSelf } from "./extend-self/class-self.js";
import { checkMissingConstants, checkMovedConstMissing } from "./extend-self/const-missing.js";
import { toDefSelf } from "./extend-self/def-self.js";
import { answersOf, checkHooks } from "./extend-self/hooks.js";
import { mixedInto } from "./extend-self/mixins.js";
import { toModuleFunction } from "./extend-self/module-function.js";
import { checkUnconditional, removals, type Rewrite } from "./extend-self/rewrite.js";
import { checkRunningCode } from "./extend-self/running-code.js";
import { signatureSupport } from "./extend-self/signatures.js";
import { Skip } from "./extend-self/skip.js";
import { Uses } from "./extend-self/uses.js";

export type ExtendSelfStyle = "class-self" | "def-self" | "module-function";

export interface ExtendSelfOptions extends TransformOptions {
  /** How to write the module's methods. The default is `class-self`, for `class << self`. */
  style?: ExtendSelfStyle;
}

const STYLES: Record<ExtendSelfStyle, { words: string; rewrite(body: Body): Rewrite }> = {
  "class-self": { words: "class << self", rewrite: toClassSelf },
  "def-self": { words: "def self.", rewrite: toDefSelf },
  "module-function": { words: "module_function", rewrite: toModuleFunction },
};

export const STYLE_NAMES: readonly string[] = Object.keys(STYLES);

/** Rewrites a module that extends itself so that its methods are plainly the module's own. */
export const extendSelf: Transform<ExtendSelfOptions> = {
  name: "extend-self",
  description: "Rewrite `extend self` as `class << self`",

  async run(project: Project, { paths, style = "class-self" }: ExtendSelfOptions): Promise<TransformResult> {
    const chosen = new Set(project.filesIn(paths));
    const modules = findExtensions(project);
    const uses = new Uses(project, new Set(modules.keys()));
    const changes: Change[] = [];
    const skipped: Note[] = [];
    for (const [module, extensions] of modules) {
      const first = extensions.find(({ file }) => chosen.has(file));
      if (!first || extensions.some(({ file, start }) => isIgnored(file.text, start, "extend-self"))) continue;
      const place = { path: first.file.path, offset: first.start };
      const title = `Rewrite ${module.name} with \`${STYLES[style].words}\``;
      try {
        changes.push({ title, place, ...(await rewriteModule(project, module, extensions, uses, style)) });
      } catch (skip) {
        if (!(skip instanceof Skip)) throw skip;
        skipped.push(
          project.report(place, skip.code, `${title}: at ${project.locate(skip.place)}, ${skip.message}.`, skip.remedy),
        );
      }
    }
    return { changes, skipped };
  },
};

/** Throws a skip if the module would behave differently afterwards. */
async function rewriteModule(
  project: Project,
  module: Constant,
  extensions: Extension[],
  uses: Uses,
  style: ExtendSelfStyle,
): Promise<Omit<Change, "title">> {
  const [extension] = extensions;
  if (!extension) return {};
  const ownUses = await uses.of(module, extensions);
  const review = await uses.check(module, extensions, ownUses);
  const written = mixedInto(project, module);
  const opensSingleton = style === "class-self";
  const sig = opensSingleton ? signatureSupport(project, await openingsOf(project, module), written) : { unused: [] };
  const removed = [...extensions, ...sig.unused.map(({ file, node: { start, end } }) => ({ file, start, end }))];
  const bodies = await readBodies(project, module, removed, sig.line);

  const mixed = [...written, ...(await checkRunningCode(project, module, bodies, ownUses))];
  const answers = await answersOf(project, bodies, mixed);
  checkHooks(module, bodies, extension, answers);
  await checkAncestry(project, bodies, extension, mixed);
  for (const each of extensions) await checkUnconditional(project, each);
  if (style !== "module-function") checkMovedConstMissing(project, module, bodies);
  if (opensSingleton) checkMissingConstants(project, module, bodies, answers);

  const rewrites = bodies.map((body) => STYLES[style].rewrite(body));
  return {
    edits: [...removals(removed), ...(await keepIncluded(project, bodies)), ...rewrites.flatMap((each) => each.edits)],
    shifts: rewrites.flatMap((each) => each.shifts),
    transfers: rewrites.flatMap((each) => each.transfers),
    review,
  };
}

function findExtensions(project: Project): Map<Constant, Extension[]> {
  const modules = new Map<Constant, Extension[]>();
  for (const file of project.files) {
    for (const mixin of file.facts.mixins) {
      const module = selfExtended(project.index, file, mixin);
      if (module) modules.set(module, [...(modules.get(module) ?? []), { file, start: mixin.start, end: mixin.end }]);
    }
  }
  return modules;
}
