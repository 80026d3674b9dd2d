import { describe, expect, test } from "vitest";
import { nearestConstant, openFiles, plan, planRecipe, pluralize, rename } from "../src/index.js";
import { folderWith, renest } from "./support/files.js";

const classes = (...names) => names.map((name) => `class ${name}; end\n`).join("");
const renaming = async (files, from, to) => plan(await openFiles(files), rename, { from, to });
const recipe = async (files, ...pairs) =>
  planRecipe(
    await openFiles(files),
    pairs.map(([from, to]) => ({ transform: rename, options: { from, to } })),
  );
const places = (notes) => notes.map(({ code, path, line }) => `${code} ${path}:${line}`);

describe("an old name that is not defined, beside a new name that is", () => {
  test.each([
    ["Usr", "Room", "User"],
    ["Uesr", "Room", "User"],
    ["::USER", "Room", "User"],
    ["Shop::Ordr", "Shop::Cart", "Shop::Order"],
    ["Shp::Order", "Room", "Shop::Order"],
    ["Order", "Shop::Cart", "Shop::Order"],
  ])("rename %s %s is refused, as %s may be meant", async (from, to, meant) => {
    const files = { "a.rb": classes("User", "Room", "Shop", "Shop::Order", "Shop::Cart") };
    const { refused, skipped, messages } = await renaming(files, from, to);
    expect({ refused, messages }).toEqual({ refused: true, messages: [] });
    expect(skipped).toMatchObject([{ code: "unknown-constant", remedy: expect.stringContaining(`mean ${meant}?`) }]);
  });

  test("a name of Ruby's own was never renamed", async () => {
    expect((await renaming({ "a.rb": classes("Room") }, "String", "Room")).refused).toBe(true);
  });

  test.each([
    ["Colour", "Color", []],
    ["Step1", "Start", ["Step2"]],
    ["NotesController", "MemosController", ["RolesController"]],
    ["Shop::Order", "Sale", ["Shop", "Admin", "Admin::Order"]],
    ["Order", "Shop::Order", ["Shop"]],
  ])("rename %s %s is done, beside %j", async (from, to, others) => {
    expect(await renaming({ "a.rb": classes(...others, to) }, from, to)).toMatchObject({
      refused: false,
      messages: [`${from} is already renamed to ${to}.`],
    });
  });

  test("a model's plural namespace is no misspelling of it, and is only mentioned", async () => {
    const files = { "a.rb": `${classes("Visit")}module Contacts; end\n` };
    const { refused, messages } = await renaming(files, "Contact", "Visit");
    expect(refused).toBe(false);
    expect(messages.at(-1)).toContain("Contacts");
  });

  test("a namesake in another namespace is mentioned", async () => {
    const { refused, messages } = await renaming({ "a.rb": classes("Cart", "Shop", "Shop::Order") }, "Order", "Cart");
    expect(refused).toBe(false);
    expect(messages.at(-1)).toContain("Shop::Order");
  });
});

describe("references that still have the old name", () => {
  const FILES = {
    "shop.rb": "module Shop\n  class Sale; end\n  class Till\n    def ring = Order.new\n  end\nend\n",
    "uses.rb": [
      "Shop::Order::Line",
      "class Rush < ::Shop::Order; end",
      "Store = Shop",
      "Store::Order",
      "class Desk; include Shop; def a = Order; end",
      "Order",
      "Shop::Orders",
      "module Other; Order = 1; Order; end",
    ].join("\n"),
    "show.html.erb": "<%= Shop::Order.count %>\n",
  };
  const STALE = ["shop.rb:4", "show.html.erb:1", "uses.rb:1", "uses.rb:2", "uses.rb:4", "uses.rb:5"].map(
    (place) => `stale-reference ${place}`,
  );

  test.each([
    ["the command", () => renaming(FILES, "Shop::Order", "Shop::Sale")],
    ["a recipe", () => recipe(FILES, ["Shop::Order", "Shop::Sale"])],
  ])("are listed by %s", async (_, planned) => {
    const { refused, review, messages } = await planned();
    expect(refused).toBe(false);
    expect(places(review)).toEqual(STALE);
    expect(review[2]).toMatchObject({ level: "act", remedy: "Write Shop::Sale::Line there." });
    expect(messages).toEqual([
      "Shop::Order is already renamed to Shop::Sale, but 6 references still have the old name.",
    ]);
  });

  test("are listed with a refusal", async () => {
    const { skipped } = await renaming({ "a.rb": `${classes("User", "Room")}Usr.new\n` }, "Usr", "Room");
    expect(places(skipped)).toEqual(["unknown-constant :0", "stale-reference a.rb:3"]);
  });

  test("get the name that the recipe ends with", async () => {
    const { review } = await recipe({ "a.rb": `${classes("Toll")}Fee.new\n` }, ["Fee", "Levy"], ["Levy", "Toll"]);
    expect(review.map(({ remedy }) => remedy)).toEqual(["Write Toll there."]);
  });
});

describe("a recipe that was applied", () => {
  test("exits with 0 without a journal, and names a constant that looks like the old one", () => {
    const root = folderWith({
      Gemfile: "",
      "a.rb": classes("ProductPolicy", "ItemsPolicy"),
      "r.yml": "version: 1\nsteps:\n  - { transform: rename, from: ItemPolicy, to: ProductPolicy }\n",
    });
    const { status, stderr } = renest(root, ["run", "r.yml", "--check", "--strict", "--fail-on", "maybe"]);
    expect(status).toBe(0);
    expect(stderr).toMatch(/ItemPolicy is already renamed to ProductPolicy\.\n.*ItemsPolicy/);
  });

  test("is not refused if it renamed an alias", async () => {
    const files = { "a.rb": `${classes("Items")}Product = Items\n` };
    expect((await recipe(files, ["Item", "Product"])).refused).toBe(false);
  });
});

describe("suggestions", () => {
  const FILES = {
    "lib/shop.rb": "module Shop\n  VERSION = 1\nend\n",
    "lib/shop/order.rb": "module Shop\n  class Order\n    class Line; end\n  end\nend\n",
    "lib/shop/odd_name.rb": "module Shop\n  class Till\n    LIMIT = 1\n  end\nend\n",
    "lib/shop/errors.rb": classes("Shop::Late", "Shop::Lost"),
    "lib/users.rb": classes("User", "UsersController", "User::Base", "Shop::Base"),
  };

  test.each([
    ["lib/shop/order.rb", "Shop::Order"],
    ["./lib/shop/order.rb", "Shop::Order"],
    ["/home/me/app/lib/shop/order.rb", "Shop::Order"],
    ["lib\\shop\\order.rb", "Shop::Order"],
    ["order.rb", "Shop::Order"],
    ["shop/order", "Shop::Order"],
    ["lib/shop/", "Shop"],
    ["lib/shop/odd_name.rb", "Shop::Till"],
    ["users_controller", "UsersController"],
    ["Order", "Shop::Order"],
    ["Ordr", "Shop::Order"],
    ["Sales::Order", "Shop::Order"],
    ["lib/shop/errors.rb", undefined],
    ["lib/missing.rb", undefined],
    ["Zebra", undefined],
    ["Shop::Fee", undefined],
    ["PostsController", undefined],
    ["Zebra::Base", undefined],
    ["", undefined],
  ])("for %j: %s", async (given, meant) => {
    expect(nearestConstant(await openFiles(FILES), given)).toBe(meant);
  });

  test("rename and pluralize give the constant for a path", async () => {
    const project = await openFiles(FILES);
    const plans = [
      await plan(project, rename, { from: "lib/shop/order.rb", to: "Shop::Sale" }),
      await plan(project, pluralize, { models: ["lib/shop/order.rb"] }),
      await plan(project, rename, { from: "Shop::Order", to: "lib/shop/big_sale.rb" }),
    ];
    expect(plans.map(({ skipped }) => /mean (\S+)\?/.exec(skipped[0].remedy)?.[1])).toEqual([
      "Shop::Order",
      "Shop::Order",
      "Shop::BigSale",
    ]);
  });

  test.each([
    [["check", "--only", "zebra"], {}, "kind-conflict"],
    [["check"], { ".renest.yml": "version: 1\nzebra: 1\n" }, "exclude"],
    [["check"], { ".renest.yml": "version: 1\nform: zebra\n" }, "nested or compact or keep"],
    [["run", "r.yml"], { "r.yml": "version: 1\nsteps:\n  - transform: zebra\n" }, "pluralize"],
  ])("%j with %j lists the choices, and guesses none", (args, files, choice) => {
    const { status, stderr } = renest(folderWith({ Gemfile: "", ...files }), args);
    expect(status).toBe(2);
    expect(stderr).toContain(choice);
    expect(stderr).not.toContain("Did you mean");
  });
});
