import type * as Prompts from "@inquirer/core";
import type * as Inquirer from "inquirer";
import type { Plan, PlannedChange } from "../plan/plan.js";
import { directoryOf } from "../project/paths.js";
import { importPackage } from "../support/import-package.js";
import { viewOf } from "./change-view.js";
import { CLEAR_LINE, colorsFor, printable, say } from "./terminal.js";

const QUESTION = "Apply? (y)es (n)o (a)ll (f)older (q)uit (d)iff (?)help";
const HELP = `
  y  yes, apply this change
  n  no, leave it out
  a  apply this change and all that follow
  f  apply this change and those that follow in the same folder
  q  quit: leave out the rest, and write the changes accepted so far
  b  go back to the change before
  d  show or fold the lines that are only re-indented
  Ctrl-C  stop, and write nothing
`;

/** The user pressed Ctrl-C. */
class Interrupted extends Error {
  override readonly name = "Interrupted";
}

/** Takes the user through the changes of one plan after another. */
export class Review {
  /** The answer that `a` or `q` gave to everything that follows. */
  private standingAnswer: boolean | undefined;
  private showsFullDiff = false;
  private readonly colors = colorsFor(process.stderr);
  private changes: readonly PlannedChange[] = [];
  private answers: boolean[] = [];

  /** A plan of the changes that the user accepts. */
  async choose(plan: Plan): Promise<Plan> {
    this.changes = plan.changes;
    this.answers = [];
    if (!this.isOver()) await this.ask();
    return plan.select(this.changes.filter((_, at) => this.answers[at] ?? this.standingAnswer));
  }

  private isOver(): boolean {
    return this.standingAnswer !== undefined || this.answers.length >= this.changes.length;
  }

  /** One prompt lasts the whole review, so that keys typed ahead are not lost between two changes. */
  private async ask(): Promise<void> {
    const { createPrompt, useKeypress, useRef, useState } = await importPackage<typeof Prompts>("@inquirer/core");
    const { default: inquirer } = await importPackage<typeof Inquirer>("inquirer");
    const keys = createPrompt<true, { message: string }>(({ message }, done) => {
      const [presses, setPresses] = useState(0);
      const isDone = useRef(false);
      useKeypress((key, readline) => {
        readline.clearLine(0);
        if (isDone.current || key.ctrl) return;
        this.press((key as { sequence?: string }).sequence?.toLowerCase() ?? "");
        isDone.current = this.isOver();
        setPresses(presses + 1);
        if (isDone.current) done(true);
      });
      return isDone.current ? "" : `${this.colors.bold(message)} `;
    });
    const prompt = inquirer.createPromptModule<{ keys: { message: string } }>({ output: process.stderr });
    prompt.registerPrompt("keys", keys);
    this.show();
    try {
      await prompt([{ type: "keys", name: "reviewed", message: QUESTION }]);
    } catch (error) {
      throw error instanceof Error && /^(Exit|Abort)PromptError$/.test(error.name) ? new Interrupted() : error;
    }
  }

  private press(key: string): void {
    const { answers, changes, colors } = this;
    const folderOf = (at: number): string | undefined => changes[at] && directoryOf(changes[at].files[0]?.path ?? "");
    const folder = folderOf(answers.length);
    if (key === "?" || key === "h") return say(`${CLEAR_LINE}${HELP}\n`);
    if (key === "y" || key === "n") answers.push(key === "y");
    else if (key === "a" || key === "q") this.standingAnswer = key === "a";
    else if (key === "f") while (folderOf(answers.length) === folder) answers.push(true);
    else if (key === "b") answers.pop();
    else if (key === "d") this.showsFullDiff = !this.showsFullDiff;
    else return;

    const outcomes: Record<string, string | undefined> = {
      y: "accepted",
      n: "declined",
      f: "accepted, with the rest of its folder",
      a: "accepted, with all that follow",
    };
    say(`${CLEAR_LINE}${outcomes[key] ? (key === "n" ? colors.red : colors.green)(`${outcomes[key]}\n`) : ""}`);
    if (!this.isOver()) this.show();
  }

  private show(): void {
    const { changes, colors } = this;
    const change = changes[this.answers.length];
    if (!change) return;
    const heading = `${colors.inverse(` ${this.answers.length + 1} of ${changes.length} `)} ${colors.bold(printable(change.title))}`;
    say(`\n${heading}\n${viewOf(change, this.showsFullDiff, colors)}\n`);
  }
}
