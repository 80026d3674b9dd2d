import { describe, expect, test } from "vitest";
import { openFiles, plan, rename } from "../src/index.js";
import { read, treeFor } from "../src/ruby/parse.js";
import { walk } from "../src/ruby/tree/navigate.js";

// In each template the constants whose names start with Code are Ruby, as Rails, ERB, Haml 6 and Slim 5 compile it.
const TEMPLATES = {
  erb: [
    "<% if Code1 %>\n  Text\n<% elsif %>\n  Text\n<% end %>\n",
    "<% if Code1 %>\n<% elsif %>\n  <%= Code2 %>\n<% end %>\n",
    "<% size = %>\n<%= Code %>\n",
    "<% link(Code1, %>\n<% Code2) %>\n",
    "<% Code1 %>\n<% .find(Code2) %>\n",
    "<% case Code1 %>\n  <%# Text %>\n  <%- when Code2 -%>\nText\n<% end %>\n",
    "<%= form Code1 do |f| %>Text<%= Code2 %><% end %>",
    "<%= form(Code1) { %>Text<% } %><%== yield Code2 -%>\n",
    "<%= Code # Text\n%>",
    "<% # Text %><%= Text %>\n<%= Code %>",
    "<%\n=begin %>\n<%= Text %><%\n=end %>\n<%= Code %>",
    "<%% Text %><%= Code %>",
    // Only Ruby's ERB compiles these so.
    "<%%= link <%= Code %> %>",
    "Text <% case Code1 -%>\n<% when Code2 -%>\n<% end %>",
    "Text <% Code1 # Text %>\nText <%= Code2 %>\n",
  ],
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
    "- # Text,\n- # Text\n= Code",
    "- link Code # what to do\n%p Text",
    "- size ||= begin\n  - Code",
    "- a, b = if Code1\n  - Code2\n- else\n  %p Text",
    "- if Code.end\n  -# Text\n%p Text",
    "- if Code1 then a else b end # Text\n= Code2",
    "- if Code1\n  |\n\n- if Code2\n  %p Text",
    "- begin\n  = Code1\n  - rescue Code2\n\n= Code3",
    "- Code1.each do\n  - Code2\n  - ensure\n%p Text",
    "%p{a: Code1}{Text} #{Code2}",
    "%p{a: /'/, b: Code1} it's #{Code2}",
    "%p{a: ?}, b: Code} Text",
    "%p(a='#{Code1['a']}' b=Code2) Text",
    "#{Code1.tr(/'/, '')} #{Code2}",
    ":ruby\n  a = <<A\n  Text\n  A\n  Code",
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
    "- if Code1\n  p Text\n/ Text\n- else\n  = Code2",
    "- if Code.end\n  p Text",
    "- sizes[0] = case Code1\n- when Code2\n  p Text",
    "- link Code1\n  p Text\n- rescue Code2\n  p Text",
    "a title='#{Code1['a']}' href=Code2 Text",
    'a title="C:\\" href=Code Text',
    "a[href=Code1\nid=Code2] Text\n= Code3",
    "| #{Code1.tr(/'/, '')} #{Code2}",
    "scss:\n  a { width: #{$size}px }\n= Code",
    'coffee:\n  a = "#{Text?.size}"\n= Code',
    "ruby:\n  a = <<A\n  Text\n  A\n  Code",
  ],
};

describe.each(["erb", "haml", "slim"])("in %s", (language) => {
  test.each(TEMPLATES[language])("the references of %j are those in its Ruby", async (template) => {
    const { facts, problem } = await read(template, language, "verify");
    expect(problem).toBeUndefined();
    expect(facts.references.map(({ path }) => path)).toEqual(template.match(/Code\d?/g));
  });
});

test.each([
  "<% if a %>Text<% elsif %>Text<% end %>",
  "<% case a %>\nText\n<% when 1 %>\n<% end %>\n",
  "<%= a # Text %>\n<p>\n",
  "<%= if a %>Text<% end %>",
  "<% a.each do %>\n",
])("%j, which neither Rails nor ERB compiles, is a syntax error", async (template) => {
  expect((await read(template, "erb", "verify")).problem?.code).toBe("syntax-error");
});

test("the tree of an ERB template holds only what is written in its tags", async () => {
  const template = "<p><%= a %></p>\n<% if b %>\n  Text <%= c 1 %>\n<% end %>\n";
  const { facts } = await read(template, "erb", "survey");
  const types = [];
  walk((await treeFor(template, "erb", facts)).root, ({ type }) => types.push(type));
  expect(types.join(" ")).toBe("program identifier if identifier then call identifier argument_list integer");
});

test("no path is written where Haml takes just one word", async () => {
  const project = await openFiles({ "a.rb": 'module Shop; end\nURL = "/"\n', "a.html.haml": "%a(href=URL)\n" });
  const moved = await plan(project, rename, { from: "URL", to: "Shop::URL" });
  expect([moved.changes.length, moved.skipped.map(({ code }) => code)]).toEqual([0, ["invalid-result"]]);
  const renamed = await plan(project, rename, { from: "URL", to: "HOME" });
  expect(renamed.result.file("a.html.haml").text).toBe("%a(href=HOME)\n");
});
