import { expect } from "vitest";
import { openFiles, plan, rename } from "../../src/index.js";

export const APP = {
  "config/application.rb": "module Shop\n  class Application < Rails::Application\n  end\nend\n",
  "app/models/application_record.rb":
    "class ApplicationRecord < ActiveRecord::Base\n  self.abstract_class = true\nend\n",
  "app/models/item.rb": "class Item < ApplicationRecord\nend\n",
  "app/models/staff.rb": "class Staff < ApplicationRecord\n  has_many :items\nend\n",
  "app/models/note.rb": "class Note < ApplicationRecord\n  belongs_to :subject, polymorphic: true\nend\n",
  "app/controllers/items_controller.rb": "class ItemsController < ApplicationController\nend\n",
  "app/controllers/application_controller.rb": "class ApplicationController < ActionController::Base\nend\n",
  "lib/fee.rb": "class Fee\nend\n",
  "lib/tax.rb": "class Tax\nend\n",
};
export const FEE = { from: "Fee", to: "Levy" };
export const ITEM = { from: "Item", to: "Product" };
const CODES = ["name-read", "computed-name", "serialized-name", "mention"];

/** Renames in an app with this code in one more file. Gives that file afterwards, and the notes about it. */
export async function outcome(code, options = FEE, files = {}, path = "lib/code.rb") {
  const made = await plan(await openFiles({ ...APP, ...files, [path]: `${code}\n` }), rename, options);
  expect(made.skipped).toEqual([]);
  const notes = made.review.filter((note) => note.path === path && CODES.includes(note.code));
  return { text: made.result.textFile(path).text.trimEnd(), notes, levels: notes.map(({ level }) => level).join() };
}
export const inFee = (body) => `class Fee\n  ${body}\nend`;
export const inItem = (body) => `class Item\n  ${body}\nend`;
