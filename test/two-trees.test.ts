import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { branchesOf } from "../src/ruby/facts/guards.js";
import { prismTree, read, treeFor, treeSitterTree } from "../src/ruby/parse.js";
import { walk } from "../src/ruby/tree/navigate.js";
import { REPOSITORY, snapshot } from "./support/files.js";

const GRAMMAR = JSON.parse(
  readFileSync(createRequire(import.meta.url).resolve("tree-sitter-ruby/src/node-types.json"), "utf8"),
).filter(({ named, subtypes }) => named && !subtypes);

const NEVER_A_NODE = {
  comment: "Comments are listed on the tree.",
  uninterpreted: "What follows __END__ is left out.",
};

/** Each key lists the node types that its Ruby is there to show. */
const SAMPLES = {
  "program empty_statement parenthesized_statements": "\n# note\n=begin\n=end\n(); (a; b);; (;)\n__END__\ntext\n",
  "begin_block end_block": "BEGIN { a; b }\nEND { }",
  "alias undef operator setter": 'alias $a $b; alias + -; alias :a :"b"; alias a= B; undef a?, :b, []',
  "class superclass module singleton_class body_statement":
    "class A < B; end; class ::A::B\n a # note\n # note\nend; module A b end; class << a; b; ensure; end",
  "method singleton_method": "def a=(b) end; def +(a) a end; def (a).b; end; def A.b() = 1; def a\n (1)\nend",
  "method_parameters optional_parameter splat_parameter keyword_parameter hash_splat_parameter block_parameter":
    "def a(b, c = 1, *d, e:, f: 1, **g, &h) end; def a(*, **, &) b(*, **, &) end; def a b, c = 1\nend",
  "forward_parameter forward_argument hash_splat_nil": "def a(...) b(...) end; def a(**nil) end",
  "block block_body do_block block_parameters destructured_parameter":
    "a { |b, (c, *d); e| f }; a { || }; a do |b,| c end; a { it }; a { _1 }; a[1] { }",
  "lambda lambda_parameters": "-> {}; ->(a) { b }; -> a, b do c end; ->() {}",
  "call argument_list identifier": "a; a?; A!(); a&.b; a::B(); a.(); a.+(1); a b, 1; a (1); a.b c do d end.e",
  "splat_argument hash_splat_argument block_argument": "a(*b, **c, &:d)",
  super: "super; super(); super 1, &b; super { }; super(1) do end",
  "yield return": "def a; yield; yield(); yield 1; yield(1, 2); return; return 1, 2; return(1); return (1); end",
  "break next redo retry": "a { next 1 }; a { break(1) }; a { redo }; begin; rescue; retry; end",
  "if elsif else then unless": "if a then b elsif c\n d # note\nelse; e end; if a\nend; unless a; b else c end",
  conditional: "a ? b ? c : d : (e)",
  "if_modifier unless_modifier while_modifier until_modifier": "a if b; a unless b; begin a end while b; a until b",
  "while until do for in": "while a do b end; until a\nend; for a, b in c\n d\nend; for *a in b do end",
  "case when pattern": "case a when 1, *b then c when 2; else d end; case\nwhen a\nend",
  "begin rescue exceptions exception_variable ensure rescue_modifier":
    "begin a; rescue A, *B => e then b; rescue => a.b\nelse c; ensure d; end; a = b rescue c",
  "case_match in_clause if_guard unless_guard": "case a\nin 1 if b then c\nin 2 unless b\n c\nin 3\nelse\nend",
  "match_pattern test_pattern": "a => {b:}; a in B",
  "array_pattern find_pattern": "a in [b, *c]; a in [b,]; a in A(1); a in A, B; a in A[*, 1, *b]; a in A()",
  "hash_pattern keyword_pattern": 'a in {b:, "c": 1, **d}; a in A(b: 1, **nil)',
  "alternative_pattern parenthesized_pattern as_pattern": "a in (1 | 2) | 3.. | ::A => b",
  "variable_reference_pattern expression_reference_pattern": "b = 1; a in ^b | ^@c | ^(1 + 2)",
  "file line encoding": "a in __FILE__ | __LINE__ | __ENCODING__; [__FILE__, __LINE__, __ENCODING__]",
  "assignment right_assignment_list": "a = 1, *b; a = *b; a.b = 1; a[1] = 2; A::B = 1",
  "left_assignment_list destructured_left_assignment rest_assignment":
    "a, = b; (a, b) = c; a, (b, *c) = d; *, a.b, c[1], D::E = f",
  "operator_assignment element_reference": "a += 1; a.b ||= 1; a[1, 2,] &&= 3; a[] += 1; a[b: 1]",
  "binary unary": "a + b and not c; defined?(a); defined? a; not(a); !a; -2 ** 2; /(?<a>.)/ =~ b",
  range: "1..2; (1..); (...2); a if (b)..(c)",
  "constant scope_resolution": "A; ::A; a::B",
  "instance_variable class_variable global_variable self nil true false": "@a; @@a; $a; $1; self; nil; true; false",
  "integer float rational complex": "0x1e; -1; 1e3; +1.5; 1r; 1i; 1.5ri",
  "string string_content escape_sequence interpolation": String.raw`"a\n#{b}#@c\u{1}\x1"; 'a\n'; %q(a); ""; "#{}"`,
  "chained_string character": '"a" "#{b}"; ?a',
  "subshell regex": "`a#{b}`; /a\\/#{b}/ix; //; %r{a}",
  "simple_symbol delimited_symbol": ':a; :"a\\n#{b}"; %s(a)',
  "string_array bare_string symbol_array bare_symbol": "%w(a b\\ c); %W(a#{b} c\\n); %i(a b); %I(a#{b}); %w()",
  "heredoc_beginning heredoc_body heredoc_content heredoc_end":
    "if a(<<A, <<~'B')\nx\\n#{y}\nA\n  z\\n\n  B\n b\nend\n<<A\nA\n",
  "array hash pair hash_key_symbol": '[1, a: 2]; { a: 1, "b": 2, c:, 1 => 2, **d }',
};

function outline({ root, comments }) {
  const lines = comments.map(({ start, end }) => `comment ${start}-${end}`);
  walk(root, ({ type, field, start, end }, { length }) =>
    lines.push(`${"  ".repeat(length)}${field}:${type} ${start}-${end}`),
  );
  return lines.join("\n");
}

test("each node type of the grammar has a sample, or a reason to have none", () => {
  const covered = [...Object.keys(SAMPLES).flatMap((types) => types.split(" ")), ...Object.keys(NEVER_A_NODE)];
  expect(covered.sort()).toEqual(GRAMMAR.map(({ type }) => type).sort());
});

test.each(Object.entries(SAMPLES))("both trees agree on %s", async (types, text) => {
  const expected = outline(await treeSitterTree(text, "ruby"));
  for (const type of types.split(" ")) expect(expected).toContain(`:${type} `);
  expect(outline(prismTree(text, "ruby"))).toBe(expected);
});

test("the samples show each field of the grammar that holds a node", () => {
  const seen = new Set();
  for (const text of Object.values(SAMPLES))
    walk(prismTree(text, "ruby").root, ({ field }, parents) => seen.add(`${parents.at(-1)?.type}.${field}`));
  const fields = GRAMMAR.flatMap(({ type, fields = {} }) =>
    Object.keys(fields).flatMap((name) => (name === "operator" ? [] : `${type}.${name}`)),
  );
  expect(fields.filter((name) => !seen.has(name))).toEqual([]);
});

test("both trees agree on the fixtures, templates included", async () => {
  let compared = 0;
  for (const [path, text] of Object.entries(snapshot(join(REPOSITORY, "fixtures")))) {
    const language = /\.(rb|erb|haml|slim)$/.exec(path)?.[1].replace(/^rb/, "ruby");
    const [expected, tree] = language ? [await treeSitterTree(text, language), prismTree(text, language)] : [];
    if (!expected || !tree) continue;
    expect(outline(tree), path).toBe(outline(expected));
    compared++;
  }
  expect(compared).toBeGreaterThan(300);
});

test("a transform finds the branches of a choice in a file that tree-sitter misreads", async () => {
  const text = "a ? A : B\nif a then C elsif b then D else E end\n<<~OUTER\n  #{<<~INNER}\n  INNER\nOUTER\n";
  expect(await treeSitterTree(text, "ruby")).toBeUndefined();
  const { root } = await treeFor(text, "ruby", (await read(text, "ruby", "survey")).facts);
  expect(root.children.map(({ type }) => type)).toEqual(["conditional", "if", "heredoc_beginning"]);
  const branches = root.children.slice(0, 2).flatMap(branchesOf);
  expect(branches.map(({ start }) => text[start]).join("")).toBe("ABCDE");
});
