import { describe, expect, test } from "vitest";
import { nest, openFiles, plan } from "../../src/index.js";
import { edited, inA, outcome, planChanges, renaming, ZEITWERK } from "../support/own-transform.js";

/** Nests a.rb. Gives its method `use` as it is then, and the notes. */
async function nested(files) {
  const { result, skipped, review } = await plan(await openFiles(files), nest);
  const notes = [...skipped, ...review].map(({ code, message, remedy }) => `${code}: ${message} ${remedy}`);
  return { use: /def use = (.*)/.exec(result.file("a.rb").text)[1], notes: notes.join("\n") };
}

const textAfter = async (files, change, path = "a.rb") => (await planChanges(files, change)).result.file(path).text;

describe("code that no edit touches", () => {
  test("may not lose a reference to a comment, or gain one from a comment", async () => {
    expect(await edited("p 1; p String\n", ["p 1;", "#"])).toMatch(/^verification-failed/);
    expect(await edited("p 1; [String]\n", ["p 1;", "#"])).toMatch(/^verification-failed/);
    expect(await edited("# p String\n", ["#", ""])).toMatch(/^verification-failed/);
    expect(await edited("p Array # ,String\n", ["#", ""])).toMatch(/^verification-failed/);
    expect(await edited("# String\n", ["#", "p 1; "])).toMatch(/^verification-failed/);
  });

  test("may have its reference lengthened, quoted or partly replaced on purpose", async () => {
    const text = "module Shop\n  class Fee; end\n  class Tax; end\nend\np Shop::Fee, Array\n";
    const at = text.indexOf("Array");
    const inserted = (offset, added) =>
      outcome({ "a.rb": text }, { edits: [{ path: "a.rb", start: offset, end: offset, text: added }] });
    expect(await inserted(at, "::")).toBe("made");
    expect(await inserted(at, ":")).toBe("made");
    expect(await inserted(at + "Array".length, "::Inner")).toBe("made");
    expect(await edited(text, ["Fee,", "Tax,"])).toBe("made");
    expect(await edited("p :Array\n", [":", "::"])).toBe("made");
  });
});

describe("a reference", () => {
  const shop = "LIMIT = 1\nmodule Shop\n  LIMIT = 2\nend\n";

  test("is respelled in each scope that needs it, and only there", async () => {
    const scopes = ["class Till", "class Shop::Cart", "class Desk"];
    const text = scopes.map((scope) => `${scope}\n  def a = LIMIT\n  def b = LIMIT\nend\n`).join("");
    const { result } = await plan(await openFiles({ "a.rb": text, "shop.rb": shop }), nest);
    expect(
      result
        .file("a.rb")
        .text.match(/\S*LIMIT/g)
        .join(),
    ).toBe("LIMIT,LIMIT,::LIMIT,::LIMIT,LIMIT,LIMIT");
  });

  test("is respelled when its method is carried off, though the same words stay behind", async () => {
    const text = "class Till\n  def a = LIMIT\n  def b = LIMIT\nend\nmodule Shop\nend\n";
    const span = { path: "a.rb", start: text.indexOf("  def b"), end: text.indexOf("end") };
    const files = { "a.rb": text, "b.rb": "module Shop\nend\n", "shop.rb": shop };
    for (const to of [
      { path: "a.rb", offset: text.lastIndexOf("end") },
      { path: "b.rb", offset: "module Shop\n".length },
    ])
      expect(await textAfter(files, { transfers: [{ ...span, to }] }, to.path)).toContain("def b = ::LIMIT");
  });

  test("is respelled when its method joins one that has the same words", async () => {
    const text = "module Shop\n  def a = LIMIT\nend\nclass Till\n  def b = LIMIT\nend\n";
    const to = { path: "a.rb", offset: text.indexOf("end") };
    const transfers = [{ path: "a.rb", start: text.indexOf("  def b"), end: text.lastIndexOf("end"), to }];
    expect(await textAfter({ "a.rb": text, "shop.rb": shop }, { transfers })).toContain("a = LIMIT\n  def b = ::LIMIT");
  });

  test("that is respelled says why", async () => {
    const reasons = async (files) =>
      (await plan(await openFiles(files), nest)).changes[0].complete.edits.flatMap(({ why }) => why ?? []);
    const cart = "class Shop::Cart\n  def use = LIMIT\nend\n";
    expect(await reasons({ "a.rb": cart, "shop.rb": shop })).toEqual(["LIMIT would now find Shop::LIMIT"]);
  });

  test("that runs as its file loads is checked at each place, though the words are the same", async () => {
    const text = "LIMIT = 1\nmodule Shop\n  p LIMIT\n  # here\n  p LIMIT\nend\n";
    expect(await textAfter({ "a.rb": text }, inA(["# here", "LIMIT = 2"]))).toContain("2\n  p ::LIMIT");
  });

  test("may not come to pass through a private constant", async () => {
    const files = { "a.rb": "module Shop\n  LIMIT = 1\n  # here\nend\n", "b.rb": "def use = Shop::LIMIT\n" };
    expect(await outcome(files, inA(["# here", "private_constant :LIMIT"]))).toMatch(/^no-spelling/);
  });

  test("that a larger edit writes anew must still reach its constant", async () => {
    const text = `${shop}p LIMIT\n`;
    expect(await edited(text, ["p LIMIT", "module Shop; p 0, LIMIT end"])).toMatch(/^no-spelling: .*transform put it/);
    expect(await edited(text, ["p LIMIT", "module Shop; p ::LIMIT end"])).toBe("made");
  });

  test("to a gem's constant may not come to reach a renamed one", async () => {
    const files = { "a.rb": "class Fee; end\n", "b.rb": "def use = Money.new\n" };
    expect(await outcome(files, renaming("Fee", "Money"))).toMatch(/^name-taken/);
  });

  test("to something unknown may come to reach what a transform defines", async () => {
    expect(await edited("# here\ndef use = Money.new\n", ["# here", "class Money; end"])).toBe("made");
  });

  test("that could only raise may come to reach a renamed constant, but no other may", async () => {
    const renamed = (holder, use) =>
      outcome({ "a.rb": `${holder}\nclass Fee; end\n`, "b.rb": `def use = ${use}\n` }, renaming("Fee", "Shop::Levy"));
    expect(await renamed("module Shop; end", "Shop::Levy")).toBe("made");
    expect(await renamed("module Shop; end", "defined?(Shop::Levy)")).toMatch(/^name-taken/);
    expect(await outcome({ "a.rb": "class Fee; end\np String::Levy\n" }, renaming("Fee", "String::Levy"))).toMatch(
      /^name-taken/,
    );
    expect(await renamed("class Shop < Widget; end", "Shop::Levy")).toMatch(/^name-taken/);
    expect(await renamed("module Shop; include plugin; end", "Shop::Levy")).toMatch(/^name-taken/);
    expect(await renamed("module Shop; def self.const_missing(name) = 1; end", "Shop::Levy")).toMatch(/^name-taken/);
  });

  test("to the name that a misnamed file promises may come to reach its class", async () => {
    const files = { "main.rb": `${ZEITWERK}def use = Levy.new\n`, "app/levy.rb": "class Fee; end\n" };
    expect(await outcome(files, renaming("Fee", "Levy"))).toBe("made");
    expect(await outcome({ ...files, "main.rb": `${ZEITWERK}def use = Toll.new\n` }, renaming("Fee", "Toll"))).toMatch(
      /^name-taken/,
    );
  });
});

describe("beside a superclass that is not visible", () => {
  const cart = (use) => `class Shop::Cart < Widget\n  def use = ${use}\nend\n`;
  const shop = "module Shop\n  LIMIT = 2\n  class Tag; end\nend\n";

  test("a value or a plain class may be inherited, so its capture is a skip", async () => {
    const top = "LIMIT = 1\nclass Tag; end\n";
    for (const use of ["LIMIT", "Tag", "Tag::Missing"]) {
      const { notes } = await nested({ "a.rb": cart(use), "shop.rb": shop, "top.rb": top });
      expect(notes).toMatch(/^unseen-ancestor: .*may be defined in Widget.*--assume Widget=class/);
    }
  });

  test("a qualified path is pinned, and one note lists the names that this rests on", async () => {
    const keys = [..."ABCDEFGHIJ"].map((letter) => `${letter}x`);
    const modules = (body) => keys.map((key) => `module ${key}; ${body}; end\n`).join("");
    const files = (count) => ({
      "a.rb": cart(`[${keys.slice(0, count).map((key) => `${key}::SIZE`)}]`),
      "shop.rb": `module Shop\n${modules("")}end\n`,
      "top.rb": modules("SIZE = 1"),
    });
    expect(await nested(files(2))).toEqual({
      use: "[::Ax::SIZE,::Bx::SIZE]",
      notes: expect.stringMatching(
        /^unseen-constants: .* constants of Widget\. The changes in 1 file .*: Ax, Bx\. [^\n]*$/,
      ),
    });
    expect((await nested(files(10))).notes).toContain("Gx, Hx and 2 more.");
  });

  test("the note outlives another change that is skipped, and goes with its own", async () => {
    const files = { "a.rb": cart("Tag::SIZE"), "shop.rb": shop, "top.rb": "class Tag; SIZE = 1; end\n" };
    const asksNesting = "class Shop::Till\n  def use = Module.nesting\nend\n";
    expect((await nested({ ...files, "b.rb": asksNesting })).notes).toMatch(/^evaluated-code.*\nunseen-constants/);
    expect((await nested({ ...files, "a.rb": cart("[Tag::SIZE, Module.nesting]") })).notes).not.toMatch(/unseen-const/);
  });

  test("the namespace of an autoloaded folder is pinned", async () => {
    const files = {
      "a.rb": cart("Tag"),
      "shop.rb": shop,
      "main.rb": ZEITWERK,
      "app/tag/red.rb": "module Tag\n  class Red; end\nend\n",
    };
    expect(await nested(files)).toEqual({ use: "::Tag", notes: expect.stringMatching(/^unseen-constants/) });
  });

  test("a name that nothing visible defines may not lose the superclass that may hold it", async () => {
    const text = "class Cart < Widget\n  def use = LIMIT\nend\n";
    expect(await edited(text, [" < Widget", ""])).toMatch(/^unseen-ancestor/);
    expect(await edited(`LIMIT = 1\n${text}`, [" < Widget", ""])).toBe("made");
  });

  test("a name is pinned when it gains a second such ancestor", async () => {
    const text = "LIMIT = 1\nclass Cart < Widget\n  # here\n  def use = LIMIT\nend\n";
    const { result, review } = await planChanges({ "a.rb": text }, inA(["# here", "include ::Gadget"]));
    expect(result.file("a.rb").text).toContain("use = ::LIMIT");
    expect(review).toMatchObject([{ code: "unseen-constants", message: expect.stringContaining("Widget") }]);
  });

  test("an unknown name stays as it is when it gains one, with a note about the new one", async () => {
    const text = "class Cart < Widget\n  # here\n  def use = LIMIT\nend\n";
    const { result, review } = await planChanges({ "a.rb": text }, inA(["# here", "include ::Gadget"]));
    expect(result.file("a.rb").text).toContain("use = LIMIT");
    expect(review).toMatchObject([{ code: "unseen-constants", message: expect.stringContaining("Gadget") }]);
  });
});

describe("a name with two meanings", () => {
  const limits = (inner) => `LIMIT = 1\nmodule Shop\n  ${inner} if ENV["A"]\nend\n`;
  const text = 'require_relative "shop"\nmodule Shop\n  class Cart\n    # here\n    def use = LIMIT\n  end\nend\n';

  test("must keep both", async () => {
    const files = { "a.rb": text, "shop.rb": `${limits("LIMIT = 2")}module Mixin\n  LIMIT = 3\nend\n` };
    expect(await outcome(files, inA(["# here", "include Mixin"]))).toMatch(
      /^load-order: .*may mean Shop::LIMIT or ::LIMIT/,
    );
    expect(await outcome(files, inA(["# here", "SIZE = 1"]))).toBe("made");
  });

  test("is no obstacle to renaming one of them, or to an edit that keeps both", async () => {
    const files = { "a.rb": text, "shop.rb": limits("LIMIT = 2") };
    expect(await outcome(files, renaming("Shop", "Store"))).toBe("made");
    expect(await textAfter(files, inA(["# here", "SIZE = 1"]))).toContain("use = LIMIT");
  });

  test("has only one if the inner constant is an alias of the outer", async () => {
    const files = {
      "a.rb": text.replace("LIMIT", "Tag"),
      "shop.rb": 'class Tag; end\nmodule Shop\n  Tag = ::Tag if ENV["A"]\nend\nmodule Mixin\n  Tag = 3\nend\n',
    };
    expect(await outcome(files, inA(["# here", "include Mixin"]))).toBe("made");
  });
});

describe("evaluated code", () => {
  const shop = "LIMIT = 1\nmodule Shop\n  LIMIT = 2\n  ONLY = 3\nend\n";
  const notesFor = async (use, namespace = shop) =>
    (await nested({ "a.rb": `class Shop::Cart\n  def use = ${use}\nend\n`, "shop.rb": namespace })).notes;

  test("may not have a name captured that it spells out", async () => {
    expect(await notesFor('eval("LIMIT")')).toMatch(
      /^evaluated-code: .*string names LIMIT, and would then find Shop::LIMIT/,
    );
    expect(await notesFor('eval("ONLY")')).toMatch(/^evaluated-code: .*names ONLY/);
    expect(await notesFor('eval("::LIMIT + String.size")')).toBe("");
  });

  test("may not have a name put in doubt that it spells out", async () => {
    const text = 'LIMIT = 1\nclass Cart\n  # here\n  def use = eval("LIMIT")\nend\n';
    expect(await edited(text, ["# here", "include ::Widget"])).toMatch(/^evaluated-code/);
  });

  test("that is computed may name anything that works today, and that starts as it does", async () => {
    expect(await notesFor("eval(code)")).toMatch(/^evaluated-code: .*may name LIMIT/);
    expect(await notesFor("binding")).toMatch(/^evaluated-code: .*`binding` may name LIMIT/);
    expect(await notesFor("eval(code)", "module Shop\n  ONLY = 3\nend\n")).toBe("");
    expect(await notesFor('eval("LIM#{rest}")')).toMatch(/^evaluated-code: .*may name LIMIT/);
    expect(await notesFor('eval("SI#{rest}")')).toBe("");
  });

  const wrapped = (use) =>
    `module Shop\n  LIMIT = 2\n  class Cart\n    def use = ${use}\n  end\nend\nmodule Bank; end\n`;

  test("may not leave a scope whose constants it may name", async () => {
    expect(await outcome({ "a.rb": wrapped("eval(code)") }, renaming("Shop::Cart", "Bank::Cart"))).toMatch(
      /^evaluated-code: .*may name LIMIT/,
    );
    expect(await outcome({ "a.rb": wrapped("eval(code)") }, renaming("Shop", "Store"))).toBe("made");
  });

  test("that asks for its nesting may not get another, even of the same depth", async () => {
    const files = { "a.rb": wrapped("Module.nesting") };
    expect(await outcome(files, renaming("Shop::Cart", "Bank::Cart"))).toMatch(/^evaluated-code: .*Module.nesting/);
    expect(await outcome(files, renaming("Shop", "Store"))).toBe("made");
    expect(await notesFor("Module.constants")).toMatch(/^evaluated-code: .*Module.constants/);
  });

  test("may have its string edited on purpose", async () => {
    expect(await edited(`${shop}eval("LIMIT + Shop::ONLY")\n`, ["LIMIT + ", ""])).toBe("made");
  });

  test("may be removed", async () => {
    expect(await edited(`${shop}eval("LIMIT")\n`, ['eval("LIMIT")', "1"])).toBe("made");
    expect(await edited(`${shop}eval("LIMIT")\n`, ['eval("LIMIT")', ""])).toBe("made");
  });
});
