import { escapeRegExp, rubyRegExp } from "../../ruby/regexps.js";
import { flatten, isText, textOf, type Value } from "../../ruby/tree/values.js";
import { lazy } from "../../support/lazy.js";
import { cached } from "../../support/memo.js";
import type { Config } from "../config/config.js";
import type { SourceFile } from "../reading/source-file.js";

type Rule = [pattern: RegExp | string, replacement: string];

interface WordRules {
  plurals: Rule[];
  singulars: Rule[];
  uncountables: string[];
}

/** `inflected` ports Active Support's rules. It keeps them in global state, so only its defaults are read. */
const inflected = lazy<{ inflections(locale: string): WordRules }>("inflected");

function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();
}

/** Matches an acronym that is a word of a name, and captures the letter or digit before it. */
function patternOfAcronyms(acronyms: string[]): RegExp {
  return new RegExp(`(?:(?<=([A-Za-z\\d]))|\\b)(${acronyms.map(escapeRegExp).join("|")})(?=\\b|[^a-z])`, "g");
}

/** Active Support's inflector, with the project's own rules and its autoloader's exceptions. */
export class Inflector {
  private readonly acronyms = new Map<string, string>();
  private acronymPattern?: RegExp;
  private readonly fileNames = new Map<string, string>();
  private readonly camelized = new Map<string, string>();
  private readonly baseNames: Map<string, string>;
  /** The project's rules, in the order given. They are applied when a word is first inflected. */
  private readonly customs: ((rules: WordRules) => void)[] = [];
  private wordRules?: WordRules;

  /** @internal */
  constructor(files: readonly SourceFile[], config: Config) {
    for (const file of files) {
      const setsRules =
        file.facts.calls.length > 0 &&
        /(^|\/)(config|lib)\//.test(file.path) &&
        file.text.includes("Inflector.inflections");
      for (const call of file.facts.calls) {
        const [first] = call.args;
        if (call.name === "inflect" && first?.kind === "hash") {
          for (const { key, value } of first.pairs)
            if (isText(key) && isText(value)) this.fileNames.set(key.text, value.text);
        } else if (setsRules && call.receiver && isForEnglish(file.text, call.start)) {
          this.learn(call.name, call.args, file.text);
        }
      }
    }
    const { acronyms = [], irregular = {}, uncountable = [], files: names = {} } = config.inflections ?? {};
    for (const word of acronyms) this.acronyms.set(word.toLowerCase(), word);
    for (const [singular, plural] of Object.entries(irregular)) this.addIrregular(singular, plural);
    this.customs.push((rules) => rules.uncountables.push(...uncountable));
    for (const [file, constant] of Object.entries(names)) this.fileNames.set(file, constant);
    this.baseNames = new Map([...this.fileNames].reverse().map(([file, constant]) => [constant, file]));
  }

  pluralize(word: string): string {
    return this.inflect(word, this.rules().plurals);
  }

  singularize(word: string): string {
    return this.inflect(word, this.rules().singulars);
  }

  /** `admin/sms_gateway` to `Admin::SmsGateway`. */
  camelize(path: string): string {
    const camelizeWord = (word: string): string => this.acronyms.get(word) ?? capitalize(word);
    return path
      .split("/")
      .map((name) => name.split("_").map(camelizeWord).join(""))
      .join("::");
  }

  /** `Admin::SMSGateway` to `admin/sms_gateway`. */
  underscore(name: string): string {
    let word = name.replaceAll("::", "/");
    if (this.acronyms.size > 0) {
      this.acronymPattern ??= patternOfAcronyms([...this.acronyms.values()]);
      word = word.replace(
        this.acronymPattern,
        (_, before?: string, acronym: string = "") => (before ? "_" : "") + acronym.toLowerCase(),
      );
    }
    return word.replace(/(?<=[A-Z])(?=[A-Z][a-z])|(?<=[a-z\d])(?=[A-Z])/g, "_").toLowerCase();
  }

  /** The constant that an autoloader expects from a file or directory of this base name. */
  constantFor(baseName: string): string {
    return this.fileNames.get(baseName) ?? cached(this.camelized, baseName, () => this.camelize(baseName));
  }

  /** The base name of the file for one segment of a constant's name. */
  baseNameFor(key: string): string {
    return this.baseNames.get(key) ?? this.underscore(key);
  }

  /** A base name from which an autoloader gets exactly this constant, if there is a natural one. */
  loadableNameFor(key: string): string | undefined {
    const plain = this.baseNameFor(key);
    const candidates = [plain, key.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, "_").toLowerCase()];
    return candidates.find((baseName) => this.constantFor(baseName) === key);
  }

  private learn(rule: string, args: Value[], text: string): void {
    const [first, second] = args.map(textOf);
    if (rule === "acronym" && first) this.acronyms.set(first.toLowerCase(), first);
    if (rule === "irregular" && first && second) this.addIrregular(first, second);
    if (rule === "uncountable") {
      this.customs.push((rules) =>
        rules.uncountables.push(
          ...flatten(args)
            .filter(isText)
            .map((word) => word.text.toLowerCase()),
        ),
      );
    }
    const pattern = args[0] && (first ?? rubyRegExp(text.slice(args[0].start, args[0].end)));
    if ((rule === "plural" || rule === "singular") && pattern && second !== undefined) {
      this.addRule(rule === "plural" ? "plurals" : "singulars", pattern, second.replace(/\\+(\d)/g, "$$$1"), [
        first,
        second,
      ]);
    }
  }

  private addIrregular(singular: string, plural: string): void {
    const keepsInitial = singular.charAt(0).toLowerCase() === plural.charAt(0).toLowerCase();
    for (const [list, to] of [
      ["plurals", plural],
      ["singulars", singular],
    ] as const) {
      for (const from of [singular, plural]) {
        const rest = `${escapeRegExp(from.slice(1))}$`;
        const words = [singular, plural];
        if (keepsInitial)
          this.addRule(list, new RegExp(`(${escapeRegExp(from.charAt(0))})${rest}`, "i"), `$1${to.slice(1)}`, words);
        else {
          this.addRule(
            list,
            new RegExp(escapeRegExp(from.charAt(0).toUpperCase()) + rest),
            to.charAt(0).toUpperCase() + to.slice(1),
            words,
          );
          this.addRule(list, new RegExp(escapeRegExp(from.charAt(0).toLowerCase()) + rest), to, words);
        }
      }
    }
  }

  private addRule(
    list: "plurals" | "singulars",
    pattern: Rule[0],
    replacement: string,
    counted: (string | undefined)[],
  ): void {
    this.customs.push((rules) => {
      rules[list].unshift([pattern, replacement]);
      rules.uncountables = rules.uncountables.filter((word) => !counted.includes(word));
    });
  }

  private rules(): WordRules {
    if (!this.wordRules) {
      const { plurals, singulars, uncountables } = inflected().inflections("en");
      this.wordRules = { plurals: [...plurals], singulars: [...singulars], uncountables: [...uncountables] };
      for (const customize of this.customs) customize(this.wordRules);
    }
    return this.wordRules;
  }

  private inflect(word: string, rules: Rule[]): string {
    const lastWord = /\w*$/.exec(word.toLowerCase())?.[0] ?? "";
    if (word === "" || this.rules().uncountables.includes(lastWord)) return word;
    const rule = rules.find(([pattern]) => (typeof pattern === "string" ? word.includes(pattern) : pattern.test(word)));
    return rule ? word.replace(rule[0], rule[1]) : word;
  }
}

/** Rails derives its names with the English rules alone. */
function isForEnglish(text: string, offset: number): boolean {
  const opening = text.slice(text.lastIndexOf("Inflector.inflections", offset), offset);
  return !/^Inflector\.inflections[ (]+[:"'](?!en\b)/.test(opening);
}
