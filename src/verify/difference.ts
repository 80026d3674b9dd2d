import type { Note } from "../notes.js";

/** Each kind of difference, and what to do about one. */
const REMEDIES = {
  load: "Fix the error. If it names a constant, check that the file's path spells the name.",
  constant: "Put back what is missing, or check the definition's namespace and superclass.",
  reference: "Write the full name of the constant that is meant, starting with ::.",
  table: "Set the old value in the model, as with `self.table_name =`, or migrate the database.",
  association:
    "Give the association the option for the old value: `class_name:`, `foreign_key:`, `inverse_of:` or `join_table:`.",
  "model-name": "Keep the model's `model_name` line, and its validators.",
  fixture: "Give the fixture file `_fixture: { model_class: ... }`.",
  route: "Keep the old path and helper in the routes, and name the controller with `controller:` or `module:`.",
  parameters: "Give the controller a `wrap_parameters` line with the old key and model.",
  setting: "Set the old value explicitly.",
  view: "Move the template to where Rails now looks, or name it where it is used.",
  helper: "Add the helper with `helper`, or rename it to match its controller.",
  translation: "Move the key in the locale files, or write its full name.",
  queue: "Give the job `queue_as` with the old name.",
  stream: "Define `self.channel_name` with the old name, or set `config.action_cable.connection_class`.",
  mailbox: "Name the mailbox's new path in `routing`.",
  gem: "Use the gem's own setting to keep the old value.",
  command: "Read the two logs in .renest/, and mend the first new failure.",
  "name-read": "See what uses the string there. Any edit to the line, even a comment, marks it as dealt with.",
} as const;

export type DifferenceCode = keyof typeof REMEDIES;

/** A way in which the project behaves differently than the run meant it to. Its place is in the work tree. */
export interface Difference extends Note {
  code: DifferenceCode;
  /** The old value, with the run's new names in it. */
  before: string;
  after: string;
}

export function difference(
  code: DifferenceCode,
  { path = "", line = 1 }: { path?: string; line?: number },
  message: string,
  before: string,
  after: string,
): Difference {
  return { code, path, line: path ? line : 0, column: path ? 1 : 0, message, before, after, remedy: REMEDIES[code] };
}
