import type { Constant } from "../../constants/constant.js";
import type { Place } from "../../notes.js";
import { matchesInBody } from "../../project/bodies.js";
import type { SurveyedGem } from "../../project/gems/gems.js";
import type { SurveyedFile } from "../../project/gems/survey.js";
import type { Project } from "../../project/project.js";
import { definedAt } from "../../project/sites.js";
import { callsIn, startOf, type Expression } from "../../query/expressions/expression.js";
import { framesAround } from "../../query/expressions/methods.js";
import { callOf } from "../../query/expressions/shape.js";
import type { Definition } from "../../ruby/facts/facts.js";
import { segmentsOf } from "../../ruby/names.js";
import { pushTo } from "../../support/collections.js";
import { cached, memoized } from "../../support/memo.js";
import { programOf } from "../program.js";

/** A place where a class takes on code from a gem: a macro, a callback, a mixin or a superclass. */
export interface GemUse {
  gem: SurveyedGem;
  /** The gem's files that define what is used. */
  files: SurveyedFile[];
  /** The method's name, or the constant's. */
  name: string;
  isMacro: boolean;
  place: Place;
}

/** Gems override these, but a class that calls one means Ruby's or Rails'. */
const USUAL_MACRO =
  /^(has_(one|many)|belongs_to|validates?(_\w+)?|(before|after|around|attr|define|alias|skip)_\w+|default_scope|delegate|attribute|serialize|private|protected|include|extend|prepend|require|helper\w*|rescue_from|class_attribute)$/;
const CALLBACK = /^[ \t]*(?:prepend_)?(?:before|after|around)_action[ (]+:(\w+[!?]?)/;
const MIN_MACRO_LENGTH = 6;

type Definers = Map<string, { gem: SurveyedGem; file: SurveyedFile }[]>;

const definersIn = memoized((project: Project): { methods: Definers; constants: Definers } => {
  const methods: Definers = new Map();
  const constants: Definers = new Map();
  for (const gem of project.surroundings.gems.surveyed()) {
    for (const file of gem.files) {
      for (const name of file.methods) pushTo(methods, name, { gem, file });
      for (const name of file.defines) pushTo(constants, name, { gem, file });
    }
  }
  return { methods, constants };
});

const knownUses = memoized((_: Project) => new Map<Constant, GemUse[]>());

/** What a class takes from gems, in its own body and in those of its ancestors. */
export function gemUsesOf(project: Project, constant: Constant): GemUse[] {
  if (definersIn(project).constants.size === 0) return [];
  const holders = [constant, constant.singleton()].flatMap((each) => project.index.ancestors(each));
  return holders
    .filter(({ origin, attached }) => origin === "project" && !attached)
    .flatMap((holder) =>
      cached(knownUses(project), holder, () =>
        [ancestorUses, macroUses, callbackUses].flatMap((uses) => uses(project, holder)),
      ),
    );
}

function ancestorUses(project: Project, holder: Constant): GemUse[] {
  const own = definedAt(project, holder);
  const mixed = holder.mixins.map(({ module, site }) => ({
    ancestor: module,
    place: site && project.has(site.file.path) ? { path: site.file.path, offset: site.mixin.start } : own,
  }));
  return [...mixed, { ancestor: holder.superclass, place: own }].flatMap(({ ancestor, place }) => {
    if (!place || (ancestor?.origin !== "gem" && ancestor?.origin !== "unseen")) return [];
    const keys = segmentsOf(ancestor.name);
    const definers = definersIn(project).constants.get(keys.at(-1) ?? "") ?? [];
    const fitting = definers.filter(({ file }) =>
      keys.every((key) => file.defines.includes(key) || file.opens.includes(key)),
    );
    return useOf(fitting, { name: ancestor.name, isMacro: false, place });
  });
}

function macroUses(project: Project, holder: Constant): GemUse[] {
  const { methods } = definersIn(project);
  return holder.definitions.flatMap(({ file: { path }, definition }) => {
    const file = project.file(path);
    const words = new Set(file?.text.slice(definition.start, definition.end).match(/(?<=^[ \t]*)[a-z]\w+/gm));
    const isOfGem = (word: string): boolean =>
      word.length >= MIN_MACRO_LENGTH &&
      methods.has(word) &&
      !USUAL_MACRO.test(word) &&
      programOf(project).filesDefining(word).length === 0;
    return [...words].filter(isOfGem).flatMap((name) => {
      const call = file && callsIn(file, name).find((each) => isMacroOf(definition, each));
      return call ? useOf(methods.get(name) ?? [], { name, isMacro: true, place: startOf(call) }) : [];
    });
  });
}

/** A gem may give every controller a method, which the app then names in a filter. */
function callbackUses(project: Project, holder: Constant): GemUse[] {
  return matchesInBody(project, holder, CALLBACK).flatMap(({ file, start, match: [whole, name = ""] }) => {
    if (programOf(project).filesDefining(name).length > 0) return [];
    const place = { path: file.path, offset: start + whole.length - name.length - 1 };
    return useOf(definersIn(project).methods.get(name) ?? [], { name, isMacro: false, place });
  });
}

function isMacroOf({ start }: Definition, call: Expression): boolean {
  const frames = framesAround(call);
  const last = frames.findLast((frame) => frame.is !== "block" || callOf(frame.call)?.name !== "included");
  return !callOf(call)?.receiver && last?.is === "namespace" && last.start === start;
}

/** Nothing, if several gems define the name, since it cannot be told whose is meant. */
function useOf(definers: NonNullable<ReturnType<Definers["get"]>>, use: Omit<GemUse, "gem" | "files">): GemUse[] {
  const [gem, ...others] = new Set(definers.map((each) => each.gem));
  return gem && others.length === 0 ? [{ ...use, gem, files: definers.map(({ file }) => file) }] : [];
}
