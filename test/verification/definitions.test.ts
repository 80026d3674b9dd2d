import { describe, expect, test } from "vitest";
import { edited, inA, outcome, planChanges, renaming, titlesMade } from "../support/own-transform.js";

describe("a definition", () => {
  test("may not come to define another constant", async () => {
    expect(await edited("class Fee; end\n", ["Fee", "Levy"])).toMatch(
      /^definition-changed: .* of Fee would define Levy/,
    );
    expect(await edited("module Fee; end\n", ["Fee", "Levy"])).toMatch(/^definition-changed/);
    expect(await edited("FEE = 1\n", ["FEE", "LEVY"])).toMatch(/^definition-changed/);
    expect(await edited("A, B = 1, 2\n", ["B", "C"])).toMatch(/^definition-changed: .* of B /);
    expect(await edited("A, B = 1, 2\n", ["1", "3"])).toBe("made");
  });

  test("may not be wrapped in another namespace", async () => {
    const wrap = [
      ["", "module Shop\n"],
      ["# last", "end"],
    ];
    expect(await edited("class Fee; end\n# last\n", ...wrap)).toMatch(/^definition-changed: .*would define Shop::Fee/);
  });

  test("may not be captured from another file", async () => {
    const files = {
      "a.rb": "module Bank; end\nmodule Post; end\nOwner = Bank\n",
      "b.rb": "class Owner::Fee; end\n",
    };
    expect(await outcome(files, inA(["= Bank", "= Post"]))).toMatch(/^definition-changed: .*would define Post::Fee/);
  });

  test("may not turn into a comment", async () => {
    for (const keyword of ["class", "module"])
      expect(await edited(`p 1; ${keyword} Fee; end\n`, ["p 1;", "#"])).toMatch(/^verification-failed/);
    expect(await edited("p 1; FEE = 1\n", ["p 1;", "#"])).toMatch(/^definition-lost/);
  });

  test("may not say module of a class, unless another did before", async () => {
    const wrapper = "module Shop\n  LIMIT = 1\nend\n";
    const files = { "a.rb": "# first\n", "shop.rb": "class Shop; end\n" };
    expect(await outcome(files, inA(["# first\n", wrapper]))).toMatch(/^kind-conflict: .*Shop would be a class in one/);
    expect(await outcome({ ...files, "odd.rb": "module Shop; end\n" }, inA(["# first\n", wrapper]))).toBe("made");
  });

  test("may not leave the scope whose local variable it reads", async () => {
    const text = "module Shop\n  size = 1\n  LIMIT = size\nend\nmodule Shop\n  # here\nend\n";
    const start = text.indexOf("  LIMIT");
    const carriedTo = (path, offset) => ({
      transfers: [{ path: "a.rb", start, end: text.indexOf("end"), to: { path, offset } }],
    });
    const files = { "a.rb": text, "b.rb": "module Shop\n  # here\nend\n" };
    expect(await outcome(files, carriedTo("a.rb", text.indexOf("  # here")))).toMatch(
      /^reads-context: .*value of Shop::LIMIT/,
    );
    expect(await outcome(files, carriedTo("b.rb", "module Shop\n".length))).toMatch(/^reads-context/);
    expect(await edited("size = 1\nLIMIT = size\n", ["size = 1", "size = 2"])).toBe("made");
    expect(await outcome(files, inA(["size = 1", "size = 2"]))).toBe("made");
  });

  test("may not be added in a namespace that nothing defines, unless that was so before", async () => {
    const added = ["# here", "class Bank::Fee; end"];
    expect(await edited("# here\n", added)).toMatch(/^definition-lost: .*nothing would define Bank/);
    expect(await edited("class Bank::Till; end\n# here\n", added)).toBe("made");
    expect(await edited("module Bank; end\n# here\n", added)).toBe("made");
  });

  test("may go if it only reopens one of Ruby's classes, but not while a string is constantized to it", async () => {
    const reopening = "class String; end\n";
    expect(await edited(`${reopening}p String\n`, [reopening, ""])).toBe("made");
    expect(await edited('class Fee; end\n"Fee".constantize\n', ["class Fee; end\n", ""])).toMatch(/^definition-lost/);
  });
});

describe("a literal", () => {
  const shifted = (text) =>
    outcome({ "a.rb": text }, { shifts: [{ path: "a.rb", start: 0, end: text.length, levels: 1 }] });

  test("may not change by an edit outside it", async () => {
    expect(await edited("p <<-A\n  a\nA\n", ["-", "~"])).toMatch(/^literal-changed/);
    expect(await edited("p <<A\n  a\nA\n", ["A\n  a", "~A\n  a"])).toBe("made");
    expect(await edited("p <<A\n\\n\nA\n", ["A", "'A'"])).toMatch(/^literal-changed/);
    expect(await edited("p %q(a\n\\n)\n", ["q", "Q"])).toMatch(/^literal-changed/);
  });

  test("may not change when it is carried to another file, below another opener", async () => {
    const files = { "a.rb": "p <<A\n\\n\nA\n", "b.rb": "p 1\n" };
    const carried = (before) => ({
      transfers: [
        { path: "a.rb", start: "p <<A".length, end: files["a.rb"].length, to: { path: "b.rb", offset: 0 }, before },
      ],
      ...inA(["p <<A", ""]),
    });
    expect(await outcome(files, carried("p <<'A'"))).toMatch(/^literal-changed/);
    expect(await outcome(files, carried("p <<A"))).toBe("made");
  });

  test("may not turn into code", async () => {
    expect(await edited("p %(\n1\n)\n", ["%", ""])).toMatch(/^literal-changed/);
  });

  test("may be edited on purpose, and keeps its value when its lines are shifted", async () => {
    expect(await edited('p "one\ntwo"\n', ["two", "three"])).toBe("made");
    expect(await edited("p <<~A\n  one\nA\np <<~B\n  two\nB\n", ["one", "#1"])).toBe("made");
    expect(await shifted("p <<~A\n  one\n    two\nA\np 'three\nfour'\n")).toBe("made");
  });

  test("is still checked when another in its file is edited", async () => {
    expect(await edited("p 'one\ntwo'\np <<-A\n  a\nA\n", ["two", "three"], ["-", "~"])).toMatch(/^literal-changed/);
  });
});

describe("a magic comment", () => {
  const frozen = "# frozen_string_literal: true\n";

  test("may not be pushed below code, but may be removed or follow another comment", async () => {
    expect(await edited(`${frozen}p 1\n`, ["", "p 0\n"])).toMatch(/^literal-changed: .*magic comment/);
    expect(await edited(`${frozen}p 1\n`, ["", "# Prints.\n"])).toBe("made");
    expect(await edited(`${frozen}p 1\n`, [frozen, ""])).toBe("made");
  });

  test("that names the encoding may not leave the first line, though another stays in force", async () => {
    expect(await edited(`# encoding: utf-8\n${frozen}p 1\n`, ["", "# Prints.\n"])).toMatch(/^literal-changed/);
  });
});

describe("of several changes, only the one at fault is skipped", () => {
  const lines = ["one", "two", "three", "four", "five"];
  const files = { "a.rb": lines.map((line) => `p :${line}\n`).join("") };
  const changes = (...broken) =>
    lines.map((line) => ({ title: line, ...inA([`:${line}`, broken.includes(line) ? ")" : "1"]) }));

  test("when it breaks the syntax", async () => {
    for (const broken of [["one"], ["three"], ["five"], ["two", "four"]])
      expect(await titlesMade(files, ...changes(...broken))).toEqual(lines.filter((line) => !broken.includes(line)));
    expect((await planChanges(files, ...changes("three"))).skipped).toMatchObject([
      { code: "invalid-result", path: "a.rb", line: 3 },
    ]);
  });

  test("when two break the syntax only together", async () => {
    const both = [
      { title: "first", ...inA(["a)", "c)"]) },
      { title: "second", ...inA(["b)", "c)"]) },
    ];
    expect(await titlesMade({ "a.rb": "def m((a), (b)); end\n" }, ...both)).toEqual(["first"]);
  });

  test("when its new file is not Ruby", async () => {
    const adds = { title: "adds", newFiles: [{ path: "b.rb", text: "class\n" }] };
    expect(await titlesMade(files, changes()[0], adds)).toEqual(["one"]);
  });

  test("when it changes a definition", async () => {
    const classes = { "a.rb": "class Fee; end\nclass Tax; end\n", "b.rb": "class Tip; end\n" };
    const wrong = { title: "wrong", ...inA(["Tax", "Toll"]) };
    expect(await titlesMade(classes, renaming("Tip", "Gift"), wrong)).toEqual(["Rename Tip"]);
  });

  test("when its edit overlaps one that its rename needs", async () => {
    const classes = { "a.rb": "class Fee; end\n", "b.rb": "class Tip; end\n" };
    const wrong = { ...renaming("Fee", "Levy"), ...inA(["Fee;", "Fee < Object;"]) };
    const { changes, skipped } = await planChanges(classes, renaming("Tip", "Gift"), wrong);
    expect([changes, skipped]).toMatchObject([[{ title: "Rename Tip" }], [{ code: "overlapping-edits" }]]);
  });

  test("when it takes a name that other code reaches", async () => {
    const project = { "a.rb": "class Fee; end\n", "b.rb": "class Tax; end\n", "c.rb": "def money = Money.new\n" };
    expect(await titlesMade(project, renaming("Fee", "Levy"), renaming("Tax", "Money"))).toEqual(["Rename Fee"]);
  });
});
