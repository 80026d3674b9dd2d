import type { Note } from "../../notes.js";
import type { Answers, Plan } from "../../plan/plan.js";
import type { AssumedKind } from "../../project/config/config.js";
import { isConstantPath } from "../../ruby/names.js";
import { groupBy } from "../../support/collections.js";
import { counted } from "../../support/wording.js";
import { printable } from "../terminal.js";
import type { Prompts } from "./prompts.js";
import type { Screen } from "./screen.js";

/** Asks for what renest cannot know, where it would otherwise skip a change. */
export class Questions {
  /** They hold for the later steps of a recipe too. */
  readonly answers: Answers = { assume: {}, plurals: {}, except: [] };
  /** The kinds that the user wants in the configuration. */
  readonly toSave: Record<string, AssumedKind> = {};
  private readonly passedOver = new Set<string>();

  constructor(
    private readonly screen: Screen,
    private readonly prompts: Prompts,
  ) {}

  /** The plan that results once no question is left. An answer may bring up the next one. */
  async settle(first: Plan): Promise<Plan> {
    let plan = first;
    while (plan.parts.replan && (await this.askAbout(plan))) plan = await this.replan(plan);
    return plan;
  }

  async replan(plan: Plan): Promise<Plan> {
    this.screen.draw(["Planning again…"]);
    return (await plan.parts.replan?.(this.answers)) ?? plan;
  }

  /** Whether there is a new answer. */
  private async askAbout({ skipped }: Plan): Promise<boolean> {
    const open = skipped.filter(({ subject }) => subject !== undefined && !this.passedOver.has(subject));
    const kinds: Record<string, AssumedKind> = {};
    let isAnswered = false;
    for (const [subject = "", notes] of groupBy(open, (note) => note.subject)) {
      this.screen.open();
      const isAboutKind = notes[0]?.code === "unknown-namespace";
      const answer = isAboutKind ? await this.askKind(subject, notes) : await this.askPlural(subject, notes);
      // A name may turn out to be taken, and is then asked for again.
      if (!answer || isAboutKind) this.passedOver.add(subject);
      if (!answer) continue;
      isAnswered = true;
      if (isAboutKind) kinds[subject] = this.answers.assume[subject] = answer as AssumedKind;
      else this.answers.plurals[subject] = answer;
    }
    const count = Object.keys(kinds).length;
    if (
      count > 0 &&
      (await this.prompts.confirm(
        `Save ${count > 1 ? "these answers" : "this answer"} in .renest.yml, for later runs?`,
      ))
    )
      Object.assign(this.toSave, kinds);
    return isAnswered;
  }

  private askKind(name: string, notes: readonly Note[]): Promise<AssumedKind | "" | undefined> {
    const [first] = notes;
    const where = first?.path ? ` It is used in ${first.path}:${first.line}.` : "";
    return this.prompts.select<AssumedKind | "">(
      printable(`Is ${name} a class or a module? renest cannot see its definition.${where}`),
      [
        { name: `I don't know, so skip ${counted(notes.length, "change")}`, value: "" },
        { name: "class", value: "class" },
        { name: "module", value: "module" },
      ],
    );
  }

  private async askPlural(model: string, [note]: readonly Note[]): Promise<string | undefined> {
    const answer = await this.prompts.input(
      printable(`${note?.message} Which module should the classes inside ${model} move to? (Enter skips it)`),
      (text) => text.trim() === "" || isConstantPath(text.trim()) || "Write a constant's name, such as Bulletins.",
    );
    return answer?.trim();
  }
}
