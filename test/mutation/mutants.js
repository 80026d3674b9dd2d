// Which mutants run, and how they are shown.
import { createHash } from "node:crypto";
import { relative } from "node:path";
import { CheckStatus } from "@stryker-mutator/api/check";
import { commonTokens } from "@stryker-mutator/api/plugin";

export const isAlive = ({ status }) => status === "Survived" || status === "NoCoverage";

/**
 * Names a mutant by its code, as in `src/a.ts: if (⟦a < b⟧) return; => a <= b`. A line number would change with
 * each edit above it, and so would the sample. Lines and columns count from `base`.
 */
export function nameOf(path, source, { location: { start, end }, replacement }, base = 1) {
  const lines = source.split("\n").slice(start.line - base, end.line - base + 1);
  const insert = (line, { column }, mark) => line.slice(0, column - base) + mark + line.slice(column - base);
  lines.push(insert(lines.pop(), end, "⟧"));
  lines[0] = insert(lines[0], start, "⟦");
  return `${path}: ${lines.join(" ").trim()} => ${replacement}`.replace(/\s+/g, " ");
}

/** Leaves out the wording of messages: any string with three words in a row. "has_many" is still mutated. */
export const messages = {
  shouldIgnore({ node }) {
    const text = node.type === "TemplateLiteral" ? node.quasis.map(({ value }) => value.raw).join("x") : node.value;
    return typeof text === "string" && /\w \w+ \w/.test(text) ? "It is the wording of a message." : undefined;
  },
};

/**
 * Turns away the mutants outside the sample, which Stryker then counts as compile errors and leaves out of the score.
 * An ignorer such as `messages` cannot do this, as it drops all the mutants of a node and of the nodes inside it.
 */
export class Sample {
  static inject = [commonTokens.options];

  constructor({ renest }) {
    this.options = renest;
  }

  async init() {}

  /** One group, so that Stryker asks once and not for each mutant. */
  async group(mutants) {
    return [mutants.map(({ id }) => id)];
  }

  async check(mutants) {
    const outside = { status: CheckStatus.CompileError, reason: "It is not in the sample." };
    return Object.fromEntries(
      mutants.map((mutant) => [mutant.id, this.isChosen(mutant) ? { status: CheckStatus.Passed } : outside]),
    );
  }

  isChosen(mutant) {
    const { sources, percent, seed, only } = this.options;
    const path = relative(".", mutant.fileName);
    const name = nameOf(path, sources[path], mutant, 0);
    return only?.includes(name) ?? createHash("sha1").update(`${seed} ${name}`).digest().readUInt32BE() % 100 < percent;
  }
}

/** Prints each survivor at once, so that a run that is cut short still tells something, and the totals at the end. */
export class Survivors {
  static inject = [commonTokens.options];

  constructor({ renest }) {
    this.sources = renest.sources;
  }

  onMutantTested(mutant) {
    if (!isAlive(mutant)) return;
    const path = relative(".", mutant.fileName);
    const name = nameOf(`${path}:${mutant.location.start.line}`, this.sources[path], mutant);
    console.log(`${mutant.status} ${name.length > 300 ? `${name.slice(0, 220)} ... ${name.slice(-70)}` : name}`);
  }

  onMutationTestReportReady({ files }) {
    const mutants = Object.values(files).flatMap((file) => file.mutants);
    const count = (...statuses) => mutants.filter(({ status }) => statuses.includes(status)).length;
    const ran = mutants.length - count("Ignored", "CompileError");
    console.log(
      `Ran ${ran} of ${mutants.length - count("Ignored")} mutants: ${count("Killed")} killed, ` +
        `${count("Timeout", "RuntimeError")} hung or crashed, ${count("Survived")} survived, ` +
        `${count("NoCoverage")} reached by no test.`,
    );
  }
}
