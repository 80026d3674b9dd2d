import { expect, test } from "vitest";
import { inItem, ITEM, outcome } from "./support/name-reads.js";

const TERM = inItem('def index = add("M" + self.class.to_s)');

test.each([
  ["to_s on an unknown receiver", 'def seek(kinds) = search(kinds.map { |kind| "M" + kind.to_s })'],
  ["name on an unknown receiver", 'def seek(kind) = search("M#{kind.name}")'],
  ["an interpolation of an unknown value", 'def seek(kind) = search("M#{kind} AND #{words}")'],
  ["a read whose class is unknown", 'def seek(record) = search("M#{record.class.name}")'],
  ["a column that is migrated", 'def seek(note) = search("M#{note.subject_type}")'],
  ["a read that cannot be kept", 'def seek = [Item, Tax].each { |kind| search("M#{kind.name}") }'],
])("a model's read is listed, not kept, if the same string is built from %s", async (_, code) => {
  const { text, notes } = await outcome(TERM, ITEM, { "lib/search.rb": `${code}\n` });
  expect(text).not.toContain("model_name");
  expect(notes).toMatchObject([{ level: "act", message: expect.stringContaining("lib/search.rb:1 may build") }]);
});

test.each([
  ["has another shape", 'def seek(kind) = search("I" + kind.to_s)'],
  ["only starts the same", 'def seek(kind) = search("M#{kind}_watchers")'],
  ["is kept too", 'def seek = search("M" + Item.name)'],
  ["is another class's", 'def seek = search("M" + Staff.name)'],
  ["only goes into a log", 'def seek(kind) = logger.info("M" + kind.to_s)'],
])("a model's read is kept if a string elsewhere %s", async (_, code) => {
  const { text, notes } = await outcome(TERM, ITEM, { "lib/search.rb": `${code}\n` });
  expect([text.includes("model_name"), notes]).toEqual([true, []]);
});

test("a model's read is not kept if its twin is held back by a third place", async () => {
  const code = inItem(`def index = add("M#{self.class}")
  def both
    kind = self.class.name
    search("M#{kind}", "I#{kind}")
  end
  def other(kind) = search("I" + kind.to_s)`);
  expect((await outcome(code, ITEM)).text).not.toContain("model_name");
});

test("each note names the place that cannot be kept", async () => {
  const code = inItem('def add = put("M#{self.class}")\n def drop = cut("M#{self.class}")');
  const { notes } = await outcome(code, ITEM, { "lib/search.rb": 'def seek(kind) = search("M#{kind}")\n' });
  expect(notes.map(({ message }) => /because (\S+) may/.exec(message)[1])).toEqual([
    "lib/search.rb:1",
    "lib/search.rb:1",
  ]);
});
