import type { Change, NewFile, Refusal } from "../../changes/change.js";
import type { ChangeHandle } from "../../changes/name-map.js";
import { validateChanges } from "../../changes/validate.js";
import type { ReviewCode } from "../../codes.js";
import type { Constant } from "../../constants/constant.js";
import { RenestError } from "../../errors.js";
import { LEVELS, type Level, type Place } from "../../notes.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import { optionInsertion } from "../../ruby/text/options.js";
import { isBareSymbol, quoted } from "../../ruby/text/quoting.js";
import type { Span } from "../../ruby/text/spans.js";
import { isText, option, type CallValue, type TextValue } from "../../ruby/tree/values.js";
import type { RuleOutput, StoredNames } from "../../rules/output.js";
import { pushTo } from "../../support/collections.js";
import type { Renaming } from "../renaming.js";

/** Takes what one rule does into the renaming. A malformed action is an error that names the rule. */
export class CheckedOutput implements RuleOutput<string> {
  private readonly changes: ReadonlySet<ChangeHandle>;
  private readonly author: string;

  constructor(
    private readonly renaming: Renaming,
    rule: string,
  ) {
    this.changes = new Set(renaming.changes);
    this.author = `The rule "${rule}"`;
  }

  edit(change: ChangeHandle, path: string, span: Span, text: string): void {
    this.check(change, { edits: [{ path, start: span.start, end: span.end, text }] });
    this.renaming.edit(change, path, span, text);
  }

  editText(change: ChangeHandle, file: SourceFile, value: TextValue, text: string): void {
    this.check(change, { edits: [{ path: file.path, start: value.textStart, end: value.end, text }] });
    this.renaming.editText(change, file, value, text);
  }

  setOption(
    change: ChangeHandle,
    file: SourceFile,
    call: CallValue,
    key: string,
    text: string,
    as: "string" | "symbol" = "string",
  ): void {
    const existing = option(call, key);
    // An option takes either, and a string reads better than a symbol in quotes.
    const needsQuotes = isText(existing) && isBareSymbol(existing) && !/^[\p{L}\p{N}_]+$/u.test(text);
    if (isText(existing) && !needsQuotes) return this.editText(change, file, existing, text);
    const value = as === "symbol" && /^\w+$/.test(text) ? `:${text}` : quoted(file, text);
    if (existing) return this.edit(change, file.path, existing, value);
    const insertion = optionInsertion(file.text, call, key, value);
    this.edit(change, file.path, { start: insertion.offset, end: insertion.offset }, insertion.text);
  }

  addToClass(change: ChangeHandle, constant: Constant, lines: string[]): void {
    this.check(change);
    if (!Array.isArray(lines) || !Array.isArray(constant?.definitions))
      this.reject("called `addToClass` wrongly", "Give it the change, a constant and a list of lines.");
    pushTo(this.renaming.additions, constant, { change, lines });
  }

  move(change: ChangeHandle, from: string, to: string): void {
    this.check(change, { moves: [{ from, to }] });
    this.renaming.move(change, from, to);
  }

  createFile(change: ChangeHandle, file: NewFile): void {
    this.check(change, { newFiles: [file] });
    this.renaming.grow(change).newFiles.push({ ...file });
  }

  keepOldName(constant: Constant, reason: string): void {
    const renamed = this.renaming.names.of(constant);
    if (!renamed || typeof reason !== "string")
      this.reject("called `keepOldName` wrongly", "Give it a constant that is renamed, and a sentence.");
    this.renaming.lastingAliases.set(renamed.rename, reason.replace(/\s+/g, " "));
  }

  keepsOldName(constant: Constant): boolean {
    const rename = this.renaming.names.of(constant)?.rename;
    return rename !== undefined && (rename.alias === true || this.renaming.lastingAliases.has(rename));
  }

  migrate(change: ChangeHandle, stored: StoredNames): void {
    this.check(change);
    if (!Array.isArray(stored?.names) || !Array.isArray(stored.columns))
      this.reject("called `migrate` wrongly", "Give it the change, and an object with `names` and `columns`.");
    pushTo(this.renaming.storedNames, change, stored);
  }

  review(
    change: ChangeHandle,
    place: Place | undefined,
    code: string,
    message: string,
    remedy?: string,
    level?: Level,
  ): void {
    this.check(change);
    if (level !== undefined && !LEVELS.includes(level))
      this.reject(`gave the level ${JSON.stringify(level)}`, `Give one of ${LEVELS.join(", ")}.`);
    this.renaming.review(change, place, code as ReviewCode, message, remedy, { level });
  }

  refuse(change: ChangeHandle, place: Place | undefined, refusal: Omit<Refusal, "code"> & { code: string }): void {
    this.check(change);
    this.renaming.fail(change, place, refusal as Refusal);
  }

  claim(path: string, span: Span): void {
    this.renaming.claim(path, span);
  }

  isClaimed(path: string, offset: number): boolean {
    return this.renaming.isClaimed(path, offset);
  }

  storesNamesIn(column: string): void {
    this.renaming.storedColumns.add(column);
  }

  private check(change: ChangeHandle, action?: Omit<Change, "title">): void {
    if (!this.changes.has(change))
      this.reject("gave no change to add to", "Pass the `change` of a renamed constant as the first argument.");
    if (action) validateChanges(this.renaming.project, this.author, [{ title: change.title, ...action }]);
  }

  private reject(fault: string, remedy: string): never {
    throw new RenestError(`${this.author} ${fault}. ${remedy} Nothing was written.`);
  }
}
