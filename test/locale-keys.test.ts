import { describe, expect, test } from "vitest";
import { openFiles, plan, rename } from "../src/index.js";
import { APP } from "./support/name-reads.js";

const LOCALE = "config/locales/en.yml";
const VIEW = "app/views/items/index.html.erb";
const KEYS = "en:\n  items:\n    index:\n      title: Items\n";
const LAZY = { [LOCALE]: KEYS, [VIEW]: '<%= t(".title") %>\n' };

async function renamed(files, to = "WaresController") {
  const made = await plan(await openFiles({ ...APP, ...files }), rename, { from: "ItemsController", to });
  const notes = made.review.filter(({ code }) => code === "locale-key");
  return {
    locale: made.result.textFile(LOCALE).text,
    notes: notes.map(({ level, path, line }) => `${level} ${path}:${line}`),
    result: made.result,
  };
}

describe("translations", () => {
  test("stay, with their lookups, where each is looked up by its full key", async () => {
    const { locale, result } = await renamed({ [LOCALE]: KEYS, [VIEW]: '<%= t("items.index.title") %>\n' });
    expect(locale).toBe(KEYS);
    expect(result.file("app/views/wares/index.html.erb").text).toContain('"items.index.title"');
  });

  test.each([
    ["the view", { [VIEW]: '<%= t ".title" %>' }],
    ["the view, by way of a variable", { [VIEW]: '<% key = ".title" %><%= t(key) %>' }],
    ["a helper", { "app/helpers/titles_helper.rb": 'module TitlesHelper\n  def title = t(".title")\nend\n' }],
    ["a layout", { "app/views/layouts/application.html.erb": '<%= t("#{controller_path}.index.title") %>' }],
    [
      "the controller's superclass",
      {
        "app/controllers/application_controller.rb":
          'class ApplicationController < ActionController::Base\n  def index = t(".title")\nend\n',
      },
    ],
  ])("move where %s looks them up by the path", async (_, files) => {
    expect((await renamed({ [LOCALE]: KEYS, [VIEW]: "Items", ...files })).locale).toBe(KEYS.replace("items", "wares"));
  });
});

describe("a quoted text whose last line is not indented, which Ruby accepts,", () => {
  const keys = `${KEYS}      intro: 'It''s here.\n\n'\n      hint: "One\ntwo: \\" three"\n      rule: |\n        say: 'tis\n      end: x\n`;

  test("does not stop a key from being renamed", async () => {
    expect(await renamed({ ...LAZY, [LOCALE]: keys })).toMatchObject({
      locale: keys.replace("items", "wares"),
      notes: [],
    });
  });

  test("moves deeper with its key", async () => {
    const { locale, notes } = await renamed({ ...LAZY, [LOCALE]: keys }, "Stock::ItemsController");
    expect(notes).toEqual([]);
    expect(locale).toBe(`en:\n  stock:\n${keys.slice("en:\n".length).replace(/^ /gm, "   ")}`);
  });
});

test.each([
  ["  items:\n    index:\n      title: Items\n", [`act ${LOCALE}:2`]],
  ["  items: All items\n", []],
])("a locale file that is not valid YAML is listed only if it has keys to move: %j", async (keys, notes) => {
  expect((await renamed({ ...LAZY, [LOCALE]: `en:\n${keys}  hint: [\n` })).notes).toEqual(notes);
});

describe("a translation that moves", () => {
  const EXPORTED = { ...LAZY, "Gemfile.lock": "GEM\n  specs:\n    i18n-js (4.2.3)\n" };
  const path = "app/javascript/items.js";

  test("is followed in the scripts that get it from i18n-js, and listed for those that lie elsewhere", async () => {
    const script =
      'I18n.t("items.index.title");\nt(`items.index.${key}`);\nget("items.index.title");\nt("items.other");\n';
    const { notes, result } = await renamed({ ...EXPORTED, [path]: script });
    expect(result.textFile(path).text).toBe(script.replace("items.index", "wares.index").replace("`items", "`wares"));
    expect(notes).toEqual([`maybe ${path}:3`, `deploy ${LOCALE}:2`]);
  });

  test("is only listed in a script that may have translations of its own", async () => {
    const script = 't("items.index.title");\nget("items.index.title");\n';
    const { notes, result } = await renamed({ ...LAZY, [path]: script });
    expect([result.textFile(path).text, notes]).toEqual([script, [`maybe ${path}:1`]]);
  });
});
