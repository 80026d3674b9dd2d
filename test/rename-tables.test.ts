import { describe, expect, test } from "vitest";
import { openFiles, plan, rename } from "../src/index.js";
import { folderWith, read, renest, snapshot } from "./support/files.js";
import { Fixture } from "./support/fixture.js";
import { planIn } from "./support/planning.js";
import { BOOTED_RAILS } from "./support/ruby.js";
import { bootableApp, verified } from "./support/verifying.js";

const schemaWith = (...lines) => `ActiveRecord::Schema.define(version: 1) do\n${lines.join("\n")}\nend\n`;
const table = (name, ...lines) =>
  [`  create_table "${name}" do |t|`, ...lines.map((line) => `    ${line}`), "  end"].join("\n");
const ITEMS = table("items", 't.string "name"', 't.string "type"');
const APP = {
  "config/application.rb": "module App\n  class Application < Rails::Application\n  end\nend\n",
  "db/schema.rb": schemaWith(ITEMS, table("staffs")),
  "app/models/application_record.rb":
    "class ApplicationRecord < ActiveRecord::Base\n  self.abstract_class = true\nend\n",
  "app/models/item.rb": "class Item < ApplicationRecord\nend\n",
};
const staffWith = (code) => ({ "app/models/staff.rb": `class Staff < ApplicationRecord\n  ${code}\nend\n` });

async function renamed(files, to = "Product") {
  const { result, review, skipped } = await plan(await openFiles({ ...APP, ...files }), rename, {
    from: "Item",
    to,
    renameTables: true,
  });
  return {
    text: (part) => result.textFile(result.paths.find((path) => path.includes(part)) ?? "")?.text,
    codes: [...skipped, ...review].map(({ code }) => code).filter((code) => code.includes("table")),
  };
}

describe("a table's name", () => {
  test.each([
    'order(Arel.sql("lower(items.name)"))',
    "where('`items`.`name` = ?', 1)",
    'where(["items.name = ?", 1])',
    'joins("JOIN public.items i ON i.id = 1")',
    'from("items")',
    'connection.execute("TRUNCATE items")',
    'find_by_sql("WITH items AS (SELECT 1) SELECT items.* FROM items")',
    'sql = "UPDATE items SET name = #{name}"',
    'sql = "#{table_name_prefix}items"',
    "sql = <<~SQL\n    AND items.name > 1\n  SQL",
    "order(items: { name: :desc })",
    'where("items" => { name: 1 })',
  ])("is followed in %s", async (code) => {
    const { text, codes } = await renamed(staffWith(code));
    expect(text("staff.rb")).toContain(code.replaceAll("items", "products"));
    expect(codes).toEqual(["table-renamed"]);
  });

  test.each([
    'select "Copy items", from: "Action"',
    'where(name: "SELECT * FROM items")',
    'where("staffs.items = :items", items: 1)',
    'where("line_items.name = ?", "items.name")',
    'notice = "Select one from items"',
    'path = "items.json"',
    "joins(:items)",
  ])("is not seen in %s", async (code) => {
    const { text, codes } = await renamed(staffWith(code));
    expect(text("staff.rb")).toContain(code);
    expect(codes).toEqual(["table-renamed"]);
  });

  test.each([
    'select("(SELECT 1) AS items")',
    "where(items: conditions)",
    'joins("JOIN staffs products ON products.id = items.id")',
    'has_many :products, class_name: "Staff"\n  where(items: { name: 1 })',
  ])("is listed in %s", async (code) => {
    const { text, codes } = await renamed(staffWith(code));
    expect(text("staff.rb")).toContain(code);
    expect(codes).toContain("table-mention");
  });
});

test("a join table whose new name is taken keeps its old one", async () => {
  const schema = schemaWith(ITEMS, table("staffs"), table("items_staffs"), table("products_staffs"));
  const { text } = await renamed({ ...staffWith("has_and_belongs_to_many :items"), "db/schema.rb": schema });
  expect(text("staff.rb")).toContain('join_table: "items_staffs"');
  expect(text("rename_items")).not.toContain("staffs");
});

test("the app's prefix stands in SQL, but not in the migration", async () => {
  const prefix = { "config/initializers/tables.rb": 'ActiveRecord::Base.table_name_prefix = "app_"\n' };
  const { text } = await renamed({ ...prefix, ...staffWith('order("app_items.name")') });
  expect(text("staff.rb")).toContain("app_products.name");
  expect(text("rename_items")).toContain("rename_table :items, :products");
});

test("a table stays if a model in a database without migrations has its name", async () => {
  const { text, codes } = await renamed(staffWith('establish_connection :legacy\n  self.table_name = "items"'));
  expect(codes).toEqual(["table-kept"]);
  expect(text("product.rb")).toContain('self.table_name = "items"');
});

test("an index whose new name would be too long gets a shorter one", async () => {
  const column = "c".repeat(46);
  const schema = schemaWith(table("items", `t.index ["${column}"], name: "index_items_on_${column}"`));
  const { text } = await renamed({ "db/schema.rb": schema });
  expect(text("rename_items")).toMatch(/rename_index :items, "index_items_on_c+", "(?=\w{62}")index_products_on_/);
});

test("a fixture file stays if a helper has the name of its new accessor", async () => {
  const spec = "let(:products) { [items(:pen)] }\n";
  const { text } = await renamed({ "spec/fixtures/items.yml": "pen: {}\n", "spec/shop_spec.rb": spec });
  expect(text("items.yml")).toContain("model_class: Product");
  expect(text("shop_spec")).toBe(spec);
});

test("a recipe renames a table twice, with its migrations in order, and undo takes it back", () => {
  const steps = [
    ["Item", "Article"],
    ["Article", "Product"],
  ].map(([from, to]) => ({ transform: "rename", from, to, "rename-tables": true }));
  const root = folderWith({
    ...APP,
    "app/models/item/gift.rb": "class Item::Gift < Item\nend\n",
    "r.yml": JSON.stringify({ version: 1, steps }),
  });
  const files = () =>
    Object.keys(snapshot(root))
      .filter((path) => !path.startsWith(".renest"))
      .sort();
  const before = files();
  expect(renest(root, ["run", "r.yml", "--write"]).status).toBe(0);
  const migrations = files().filter((path) => path.startsWith("db/migrate/"));
  expect(migrations.map((path) => /\d_rename_(\w+)/.exec(path)[1])).toEqual([
    "stored_item_names",
    "items_to_articles",
    "stored_article_names",
    "articles_to_products",
  ]);
  expect(read(root, migrations[2])).toContain("%w[articles type]");
  expect(renest(root, ["undo"]).status).toBe(0);
  expect(files()).toEqual(before);
});

const rails = BOOTED_RAILS.at(-1);

test.skipIf(!rails)("verify takes a renamed table as intended", { timeout: 180_000 }, async () => {
  const fixture = new Fixture("rails", "renamed-table-takes-its-join-table-fixtures-and-rows-along");
  const root = bootableApp(fixture, rails);
  await (await planIn(root, fixture)).apply();
  const { differences, status } = verified(root, { rails });
  expect(differences).toEqual([]);
  expect(status).toBe(0);
});
