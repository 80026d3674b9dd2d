import { expect, test } from "vitest";
import { FEE, inFee, ITEM, outcome } from "./support/name-reads.js";

const RIGHT = '"view_#{name.underscore}"';
const PLAIN = "name.underscore";
test.each([
  [
    "code before a script",
    RIGHT,
    { "app/a.jsx": "view_fee", "bin/a.rb": ":view_fee", "lib/z.rb": ":view_fee" },
    "lib/z.rb:1",
  ],
  ["code that names the class first", RIGHT, { "lib/a.rb": ":view_fee", "lib/z.rb": "Fee\n:view_fee" }, "lib/z.rb:2"],
  ["code, not a comment", RIGHT, { "lib/a.rb": "# view_fee\n:view_fee" }, "lib/a.rb:2"],
  ["an asset, for a telling string", RIGHT, { "app/a.css": ".view_fee {}" }, "app/a.css:1"],
  ["no tool", RIGHT, { "tools/docs.rb": ":view_fee" }, undefined],
  ["a plain word beside the class", PLAIN, { "lib/a.rb": ":fee", "lib/z.rb": "show Fee, :fee" }, "lib/z.rb:1"],
  [
    "no plain word that Rails is given",
    PLAIN,
    { "lib/a.rb": "show Fee, :controller => 'fee'\nhas_one :fee\nx.includes(:fee)\nshow :fee" },
    "lib/a.rb:4",
  ],
  ["no plain word elsewhere", PLAIN, { "app/a.jsx": 'Fee("fee")', "lib/a.rb": ":fee" }, undefined],
  ["no prose that starts with the name", '"#{name} #{id}"', { "lib/a.rb": 'show Fee, "Fee rules"' }, undefined],
])("a note cites %s", async (_, string, files, place) => {
  const { notes } = await outcome(inFee(`def self.key = show(${string})`), FEE, files);
  expect(/is used in (\S+)\./.exec(notes[0].message)?.[1]).toBe(place);
});

test.each([
  ["kind.classify.constantize", "If this is given `fee` or `fees`, it finds Fee, which becomes Levy."],
  ["kind.camelize.constantize", "If this is given `fee`, it finds Fee, which becomes Levy."],
  ["kind.constantize", "If this is given `Fee`, it finds Fee, which becomes Levy."],
])("the note on %s says which word to look for", async (lookup, message) => {
  expect((await outcome(`def find(kind) = ${lookup}`)).notes).toMatchObject([{ message }]);
});

test.each([
  [
    "staff.send(record.class.name.tableize)",
    "`items` becomes `products`; there is a method `items`, and none called `products`",
  ],
  ['staff.try("#{record.class.name.downcase}_ids")', "there is a method `item_ids`, and none called `product_ids`"],
  ['staff.send("show_#{record.class.name.downcase}")', undefined],
])("in a test, %s is listed only if the method is known to be lost", async (code, words) => {
  const { notes } = await outcome(code, ITEM, {}, "spec/shared/attach.rb");
  expect(notes.map(({ message }) => message)).toEqual(words ? [expect.stringContaining(words)] : []);
});

test.each([
  ["def klass = kind_name.constantize", "maybe"],
  ["def label = kind_name", ""],
])("what is built from a plain column is listed only if it holds class names: %s", async (use, levels) => {
  const files = {
    "db/schema.rb":
      'ActiveRecord::Schema.define(version: 1) do\n  create_table "notes" do |t|\n    t.string "kind_name"\n    t.string "subject_type"\n  end\nend\n',
    "app/models/box.rb": `class Box < ApplicationRecord\n  ${use}\nend\n`,
  };
  expect((await outcome('show "#{box.kind_name.downcase}_intro"', ITEM, files)).levels).toBe(levels);
});
