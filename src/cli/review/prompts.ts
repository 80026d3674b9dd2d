import type * as Inquirer from "inquirer";
import type { Key } from "node:readline";
import { Interrupted } from "../../errors.js";
import { importPackage } from "../../support/import-package.js";
import type { Screen } from "./screen.js";

/** A prompt's message and hints take these rows. */
const ROWS_AROUND_LIST = 5;

interface Choice<T> {
  name: string;
  value: T;
  checked?: boolean;
}

/** Inquirer's prompts, on the review's screen. Each gives nothing if the user presses Esc. */
export class Prompts {
  constructor(private readonly screen: Screen) {}

  /** A string among the choices is a heading. */
  select<T>(message: string, choices: readonly (Choice<T> | string)[], start?: T): Promise<T | undefined> {
    return this.ask(({ Separator }) => ({
      type: "select",
      message,
      choices: choices.map((each) => (typeof each === "string" ? new Separator(each) : each)),
      default: start,
    }));
  }

  checkbox<T>(message: string, choices: readonly Choice<T>[]): Promise<T[] | undefined> {
    return this.ask(() => ({ type: "checkbox", message, choices }));
  }

  input(message: string, validate: (text: string) => true | string): Promise<string | undefined> {
    return this.ask(() => ({ type: "input", message, validate }));
  }

  confirm(message: string): Promise<boolean | undefined> {
    return this.ask(() => ({ type: "confirm", message }));
  }

  private async ask<T>(question: (inquirer: typeof Inquirer.default) => object): Promise<T | undefined> {
    const { default: inquirer } = await importPackage<typeof Inquirer>("inquirer");
    return this.screen.lend(async () => {
      const escape = new AbortController();
      const onKey = (_: unknown, { name }: Key): void => void (name === "escape" && escape.abort());
      const prompt = inquirer.createPromptModule({ output: process.stderr, signal: escape.signal });
      const pageSize = Math.max(1, this.screen.size.rows - ROWS_AROUND_LIST);
      process.stdin.on("keypress", onKey);
      try {
        const asked = { name: "answer", pageSize, loop: false, ...question(inquirer) } as Inquirer.DistinctQuestion;
        return ((await prompt([asked])) as { answer: T }).answer;
      } catch (error) {
        if (escape.signal.aborted) return undefined;
        throw error instanceof Error && /^(Exit|Abort)PromptError$/.test(error.name) ? new Interrupted() : error;
      } finally {
        process.stdin.off("keypress", onKey);
      }
    });
  }
}
