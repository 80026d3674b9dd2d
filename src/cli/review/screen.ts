import { emitKeypressEvents, type Key } from "node:readline";
import { Interrupted } from "../../errors.js";
import { say } from "../terminal.js";

const ENTER_SCREEN = "\x1b[?1049h";
const LEAVE_SCREEN = "\x1b[?25h\x1b[?7h\x1b[?1049l";
const CLEAR = "\x1b[H\x1b[2J";

export interface Size {
  columns: number;
  rows: number;
}

/** The whole terminal, and its keys. What was on it before comes back when it is closed. */
export class Screen {
  /** Keys that were typed ahead. A resize is a key too, since both call for drawing. */
  private readonly keys: string[] = [];
  private wake?: () => void;
  private isOpen = false;
  private readonly isDumb = process.env.TERM === "dumb";

  get size(): Size {
    return { columns: process.stderr.columns || 80, rows: process.stderr.rows || 24 };
  }

  open(): void {
    if (this.isOpen) return;
    this.isOpen = true;
    this.control(ENTER_SCREEN);
    process.on("exit", this.close).on("SIGTERM", this.stop).on("SIGHUP", this.stop);
    this.listen();
  }

  readonly close = (): void => {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.stopListening();
    process.off("exit", this.close).off("SIGTERM", this.stop).off("SIGHUP", this.stop);
    this.control(LEAVE_SCREEN);
  };

  /** A line that is too long is cut by the terminal, so that the others keep their rows. */
  draw(lines: readonly string[]): void {
    if (this.isDumb) return say(`\n${lines.join("\n")}`);
    say(`\x1b[?25l\x1b[?7l\x1b[H${lines.map((line) => `\x1b[2K${line}`).join("\r\n")}\x1b[J`);
  }

  /** A character, or the name of a key such as `pagedown`, or `resize`. */
  async nextKey(): Promise<string> {
    while (this.keys.length === 0) await new Promise<void>((resolve) => (this.wake = resolve));
    const key = this.keys.shift() ?? "";
    if (key === "interrupt") throw new Interrupted();
    return key;
  }

  /** Hands the terminal to a prompt, which reads the keys itself. */
  async lend<T>(prompt: () => Promise<T>): Promise<T> {
    this.stopListening();
    this.keys.length = 0;
    this.control(`\x1b[?25h\x1b[?7h${CLEAR}`);
    try {
      return await prompt();
    } finally {
      if (this.isOpen) this.listen();
    }
  }

  private control(codes: string): void {
    say(this.isDumb ? "\n" : codes);
  }

  private listen(): void {
    emitKeypressEvents(process.stdin);
    process.stdin.setRawMode(true).on("keypress", this.onKey).on("end", this.interrupt).resume();
    process.stderr.on("resize", this.onResize);
  }

  private stopListening(): void {
    process.stdin.off("keypress", this.onKey).off("end", this.interrupt).setRawMode(false).pause();
    process.stderr.off("resize", this.onResize);
  }

  private push(key: string): void {
    this.keys.push(key);
    this.wake?.();
  }

  private readonly onKey = (_: string | undefined, { name, sequence = "", ctrl, shift }: Key): void => {
    if (ctrl && (name === "c" || name === "d")) return this.interrupt();
    const word = name === "tab" && shift ? "backtab" : (name ?? sequence);
    this.push(ctrl ? `ctrl-${word}` : word);
  };

  private readonly onResize = (): void => this.push("resize");

  private readonly interrupt = (): void => this.push("interrupt");

  private readonly stop = (signal: NodeJS.Signals): void => {
    this.close();
    process.kill(process.pid, signal);
  };
}
