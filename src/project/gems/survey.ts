import { definedMethods, mayLookUpModelName, mayReadNames } from "../../ruby/facts/name-hints.js";
import { skim, type Skimmed } from "../../ruby/facts/skim.js";
import { FactCache } from "../reading/cache.js";
import type { GemContents } from "./contents.js";
import { sourcesOfGem } from "./sources.js";

/** What a search of one file of a gem finds that bears on the names of classes. */
export interface SurveyedFile extends Skimmed {
  /** From the gem's top. */
  path: string;
  methods: string[];
  /** The last segment of each constant that it mixes in or inherits from. */
  bringsIn: string[];
  mayReadNames: boolean;
  mayLookUpModelName: boolean;
  /** Whether it gives a class another `model_name` than Active Model would. */
  setsModelName: boolean;
}

const BRINGS_IN = /(?:\b(?:include|extend|prepend)\b[ (,]+|^\s*class \S+ < )(?:\w*::)*([A-Z]\w*)/gm;
const SETS_MODEL_NAME =
  /^[ \t]*(?:def self\.|singleton_class\.delegate .*:|class << self\s+(?:def |delegate .*:))model_name\b/m;

/** The files of a gem, or none if it reads no class's name. A released gem's are cached, under its folder and so its version. */
export function surveyOf(gem: GemContents, factCache: FactCache | undefined): SurveyedFile[] {
  const cache = gem.isReleased ? factCache : undefined;
  const key = FactCache.key("survey", gem.location);
  const known = cache?.get(key);
  if (known !== undefined) return JSON.parse(known) as SurveyedFile[];

  const files = sourcesOfGem(gem).map(({ path, text }) => ({
    path,
    ...skim(text),
    methods: definedMethods(text),
    bringsIn: [...new Set([...text.matchAll(BRINGS_IN)].map((match) => match[1] ?? ""))],
    mayReadNames: mayReadNames(text, true),
    mayLookUpModelName: mayLookUpModelName(text),
    setsModelName: SETS_MODEL_NAME.test(text),
  }));
  const survey = files.some((file) => file.mayReadNames) ? files : [];
  cache?.set(key, JSON.stringify(survey));
  return survey;
}
