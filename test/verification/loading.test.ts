import { describe, expect, test } from "vitest";
import { edited, outcome, planChanges, renaming, titlesMade, ZEITWERK } from "../support/own-transform.js";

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
    expect(await outcome(late, { replace: [["main.rb", first, ""]] })).toMatch(
      /^load-order: .*Base would no longer be found/,
    );
  });

  test("may not be put below its use by one edit", async () => {
    const replace = [["a.rb", "B = 1\n  A = B", "A = B\n  B = 1"]];
    expect(await outcome({ "a.rb": "class K\n  B = 1\n  A = B\nend\n" }, { replace })).toMatch(
      /^no-spelling: .*where the transform put it/,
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

describe("an edit that looks like a wrapper", () => {
  test("may not add a use of a constant before its file has loaded", async () => {
    const files = {
      "main.rb": 'require_relative "a"\nrequire_relative "base"\n',
      "a.rb": "class A\nend\n",
      "base.rb": "class Base; end\n",
    };
    for (const added of ["Base\nend", "class Base::Note; end\nend"])
      expect(await outcome(files, { replace: [["a.rb", "end", added]] })).toMatch(/^load-order/);
  });

  test("may not remove a definition that is needed, or swap it for another", async () => {
    const text = "class Lid; end\nclass Bin; end\nObject.const_get(:Bin)\n";
    expect(await edited(text, ["class Bin; end", ""])).toMatch(/^definition-lost/);
    expect(await edited(text, ["class Bin; end", "module Box end"])).toMatch(/^definition-lost/);
  });

  test("may not change a symbol from which a path is made", async () => {
    const files = {
      "a.rb": 'def lazy(name) = require_relative("#{name}")\nlazy :One\n',
      "One.rb": "",
      "Two.rb": "",
    };
    expect(await outcome(files, { replace: [["a.rb", "One", "Two"]] })).toMatch(/^load-changed/);
  });

  test("may not point a require at another constant's path", async () => {
    const files = {
      "a.rb": 'A = "one"\nB = "two"\ndef fetch = require_relative(A)\n',
      "one.rb": "",
      "two.rb": "",
    };
    expect(await outcome(files, { replace: [["a.rb", "(A)", "(B)"]] })).toMatch(/^load-changed/);
  });
});

describe("a load", () => {
  const glob = 'Dir["#{__dir__}/app/*.rb"].each { require _1 }\n';
  const moving = (from, to) => ({ title: `Move ${from}`, moves: [{ from, to }] });

  test("by glob may gain a new file, or one that an autoloader would load anyway", async () => {
    expect(
      await outcome({ "main.rb": glob, "app/a.rb": "" }, { newFiles: [{ path: "app/b.rb", text: "p 1\n" }] }),
    ).toBe("made");
    const files = {
      "main.rb": ZEITWERK + glob,
      "app/shop.rb": "module Shop; end\n",
      "app/shop/fee.rb": "class Shop::Fee; end\n",
    };
    expect(await outcome(files, renaming("Shop::Fee", "Fee"))).toBe("made");
  });

  test("by name may not gain a new file", async () => {
    const newFiles = [{ path: "lib/json.rb", text: "p 1\n" }];
    expect(await outcome({ "lib/a.rb": 'require "json"\n' }, { newFiles })).toMatch(
      /^load-changed: .*start to load lib\/json.rb/,
    );
  });

  test("may be pointed at one more file by an edit of its own, but not by an edit elsewhere", async () => {
    const files = { "lib/a.rb": 'NAME = "json"\nrequire NAME\nrequire "yaml"\n', "lib/b.rb": "" };
    expect(await outcome(files, { replace: [["lib/a.rb", "yaml", "b"]] })).toBe("made");
    expect(await outcome(files, { replace: [["lib/a.rb", "json", "b"]] })).toMatch(
      /^load-changed: .*start to load lib\/b.rb/,
    );
    for (const arrival of [moving("lib/b.rb", "lib/c.rb"), { newFiles: [{ path: "lib/c.rb", text: "p 1\n" }] }])
      expect(await outcome(files, { ...arrival, replace: [["lib/a.rb", "yaml", "c"]] })).toMatch(/^load-changed/);
  });

  test("is still compared when its first or last character is replaced", async () => {
    const files = { "lib/a.rb": 'require "b"\n', "lib/b.rb": "" };
    expect(await outcome(files, { replace: [["lib/a.rb", '"b"', '"json"']] })).toMatch(/^load-changed/);
    expect(await outcome(files, { replace: [["lib/a.rb", 'require "b', 'load "json']] })).toMatch(/^load-changed/);
  });

  test("that fails is held against the change that moves the file", async () => {
    const files = { "main.rb": glob, "app/a.rb": "", "lib/b.rb": "", "lib/c.rb": "" };
    const harmless = moving("lib/c.rb", "lib/d.rb");
    expect(await titlesMade(files, harmless, moving("lib/b.rb", "app/b.rb"))).toEqual([harmless.title]);
  });

  test("may take a file over from the autoloader", async () => {
    const files = { "main.rb": `${ZEITWERK}require_relative "app/fee"\n`, "app/fee.rb": "class Fee; end\n" };
    expect(await outcome(files, moving("app/fee.rb", "old/fee.rb"))).toBe("made");
  });

  test("that a helper makes an autoload must go on providing its constant", async () => {
    const files = {
      "lib/shop.rb": 'module Shop\n  def self.lazy(name, path) = autoload(name, path)\n  lazy :Fee, "shop/fee"\nend\n',
      "lib/shop/fee.rb": "module Shop\n  class Fee; end\nend\n",
    };
    expect(await outcome(files, { replace: [["lib/shop.rb", "lazy :Fee", "lazy :Tax"]] })).toMatch(
      /^load-changed: .*autoload of Shop::Fee/,
    );
    expect(await outcome(files, { replace: [["lib/shop.rb", "  lazy", "  p 1\n  lazy"]] })).toBe("made");
  });
});

describe("an autoloaded file that is wrong today", () => {
  test("may move out of the autoloader's reach", async () => {
    const files = { "main.rb": ZEITWERK, "app/odd.rb": "class Other; end\n" };
    expect(await outcome(files, { moves: [{ from: "app/odd.rb", to: "old/odd.rb" }] })).toBe("made");
  });
});

describe("a constant that is loaded on demand", () => {
  const library = {
    "lib/shop.rb": 'module Shop\n  autoload :Cart, "shop/cart"\n  autoload :Till, "shop/till"\nend\n',
    "lib/shop/cart.rb": "module Shop\n  class Cart\n    class Line; end\n    def size = 1\n  end\nend\n",
    "lib/shop/till.rb": "module Shop\n  class Till\n    def line = Cart::Line\n  end\nend\n",
  };
  const app = {
    "main.rb": ZEITWERK,
    "app/cart.rb": 'require_relative "../lib/rate"\nclass Cart\n  def rate = Rate\nend\n',
    "lib/rate.rb": "class Rate; end\n",
  };

  test("can still be found after it leaves the class whose file loaded it", async () => {
    const { skipped, result } = await planChanges(library, renaming("Shop::Cart::Line", "Shop::Line"));
    expect([skipped, result.file("lib/shop.rb").text]).toEqual([[], expect.stringContaining("autoload :Line")]);
  });

  test("may not be carried to a file that nothing loads for its users", async () => {
    const rate = "class Rate; end\n";
    const files = { ...app, "lib/other.rb": "p 2\n", "lib/rate.rb": `${rate}p 1\n` };
    const transfers = [{ path: "lib/rate.rb", start: 0, end: rate.length, to: { path: "lib/other.rb", offset: 0 } }];
    expect(await outcome(files, { transfers })).toMatch(/^load-order: .*Rate would no longer be found/);
    expect(await outcome({ ...files, "lib/rate.rb": `${rate}require_relative "other"\n` }, { transfers })).toBe("made");
  });

  test("may not lose the require that one of its methods counts on", async () => {
    expect(await outcome(app, { replace: [["app/cart.rb", 'require_relative "../lib/rate"\n', ""]] })).toMatch(
      /^load-order: .*app\/cart.rb is loaded first, Rate would no longer be found/,
    );
  });
});

describe("a file that lacks a constant today", () => {
  const files = {
    "lib/shop.rb": 'require "shop/base"\nrequire "shop/rate"\n',
    "lib/shop/base.rb": "class Base; end\n",
    "lib/shop/rate.rb": "class Rate; end\n",
    "lib/shop/item.rb": "class Item < Base\n  # here\nend\n",
    "extra/tip.rb": "class Tip; end\n",
  };
  const using = (name) => outcome(files, { replace: [["lib/shop/item.rb", "# here", `p ${name}`]] });

  test("is taken to load after its library, but after nothing else", async () => {
    expect(await using("Rate")).toBe("made");
    expect(await using("Tip")).toMatch(/^load-order: .*Tip would be needed/);
  });
});

describe("a class that the file of its namespace requires", () => {
  const line = "class Cart\n  class Line; end\nend\n";
  const app = {
    "main.rb": ZEITWERK,
    "app/cart.rb": 'class Cart\n  def size = 1\nend\nrequire_relative "../lib/line"\n',
    "lib/line.rb": line,
  };
  const user = { "app/till.rb": "class Till\n  def line = Cart::Line\nend\n" };

  test("may leave that namespace only if no other autoloaded code names it", async () => {
    expect(await outcome({ ...app, ...user }, renaming("Cart::Line", "Line"))).toMatch(
      /^load-order: .*app\/till.rb is loaded first, Cart::Line would no longer be found/,
    );
    expect(await outcome(app, renaming("Cart::Line", "Line"))).toBe("made");
    expect(await outcome({ ...app, ...user }, renaming("Cart::Line", "Cart::Row"))).toBe("made");
  });

  test("gets an autoload when it leaves it in a library, whose users may name it", async () => {
    const library = {
      "lib/shop.rb": 'autoload :Cart, "shop/cart"\n',
      "lib/shop/cart.rb": 'class Cart\n  def size = 1\nend\nrequire "shop/rows"\n',
      "lib/shop/rows.rb": line,
    };
    const { result } = await planChanges(library, renaming("Cart::Line", "Line"));
    expect(result.file("lib/shop.rb").text).toContain('autoload :Line, "shop/rows"');
  });
});

describe("a fault of loading that the old code has", () => {
  const files = { "a.rb": 'class A\n  # here\n  p B\nend\nrequire_relative "b"\n', "b.rb": "class B; end\n" };

  test("is no reason to skip, even when its constant is renamed", async () => {
    expect(await outcome(files, { replace: [["a.rb", "# here", "p 1"]] })).toBe("made");
    expect(await outcome(files, renaming("B", "C"))).toBe("made");
  });
});

describe("a file that an autoloader loses", () => {
  test("is not saved by the require of another file", async () => {
    const files = {
      "main.rb": `${ZEITWERK}require_relative "b"\n`,
      "b.rb": "",
      "app/fee.rb": "class Fee; end\n",
      "app/tax.rb": "class Tax; end\n",
    };
    expect(await outcome(files, { moves: [{ from: "app/fee.rb", to: "old/fee.rb" }] })).toMatch(/^path-mismatch/);
  });
});
