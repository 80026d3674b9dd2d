import type { Plan, PlannedChange } from "../../plan/plan.js";
import { saveAssumptions } from "../../project/config/save-assumptions.js";
import { directoryOf } from "../../project/paths.js";
import { cached } from "../../support/memo.js";
import { colorsFor, printable } from "../terminal.js";
import { ChangeReview } from "./change-review.js";
import { Prompts } from "./prompts.js";
import { Questions } from "./questions.js";
import { Screen } from "./screen.js";
import { Viewer } from "./viewer.js";

/** Takes the user through the changes of one plan after another. */
export class Review {
  /** The answer that `a` or `q` gave to everything that follows. */
  private standingAnswer: boolean | undefined;
  private showsFullDiff = false;
  private readonly colors = colorsFor(process.stderr);
  private readonly screen = new Screen();
  private readonly prompts = new Prompts(this.screen);
  private readonly questions = new Questions(this.screen, this.prompts);
  /** By the title of a change, all the members that it has had. Those that were taken out can be put back. */
  private readonly members = new Map<string, readonly string[]>();

  /** A plan of the changes that the user accepts. */
  async choose(offered: Plan): Promise<Plan> {
    let plan = offered;
    let answers: boolean[] = [];
    try {
      if (this.standingAnswer === undefined) plan = await this.questions.settle(plan);
      while (!plan.refused && this.standingAnswer === undefined && answers.length < plan.changes.length) {
        const revised = await this.decide(plan, answers);
        if (!revised) continue;
        answers = carriedOver(answers, plan.changes, revised.changes);
        plan = revised;
      }
    } finally {
      this.screen.close();
    }
    return plan.refused ? plan : plan.select(plan.changes.filter((_, at) => answers[at] ?? this.standingAnswer));
  }

  /** Writes the answers that the user wanted saved, and gives what to say of that. */
  saveAnswers(root: string): string[] {
    const { toSave } = this.questions;
    return Object.keys(toSave).length > 0 ? [saveAssumptions(root, toSave)] : [];
  }

  /** Shows the first change that has no answer, until a key changes the answers or gives another plan. */
  private async decide(plan: Plan, answers: boolean[]): Promise<Plan | undefined> {
    const { screen } = this;
    const { changes, skipped } = plan;
    const change = changes[answers.length];
    if (!change) return undefined;
    const viewer = new Viewer(
      new ChangeReview(change),
      skipped,
      `${answers.length + 1} of ${changes.length}`,
      this.colors,
    );
    const folderOf = (at: number): string | undefined => changes[at] && directoryOf(changes[at].files[0]?.path ?? "");
    const [folder, position] = [folderOf(answers.length), answers.length];
    screen.open();
    while (answers.length === position && this.standingAnswer === undefined) {
      screen.draw(viewer.render(screen.size, this.showsFullDiff));
      const key = await screen.nextKey();
      if (viewer.press(key, screen.size)) continue;
      if (key === "y" || key === "n") answers.push(key === "y");
      else if (key === "a" || key === "q") this.standingAnswer = key === "a";
      else if (key === "f") while (folderOf(answers.length) === folder) answers.push(true);
      else if (key === "b") {
        if (answers.pop() === undefined) viewer.tell("This is the first change.");
      } else if (key === "d") {
        this.showsFullDiff = !this.showsFullDiff;
        viewer.showDiff();
      } else if (key === "l") await viewer.chooseFile(this.prompts, screen.size);
      else if (key === "m") {
        const revised = await this.chooseMembers(plan, change, viewer);
        if (revised) return revised;
      } else viewer.tell(`"${key}" does nothing here. Press ? for the keys.`);
    }
    return undefined;
  }

  private async chooseMembers(
    plan: Plan,
    { title, complete }: PlannedChange,
    viewer: Viewer,
  ): Promise<Plan | undefined> {
    const all = cached(this.members, title, () => complete.members ?? []);
    if (all.length === 0)
      return void viewer.tell("This change has no members to choose. It is applied whole or not at all.");
    const { answers } = this.questions;
    const earlier = answers.except;
    const choices = all.map((name) => ({ name: printable(name), value: name, checked: !earlier.includes(name) }));
    const ticked = await this.prompts.checkbox("Which members move? (Esc goes back)", choices);
    if (!ticked || choices.every(({ value, checked }) => ticked.includes(value) === checked)) return undefined;
    if (ticked.length === 0) return void viewer.tell("To move none of the members, press n.");
    answers.except = [
      ...earlier.filter((name) => !all.includes(name)),
      ...all.filter((name) => !ticked.includes(name)),
    ];
    const revised = await this.questions.replan(plan);
    if (!revised.refused && revised.changes.some((each) => each.title === title)) return revised;
    answers.except = earlier;
    const cause = revised.skipped.find(({ message }) => message.startsWith(title))?.message.slice(title.length + 2);
    return void viewer.tell(`They cannot move alone${cause ? `: ${cause}` : "."}`);
  }
}

/** The answers for the changes that the new plan starts with, as far as the old plan had those too. */
function carriedOver(
  answers: readonly boolean[],
  before: readonly PlannedChange[],
  after: readonly PlannedChange[],
): boolean[] {
  const byTitle = new Map(answers.map((answer, at) => [before[at]?.title, answer]));
  const firstOpen = after.findIndex(({ title }) => !byTitle.has(title));
  return after.slice(0, firstOpen < 0 ? undefined : firstOpen).map(({ title }) => byTitle.get(title) === true);
}
