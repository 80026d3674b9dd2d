import { describe, expect, test } from "vitest";
import { nest, openFiles, plan, planRecipe, rename } from "../src/index.js";
import { folderWith, renest } from "./support/files.js";

const FILES = {
  Gemfile: "",
  "lib/shop.rb": "module Shop; end\n",
  "lib/gift_cart.rb":
    'class GiftCart\n  A = "a GiftCart here"\n\n  B = "a GiftCart there"\n  C = "a GiftCart again"\nend\n',
};
const brief = (notes) => notes.map(({ path, line, column, message }) => `${path}:${line}:${column} ${message}`);

/** A transform that changes nothing, and remarks on the first `word` in a file. */
const remarking = (path, word) => ({
  name: "remark",
  run(project) {
    const place = { path, offset: project.textFile(path).text.indexOf(word) };
    return { review: [project.note(place, "remark", `See ${project.locate(place)}, at 10:30.`)] };
  },
});

describe("the command line", () => {
  const OLD = "lib/gift_cart.rb:2:10 GiftCart is still mentioned here.";
  const NEW = "lib/shop/basket.rb:3:12 GiftCart is still mentioned here.";
  const run = (...flags) => renest(folderWith(FILES), ["rename", "GiftCart", "Shop::Basket", ...flags]);

  test.each([
    ["--dry-run", OLD],
    ["--write", NEW],
  ])("with %s gives the places that are on disk afterwards", (flag, expected) => {
    expect(brief(JSON.parse(run(flag, "--format", "json").stdout).review)).toContain(expected);
    expect(run(flag).stderr).toContain(`${expected.split(" ")[0]}: maybe [mention]`);
  });
});

test("a skip moves with the changes above it, and the plan keeps its old place", async () => {
  const text = "class Shop::Item\nend\nclass Unknown::Thing\nend\n";
  const planned = await plan(await openFiles({ ...FILES, "a.rb": text }), nest);
  expect(planned.skipped).toMatchObject([{ path: "a.rb", line: 3 }]);
  expect(planned.writtenNotes().skipped).toMatchObject([{ path: "a.rb", line: 5 }]);
});

test.each([
  ["before", 0],
  ["between", 1],
  ["after", 2],
])("a note made %s the steps that move its code has both places right", async (_, at) => {
  const steps = [
    { transform: rename, options: { from: "GiftCart", to: "Shop::Basket" } },
    { transform: rename, options: { from: "Shop::Basket", to: "Shop::Bag" } },
  ];
  const path = ["lib/gift_cart.rb", "lib/shop/basket.rb", "lib/shop/bag.rb"][at];
  const planned = await planRecipe(
    await openFiles(FILES),
    steps.toSpliced(at, 0, { transform: remarking(path, "B =") }),
  );
  const remarks = (notes) => brief(notes.filter(({ code }) => code === "remark"));
  expect(remarks(planned.review)).toEqual(["lib/gift_cart.rb:4:3 See lib/gift_cart.rb:4, at 10:30."]);
  expect(remarks(planned.writtenNotes().review)).toEqual(["lib/shop/bag.rb:5:5 See lib/shop/bag.rb:5, at 10:30."]);
});

test("a note on text that is cut goes to what follows, and one on new text to where it was put", async () => {
  const project = await openFiles({ ...FILES, "my app.rb": "p 1\nclass Shop::Item\nend\n" });
  const cut = await planRecipe(project, [{ transform: remarking("my app.rb", "Shop") }, { transform: nest }]);
  expect(brief(cut.writtenNotes().review)).toEqual(["my app.rb:3:9 See my app.rb:3, at 10:30."]);
  const added = await planRecipe(project, [{ transform: nest }, { transform: remarking("my app.rb", "module") }]);
  expect(brief(added.review)).toEqual(["my app.rb:2:1 See my app.rb:2, at 10:30."]);
});
