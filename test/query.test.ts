import { describe, expect, test } from "vitest";
import { openFiles, Query, textOf } from "../src/index.js";

const queryOf = async (text, path = "main.rb") => Query.of(await openFiles({ [path]: text }));

describe("calls", () => {
  test("are found by name, with their receiver and arguments, and not in comments or strings", async () => {
    const query = await queryOf('# export :a\n"export :b"\nexport :c\nReport.export("d", as: :csv)\nexports :e\n');
    expect(
      query.calls("export").map((call) => [call.receiver?.path, textOf(call.args[0]), textOf(call.option("as"))]),
    ).toEqual([
      [undefined, "c", undefined],
      ["Report", "d", "csv"],
    ]);
  });

  test("are found in a template, at their place in its text", async () => {
    const text = "<p>export :no</p>\n<%= export :yes %>\n";
    const query = await queryOf(text, "show.html.erb");
    expect(query.calls("export").map(({ place }) => place)).toEqual([
      { path: "show.html.erb", offset: text.indexOf("export :yes") },
    ]);
  });

  test("know the calls whose blocks hold them, but not those that take them as arguments", async () => {
    const [call] = (await queryOf("outer { middle do wrap(inner(1)) end }")).calls("inner");
    expect(call.around.map(({ name }) => name)).toEqual(["middle", "outer"]);
  });

  test("are none in a file that cannot be read", async () => {
    expect((await queryOf("<<<<<<< ours\nexport :a\n=======\nexport :b\n>>>>>>> theirs\n")).calls("export")).toEqual(
      [],
    );
  });
});

// Each case gives what Active Support passes to the method.
test.each([
  ["its own, before the block's", "with_options(as: :a) { export :x, as: :b }", "b"],
  ["a block without a parameter", "with_options(as: :a) { export :x }", "a"],
  ["the block's parameter", "with_options(as: :a) { |o| o.export :x }", "a"],
  ["a numbered parameter", "with_options(as: :a) { _1.export :x }", "a"],
  ["the innermost of two blocks", "with_options(as: :a) { with_options(as: :b) { export :x } }", "b"],
  ["the outer of two blocks", "with_options(as: :a) { |o| o.with_options(by: :b) { |i| i.export :x } }", "a"],
  ["nothing if the parameter is not used", "with_options(as: :a) { |o| export :x }", undefined],
  ["nothing for another receiver", "with_options(as: :a) { Report.export :x }", undefined],
  ["nothing from another method's block", "scope(as: :a) { export :x }", undefined],
])("an option: %s", async (_, code, expected) => {
  const [call] = (await queryOf(code)).calls("export");
  expect(textOf(call.option("as"))).toBe(expected);
});

test.each([
  ['find("it")', { into: "argument", call: { name: "find" } }],
  ['find(ok ? ["it"] : nil)', { into: "argument", call: { name: "find" } }],
  ['"it".constantize', { into: "receiver", call: { name: "constantize" } }],
  ["where(type: %w[it])", { into: "option", key: "type", next: { into: "argument", call: { name: "where" } } }],
  ['tag(data: { role: "it" })', { into: "option", key: "role", next: { into: "option", key: "data" } }],
  ['map("it" => 1)', { into: "key", next: { into: "argument" } }],
  ['kind == "it"', { into: "operator", expression: { start: 0, end: 12 } }],
  ['case kind\nwhen "it" then 1\nend', { into: "when", subject: { start: 5, end: 9 } }],
  ['KIND = "it"', { into: "assignment", target: { kind: "constant", path: "KIND" } }],
  ['find("it" ? 1 : 2)', { into: "other" }],
])("the literal in %j flows where it should", async (code, flow) => {
  const literals = (await queryOf(code)).literals(() => true);
  expect(literals.find(({ value }) => value.text === "it").flow).toMatchObject(flow);
});

test("a string with interpolation gives the text before it", async () => {
  const [literal] = (await queryOf('render partial: "staff/#{page}"')).literals(() => true);
  expect(literal).toMatchObject({
    value: { text: "staff/" },
    isPrefix: true,
    key: "partial",
    call: { name: "render" },
  });
});
