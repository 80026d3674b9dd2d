import { describe, expect, test } from "vitest";
import * as api from "../src/index.js";
import { folderWith, read, renest, snapshot } from "./support/files.js";
import { Fixture } from "./support/fixture.js";
import { hasTerminal, onTerminal } from "./support/terminal.js";

const [UP, DOWN, RIGHT, LEFT, END, ENTER, ESCAPE] = ["\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D", "\x1b[F", "\r", "\x1b"];

const APP = {
  Gemfile: "",
  "config/application.rb": "module Depot\n  class Application < Rails::Application\n  end\nend\n",
  "app/models/item.rb": "class Item < ActiveRecord::Base\nend\n",
  "app/models/shelf.rb": "class Shelf < ActiveRecord::Base\n  has_many :items\nend\n",
  "app/models/tag.rb": "class Tag\nend\n",
  "app/services/finder.rb": 'class Finder\n  def find(kind) = "#{kind}m".constantize\nend\n',
  "app/services/long.rb": `class Long\n${Array.from({ length: 40 }, (_, at) => `  def m${at} = Item.find(${at})\n`).join("")}end\n`,
  "app/services/odd.rb": 'class Odd\n  def a = [Item, "</td><script>alert(1)</script>", "\x1b[31m"]\nend\n',
};

const STAFF = {
  ...APP,
  "app/models/staff.rb": "class Staff < ActiveRecord::Base\nend\n",
  "app/services/staff/pay.rb": "class Staff::Pay\nend\n",
  "app/services/staff/rota.rb": "class Staff::Rota\nend\n",
};

const fits = (columns, height) => (rows) => {
  expect(rows).toHaveLength(height);
  expect(rows.filter((row) => row.length > columns)).toEqual([]);
};
const shows =
  (...texts) =>
  (rows) => {
    fits(80, 24)(rows);
    for (const text of texts) expect(rows.join("\n")).toContain(text);
  };

describe.skipIf(!hasTerminal)("the review of a rename", () => {
  test("starts with a summary, and lets the user browse before anything is written", async () => {
    const root = folderWith(APP);
    const summary = shows(
      "Item → Product",
      "5 files: 3 edited, 1 moved, 1 created. In 2, only references change.",
      "GlobalIDs",
    );
    const { status, screen } = await onTerminal(root, "rename Item Product", [
      ["Rename Item to Product", RIGHT, summary],
      [
        "1/5 app/models/product.rb",
        RIGHT,
        shows("moved from app/models/item.rb", '"items"\n', "↳ the table keeps its name"),
      ],
      ["2/5 app/models/shelf.rb (Association options)", "l", shows("↳ the association has to keep its class")],
      ["Show 2 files", DOWN + DOWN + ENTER, (rows) => expect(rows.join("\n")).not.toContain("long.rb")],
      ["app/services/odd.rb", ENTER],
      ["4/5 app/services/long.rb (References only)", END, shows("def m0 = Item", "more lines")],
      ["↑ end", RIGHT, shows("def m39 = Product")],
      ["5/5", LEFT, shows(String.raw`"\x1b[31m"`)],
      ["4/5", "r"],
      ["Remedy:", "s"],
      ["Notes:", "y", () => expect(snapshot(root)).toEqual(APP)],
    ]);
    expect(screen).toContain("def m0 = \x1b[7mProduct\x1b[27m.find(0)");
    expect(status).toBe(0);
    expect(read(root, "app/services/long.rb")).toContain("Product.find(39)");
  });

  test("follows a resize, answers an unknown key, and comes back from a list", async () => {
    const root = folderWith(APP);
    await onTerminal(root, "rename Item Product", [
      ["Notes:", "", (_, resize) => resize(40, 10)],
      ["more lines", "x", fits(40, 10)],
      ['"x" does nothing here', "l"],
      ["Open a file", ESCAPE],
      ["Item → Product", "n"],
    ]);
    expect(snapshot(root)).toEqual(APP);
  });

  test("lets the user untick a member of pluralize, and tick it again", async () => {
    const root = folderWith(STAFF);
    await onTerminal(root, "pluralize", [
      ["Staff::Rota → Staffs::Rota", "m"],
      ["Which members move?", ` ${ENTER}`],
      ["1 file:", "m", (rows) => expect(rows.join()).not.toContain("Pay")],
      ["Staff::Pay", ` ${DOWN} ${UP}${ENTER}`],
      ["Staff::Pay → Staffs::Pay", "y"],
    ]);
    expect(Object.keys(snapshot(root)).filter((path) => /staffs?\//.test(path))).toEqual([
      "app/services/staff/rota.rb",
      "app/services/staffs/pay.rb",
    ]);
  });
});

describe.skipIf(!hasTerminal)("a question instead of a skip", () => {
  const PLUGIN = { Gemfile: "", ".renest.yml": "# Ours.\nversion: 1\n", "plugin.rb": "class Widget::Plugin\nend\n" };

  test("asks for the kind of a namespace, and saves it", async () => {
    const root = folderWith(PLUGIN);
    await onTerminal(root, "nest", [
      ["Is Widget a class or a module?", DOWN + ENTER],
      ["Save this answer", `y${ENTER}`],
      ["1 of 1", "y", () => expect(snapshot(root)).toEqual(PLUGIN)],
    ]);
    expect(read(root, "plugin.rb")).toBe("class Widget\n  class Plugin\n  end\nend\n");
    expect(read(root, ".renest.yml")).toBe("# Ours.\nversion: 1\nassume:\n  Widget: class\n");
  });

  test("skips the change if the user does not know", async () => {
    const root = folderWith(PLUGIN);
    const { text } = await onTerminal(root, "nest", [["Is Widget", ENTER]]);
    expect(text).toContain("skipped [unknown-namespace]");
    expect(snapshot(root)).toEqual(PLUGIN);
  });

  test("saves nothing after Ctrl-C", async () => {
    const root = folderWith(PLUGIN);
    const { status } = await onTerminal(root, "nest", [
      ["Is Widget", DOWN + ENTER],
      ["Save this answer", ENTER],
      ["1 of 1", "\x03"],
    ]);
    expect([status, snapshot(root)]).toEqual([130, PLUGIN]);
  });

  test.each(["pluralize", "pluralize News"])("%s asks for a plural until it gets a free name", async (command) => {
    const root = folderWith({
      ...APP,
      "app/models/news.rb": "class News < ActiveRecord::Base\nend\n",
      "app/services/news/feed.rb": "class News::Feed\nend\n",
    });
    const { status } = await onTerminal(root, command, [
      ["News has no distinct plural", `Tag${ENTER}`],
      ["Tag exists and is not a module", `Bulletins${ENTER}`],
      ["News::Feed → Bulletins::Feed", "y"],
    ]);
    expect([status, read(root, "app/services/bulletins/feed.rb")]).toEqual([
      0,
      "module Bulletins\n  class Feed\n  end\nend\n",
    ]);
  });
});

test("--format html prints the review as a page in which source stays text", () => {
  const root = folderWith(APP);
  const { stdout, status } = renest(root, ["rename", "Item", "Product", "--format", "html"]);
  expect([status, snapshot(root)]).toEqual([0, APP]);
  expect(stdout).toContain("<h1>Rename Item to Product</h1>");
  expect(stdout).toContain("def m0 = <mark>Product</mark>.find(0)");
  expect(stdout).toContain("the table keeps its name");
  expect(stdout).toContain("<details><summary><b>References only (2)");
  expect(stdout).toContain("GlobalIDs");
  expect(stdout).not.toMatch(/<script|\x1b|\bsrc=|https?:/);
  expect(new Set(stdout.match(/(?<=<)\w+/g))).not.toContain("alert");
});

test("in each Rails fixture, an edit without a reason only respells a reference", async () => {
  for (const fixture of Fixture.in("rails").filter(
    ({ settings }) => settings.rails && /rename|pluralize/.test(settings.transform),
  )) {
    const { transform, options, assume } = fixture.settings;
    const files = Object.entries(fixture.original(fixture.versions[0])).map(([path, text]) => [
      path,
      Buffer.from(text, "latin1"),
    ]);
    const project = await api.openFiles(Object.fromEntries(files), { assume });
    for (const { complete } of (await api.plan(project, api[transform], options)).changes) {
      const isReference = ({ path, start, end }) =>
        project.file(path)?.facts.references.some((each) => each.start <= end && start <= each.end);
      const silent = [...complete.edits.filter((edit) => !isReference(edit)), ...complete.moves, ...complete.newFiles];
      expect(
        silent.filter(({ why }) => !why || why.startsWith("the rule")),
        fixture.name,
      ).toEqual([]);
    }
  }
});
