import { callsIn } from "../../query/expressions/expression.js";
import type { Query } from "../../query/query.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { flatten, isText, optionsOf } from "../../ruby/tree/values.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { accessorOf, fixtureMovesOf, type FixtureMove } from "./fixture-sets.js";
import { spansOf } from "./mentions.js";

const TAKES_SETS = ["fixtures", "create_fixtures", "set_fixture_class"];
const TAKES_ACCESSOR = ["fixture", "send", "public_send"];

/** Moves the fixture file of a renamed table, and follows the name of its set in the tests. */
export const tableFixtures: BuiltInRule = {
  name: "table-fixtures",
  why: "fixtures are named after their table, which is renamed",
  mirrors: "activerecord: lib/active_record/test_fixtures.rb, fixtures, setup_fixture_accessors",

  follow(names, query, out): void {
    const followed = new Set<string>();
    for (const move of fixtureMovesOf(names)) {
      const { change, path, newPath, from, to } = move;
      if (move.isStuck) {
        const message = `Rails loads this file into the table ${from}, and it could not be renamed to ${to}.yml.`;
        out.review(
          change,
          { path, offset: 0 },
          "table-mention",
          message,
          "Rename the file, and the fixture accessors in your tests.",
          "act",
        );
        continue;
      }
      out.move(change, path, newPath);
      if (followed.has(from)) continue;
      followed.add(from);
      followSet(query, out, move);
      if (accessorOf(from) !== accessorOf(to)) followAccessor(query, out, move);
    }
  },
};

function followSet(query: Query, out: RuleOutput, { change, from, to }: FixtureMove): void {
  for (const call of query.calls(TAKES_SETS, ({ text }) => text.includes(from))) {
    for (const value of [...flatten(call.args), ...optionsOf(call).map(({ key }) => key)].filter(isText))
      if (value.text === from) out.editText(change, call.file, value, to);
  }
  for (const { file, value, span } of query.literals(({ text }) => /(global|loaded)_fixtures/.test(text))) {
    const isSet = /(global|loaded)_fixtures[^\n]*$/.test(file.text.slice(0, span.start));
    if (isSet && value.text === from) out.editText(change, file, value, to);
  }
}

function followAccessor(query: Query, out: RuleOutput, { change, ...sets }: FixtureMove): void {
  const [from, to] = [accessorOf(sets.from), accessorOf(sets.to)];
  for (const file of query.project.files.filter(({ path, text }) => isTestPath(path) && text.includes(from))) {
    for (const { receiver, start } of query.in(file)?.calls([from]) ?? []) {
      const at = file.text.indexOf(from, receiver?.end ?? start);
      if (!receiver || receiver.kind === "self") out.edit(change, file.path, { start: at, end: at + from.length }, to);
    }
    // Without parentheses, a local variable of the new name would hide the accessor.
    const bare = spansOf(file.text, to).length > 0 ? `${to}()` : to;
    for (const word of callsIn(file, from).filter(({ start, end }) => end - start === from.length))
      if (file.text[word.end] !== ":") out.edit(change, file.path, word, bare);
      else out.edit(change, file.path, { start: word.end + 1, end: word.end + 1 }, ` ${bare}`);
    for (const {
      receiver,
      args: [first],
    } of query.in(file)?.calls(TAKES_ACCESSOR) ?? [])
      if (!receiver && isText(first) && first.text === from) out.editText(change, file, first, to);
  }
}
