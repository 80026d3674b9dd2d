import { describe, expect, test } from "vitest";
import { planChanges } from "./support/own-transform.js";

const ZEITWERK = 'loader = Zeitwerk::Loader.new\nloader.push_dir("#{__dir__}/app")\nloader.setup\n';

async function outcome(files, change) {
  const { skipped, changes } = await planChanges(files, change);
  return changes.length > 0 ? "made" : skipped.map(({ code, message }) => `${code}: ${message}`).join();
}

describe("what was defined", () => {
  const bin = "module Depot\n  class Bin; end\nend\n";

  test("may not go while a compact definition needs it", async () => {
    const replace = [
      ["bin.rb", "module Depot\n  class ", "class Depot::"],
      ["bin.rb", "\nend", ""],
    ];
    expect(await outcome({ "bin.rb": bin }, { replace })).toMatch(/^definition-lost: .*nothing would define Depot/);
    expect(
      await outcome(
        { "bin.rb": `module Depot ;end\n${bin}` },
        { replace: [replace[0], ["bin.rb", "; end\nend", "; end"]] },
      ),
    ).toBe("made");
  });

  test("may be removed on purpose if nothing needs it", async () => {
    const replace = [["bin.rb", bin, ""]];
    expect(await outcome({ "bin.rb": bin }, { replace })).toBe("made");
    expect(await outcome({ "bin.rb": bin, "lid.rb": "class Depot::Lid; end\n" }, { replace })).toMatch(
      /^definition-lost/,
    );
    expect(await outcome({ "bin.rb": bin, "use.rb": "def bin = Depot::Bin.new\n" }, { replace })).not.toBe("made");
  });

  test("may not go while const_get names it, or leave a reopening without its superclass", async () => {
    const replace = [["a.rb", "class Oops < StandardError; end\n", ""]];
    for (const rest of ['Object.const_get("Oops")\n', "class Oops\n  def a = 1\nend\n"])
      expect(await outcome({ "a.rb": replace[0][1] + rest }, { replace })).toMatch(/^definition-lost/);
  });

  test("may not go while an autoload promises it", async () => {
    const files = { "lib/a.rb": 'autoload :Fee, "fee"\n', "lib/fee.rb": "class Fee; end\n" };
    expect(await outcome(files, { replace: [["lib/fee.rb", "class Fee; end", ""]] })).toMatch(/^definition-lost/);
  });
});

describe("an autoloaded file", () => {
  const files = { "main.rb": ZEITWERK, "app/fee.rb": "class Fee; end\n", "app/odd.rb": "class Other; end\n" };

  test("may not be emptied", async () => {
    expect(await outcome(files, { replace: [["app/fee.rb", "class Fee; end\n", ""]] })).toMatch(
      /^path-mismatch: .*app\/fee.rb would not define Fee/,
    );
  });

  test("may not move to a path that promises another name, or out of the autoloader's reach", async () => {
    expect(await outcome(files, { moves: [{ from: "app/fee.rb", to: "app/levy.rb" }] })).toMatch(
      /would not define Levy/,
    );
    expect(await outcome(files, { moves: [{ from: "app/fee.rb", to: "old/fee.rb" }] })).toMatch(
      /no autoloader would find/,
    );
  });

  test("that was wrong before may still be edited", async () => {
    expect(await outcome(files, { replace: [["app/odd.rb", "; end", "; def a = 1; end"]] })).toBe("made");
  });
});

describe("a load that is left", () => {
  const files = {
    "lib/shop.rb":
      'ROOT = "#{__dir__}/shop"\nrequire "#{ROOT}/fee"\nDir["#{__dir__}/plugins/*.rb"].each { require _1 }\nrequire "json"\n',
    "lib/shop/fee.rb": "def fee = 1\n",
    "lib/plugins/tax.rb": "def tax = 1\n",
    "lib/plugins/tip.rb": "def tip = 1\n",
    "lib/extra.rb": "def extra = 1\n",
  };

  test("may not lose its file to an edit of a constant", async () => {
    expect(await outcome(files, { replace: [["lib/shop.rb", '/shop"', '/store"']] })).toMatch(
      /^load-changed: .*no longer load lib\/shop\/fee.rb/,
    );
  });

  test("may neither lose a file nor gain one by a move", async () => {
    expect(await outcome(files, { moves: [{ from: "lib/plugins/tax.rb", to: "lib/tax.rb" }] })).toMatch(
      /no longer load/,
    );
    expect(await outcome(files, { moves: [{ from: "lib/extra.rb", to: "lib/plugins/extra.rb" }] })).toMatch(
      /start to load/,
    );
    expect(await outcome(files, { moves: [{ from: "lib/extra.rb", to: "lib/json.rb" }] })).toMatch(/start to load/);
  });

  test("follows a move, and may be removed or aimed at another library", async () => {
    expect(await outcome(files, { moves: [{ from: "lib/shop/fee.rb", to: "lib/shop/levy.rb" }] })).toBe("made");
    expect(await outcome(files, { replace: [["lib/shop.rb", 'require "#{ROOT}/fee"\n', ""]] })).toBe("made");
    expect(await outcome(files, { replace: [["lib/shop.rb", "json", "yaml"]] })).toBe("made");
  });
});

describe("what a file needs as it loads", () => {
  const files = {
    "main.rb": 'require_relative "base"\nrequire_relative "item"\n',
    "base.rb": "class Base < Struct.new(:id); end\n",
    "item.rb": "class Item < Base; end\n",
  };
  const first = 'require_relative "base"\n';

  test("may not be required later, or not at all", async () => {
    const last = { path: "main.rb", offset: files["main.rb"].length };
    const transfers = [{ path: "main.rb", start: 0, end: first.length, to: last }];
    expect(await outcome(files, { transfers })).toMatch(/^load-order: .*Base would be needed before it is defined/);
    expect(await outcome(files, { replace: [["main.rb", first, ""]] })).toMatch(/^load-order/);
  });

  test("may not lose its require while a method names it", async () => {
    const late = { ...files, "item.rb": "def item = Base.new\n" };
    expect(await outcome(late, { replace: [["main.rb", first, ""]] })).toMatch(/^load-order: .*no longer find Base/);
  });

  test("may not be put below its use by one edit", async () => {
    const replace = [["a.rb", "B = 1\n  A = B", "A = B\n  B = 1"]];
    expect(await outcome({ "a.rb": "class K\n  B = 1\n  A = B\nend\n" }, { replace })).toMatch(
      /^no-spelling: .*where the transform has put it/,
    );
  });

  test("may not be opened by a wrapper ahead of its definition", async () => {
    expect(await outcome(files, { replace: [["main.rb", "", "class Base\n  class Note; end\nend\n"]] })).toMatch(
      /^load-order: .*Base would be opened before it is defined/,
    );
  });

  test("may not get its autoload after its first use", async () => {
    const autoload = 'autoload :Base, "./base"\n';
    const lazy = { ...files, "main.rb": `${autoload}require_relative "item"\n` };
    const to = { path: "main.rb", offset: lazy["main.rb"].length };
    expect(await outcome(lazy, { transfers: [{ path: "main.rb", start: 0, end: autoload.length, to }] })).toMatch(
      /^load-order/,
    );
  });

  test("may not come from a model that a wrapper loads too early", async () => {
    const app = {
      "main.rb": ZEITWERK,
      "app/item.rb": "class Item\n  KINDS = Kind::ALL\nend\n",
      "app/kind.rb": "class Kind\n  ALL = []\nend\n",
    };
    const wrapper = "class Item\n  LIMIT = 1\nend\n";
    expect(await outcome(app, { replace: [["app/kind.rb", "", wrapper]] })).toMatch(
      /^load-order: .*app\/kind.rb is loaded first/,
    );
    expect(await outcome(app, { replace: [["app/kind.rb", "end\n", `end\n${wrapper}`]] })).toBe("made");
  });
});
