import { describe, expect, test } from "vitest";
import { openFiles, plan, rename } from "../src/index.js";
import { read } from "../src/ruby/parse.js";

// In each template the constants whose names start with Code are Ruby, as Haml 6.1 and Slim 4.1 compile it.
const TEMPLATES = {
  haml: [
    "%p \\\\#{Code} \\#{Text}",
    "\\#{Code}",
    "= ?,\n%p Text\n= Code",
    "= link Code1,\n\n  Code2\n%p Text",
    "%p= link Code1, |\n\n  Code2 |\n%p Text",
    ":erb\n  Text <%= Code1 %>\n%p= Code2",
    "%p{a: Code1, # it's\n  b: Code2}",
    "%p Text\r= Code",
    "%p{a: /'/, b: Code}",
    '%a(href=Code1 title="Text #{Code2}")',
  ],
  slim: [
    "| #{{Code1}} \\#{Text} #{Code2}",
    "*Code Text",
    "#id.wide*Code Text",
    "a(href=Code1 *Code2) Text",
    "Статья года=Code Text",
    "a class=:wide,Code Text",
    "a href=1+\\\n  Code Text",
    "a href=link(Code1,\n  Code2) Text",
    'a title="Text\n  #{Code1}" href=Code2',
    "ruby: size = Code\np Text",
    "p: javascript type=Code1:\n  Text(#{Code2})",
  ],
};

describe.each(["haml", "slim"])("in %s", (language) => {
  test.each(TEMPLATES[language])("the references of %j are those in its Ruby", async (template) => {
    const { facts, problem } = await read(template, language, "verify");
    expect(problem).toBeUndefined();
    expect(facts.references.map(({ path }) => path)).toEqual(template.match(/Code\d?/g));
  });
});

test("no path is written where Haml takes just one word", async () => {
  const project = await openFiles({ "a.rb": 'module Shop; end\nURL = "/"\n', "a.html.haml": "%a(href=URL)\n" });
  const moved = await plan(project, rename, { from: "URL", to: "Shop::URL" });
  expect([moved.changes.length, moved.skipped.map(({ code }) => code)]).toEqual([0, ["invalid-result"]]);
  const renamed = await plan(project, rename, { from: "URL", to: "HOME" });
  expect(renamed.result.file("a.html.haml").text).toBe("%a(href=HOME)\n");
});
