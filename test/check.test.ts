import { createRequire } from "node:module";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { describe, expect, test } from "vitest";
import { check, explain, extendSelf, openFiles, plan, pluralize } from "../src/index.js";
import { folderWith, read, renest, REPOSITORY, snapshot, writeFiles } from "./support/files.js";

const RAILS = snapshot(`${REPOSITORY}fixtures/rails-app`);
const bugsIn = async (files) =>
  check(await openFiles(files)).findings.flatMap(({ severity, code, path, line }) =>
    severity === "bug" ? `${code} ${path}:${line}` : [],
  );

test.each([
  ["two superclasses", { "a.rb": "class A < Array; end\n", "b.rb": "class A < Hash; end\n" }, "kind-conflict b.rb:1"],
  [
    "controllers that say module for a model",
    { ...RAILS, "app/controllers/staff/a_controller.rb": "module Staff\n  class AController; end\nend\n" },
    "kind-conflict app/controllers/staff/a_controller.rb:1",
  ],
  ["a namespace that is nowhere", { "a.rb": "module A::B::C; end\n" }, "undefined-namespace a.rb:1"],
  [
    "an inherited constant in class << self",
    { "a.rb": "class A; N = 1; end\nclass B < A\n  class << self\n    def n = N\n  end\nend\n" },
    "unreachable-constant a.rb:4",
  ],
  [
    "a hidden superclass",
    { "a.rb": "module A; class Base; end; end\nclass A::B < Base; end\n" },
    "unreachable-constant a.rb:2",
  ],
  [
    "a file in the wrong folder",
    { ...RAILS, "app/models/shop/cart.rb": "class Cart; end\n" },
    "path-mismatch app/models/shop/cart.rb:1",
  ],
  [
    "a model named like the app",
    { ...RAILS, "app/models/depot.rb": "class Depot < ApplicationRecord; end\n" },
    "name-clash app/models/depot.rb:1",
  ],
  [
    "a class named like one of Ruby's",
    { ...RAILS, "app/services/monitor.rb": "class Monitor; end\n" },
    "name-clash app/services/monitor.rb:1",
  ],
  [
    "a namespace named like one of Ruby's classes",
    { ...RAILS, "app/services/file/reader.rb": "module File\n  class Reader; end\nend\n" },
    "name-clash app/services/file/reader.rb:1",
  ],
  ["a class in Class.new", { "a.rb": "A = Class.new do\n  module B; end\nend\n" }, "class-in-block a.rb:2"],
])("finds %s", async (_, files, finding) => {
  expect(await bugsIn(files)).toContain(finding);
});

test.each([
  ["alternatives under a condition", { "a.rb": "if RUBY_ENGINE\n  class A; end\nelse\n  module A; end\nend\n" }],
  [
    "a script with a class of its own",
    { "a.rb": "class A < Array; end\n", "extra/b.rb": "#!/usr/bin/env ruby\nclass A < Hash; end\n" },
  ],
  ["two test files", { "test/a.rb": "class A; end\n", "test/b.rb": "module A; end\n" }],
  ["one superclass in two spellings", { "a.rb": "class A < Array; end\nclass A < ::Array; end\nclass A; end\n" }],
  [
    "a gem's namespace",
    { Gemfile: 'gem "devise"\n', "a.rb": 'require "test/unit"\nclass Devise::A; end\nclass Test::Unit::B; end\n' },
  ],
  ["a directory's namespace", { ...RAILS, "app/models/api/v1/a.rb": "class Api::V1::A; end\n" }],
  [
    "a constant that is tested for, or a gem's",
    { "a.rb": 'require "money"\nmodule A; N = 1; class Money; end; end\nclass A::B\n  p defined?(N), Money\nend\n' },
  ],
  [
    "a constant that an unseen ancestor may have",
    { "a.rb": "module A; N = 1; end\nclass A::B < Unseen\n  p N\nend\n" },
  ],
  [
    "generators beside an autoloaded lib",
    {
      ...RAILS,
      "config/initializers/a.rb": 'Rails.application.config.autoload_paths << Rails.root.join("lib")\n',
      "lib/generators/a/a_generator.rb": "class AGenerator; end\n",
    },
  ],
  [
    "additions to Ruby and Rails",
    {
      ...RAILS,
      "config/initializers/a.rb": "class String; end\nmodule ActiveRecord; end\n",
      "app/models/vector.rb": "class Vector < ApplicationRecord; end\n",
    },
  ],
  ["a class in an ordinary block", { "a.rb": "describe do\n  class A; end\nend\n" }],
])("does not take %s for a bug", async (_, files) => {
  expect(await bugsIn(files)).toEqual([]);
});

test("neither `class self::A` nor the app's own module is taken for a risk", async () => {
  const files = {
    ...RAILS,
    "a.rb": "A = Module.new do\n  class self::B; end\nend\n",
    "app/models/depot.rb": "class Depot < ApplicationRecord; end\n",
  };
  expect(check(await openFiles(files)).findings.filter(({ severity }) => severity === "risk")).toEqual([]);
});

test("a comment silences a finding, and the transforms honour it", async () => {
  const project = await openFiles({
    "a.rb":
      "module A\n  extend self # renest:ignore extend-self\nend\n# renest:ignore\nclass A::B; end\nclass A::C; end # renest:ignore extend-self\n",
    "staff.rb": "# renest:ignore model-namespace\nclass Staff < ApplicationRecord; end\n",
    "staff/pay.rb": "class Staff\n  class Pay; end\nend\n",
  });
  expect(check(project).findings.map(({ subject }) => subject)).toEqual(["A::C"]);
  expect([...(await plan(project, extendSelf)).changes, ...(await plan(project, pluralize)).changes]).toEqual([]);
});

describe("the report", () => {
  const FILES = { Gemfile: "", "a, b.rb": "module A; end\nclass A::B; end\n", "z.rb": "class A; end\n" };

  test("puts bugs first, with the source line, the remedy and a summary by code", () => {
    const { status, stdout, stderr } = renest(folderWith(FILES), ["check"]);
    expect(stdout).toMatch(
      /^z\.rb:1:1: likely bug \[kind-conflict\]\n {2}1 \| class A; end\n[^]*risk \[compact-definition\][^]*renest nest 'a, b\.rb'/,
    );
    expect(stderr).toMatch(
      /1 {2}kind-conflict +likely bug\n +1 {2}compact-definition +risk\n\n1 likely bug and 1 risk\./,
    );
    expect(status).toBe(1);
  });

  test("is valid SARIF", () => {
    const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
    const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
    const log = JSON.parse(renest(folderWith({ ...FILES, "broken.rb": "def" }), ["check", "--format", "sarif"]).stdout);
    expect(validate(log), JSON.stringify(validate.errors)).toBe(true);
    expect(log.runs[0].results.map(({ ruleId, level }) => [ruleId, level])).toEqual([
      ["kind-conflict", "error"],
      ["compact-definition", "warning"],
    ]);
  });

  test("gives GitHub its commands", () => {
    const { stdout } = renest(folderWith(FILES), ["check", "--format", "github", "--only", "compact-definition"]);
    expect(stdout).toMatch(/^::warning file=a%2C b\.rb,line=2,col=1,title=compact-definition::A::B .*\n$/);
  });

  test("leaves out what the baseline holds, wherever its lines go", () => {
    const root = folderWith(FILES);
    const subjects = (...args) =>
      JSON.parse(renest(root, ["check", "--format", "json", ...args]).stdout).findings.map(({ subject }) => subject);
    expect(renest(root, ["check", "--write-baseline"]).status).toBe(0);
    expect(JSON.parse(read(root, ".renest-baseline.json"))).toEqual({
      version: 1,
      findings: [
        { path: "a, b.rb", code: "compact-definition", subject: "A::B" },
        { path: "z.rb", code: "kind-conflict", subject: "A" },
      ],
    });
    writeFiles(root, { "a, b.rb": `\n\n${FILES["a, b.rb"]}class A::C; end\n` });
    expect([subjects(), subjects("--no-baseline")]).toEqual([["A::C"], ["A", "A::B", "A::C"]]);
    renest(root, ["check", "a, b.rb", "--write-baseline"]);
    expect(renest(root, ["check"]).status).toBe(0);
    writeFiles(root, { ".renest-baseline.json": '{ "version": 2 }' });
    expect(renest(root, ["check"])).toMatchObject({ status: 2, stderr: expect.stringContaining("Upgrade renest") });
  });
});

describe("explain", () => {
  const FILES = {
    Gemfile: "",
    "a.rb": "module Shop; N = 1; end\nclass Job; N = 2; end\nN = 3\nclass Shop::Sweep < Job\n  p N, ::N\nend\n",
  };

  test("gives the nesting, the search, the answer, and the answer if nested", () => {
    expect(renest(folderWith(FILES), ["explain", "a.rb:5:5"]).stdout).toBe(
      [
        "N at a.rb:5:5",
        "  nesting     Shop::Sweep",
        "  searches    1. Shop::Sweep (lexical scope)",
        "              2. Job (ancestor)",
        "  finds       Job::N (a.rb:2)",
        "  if nested   Shop::N (a.rb:1)\n",
      ].join("\n"),
    );
  });

  test("says what a leading :: keeps away", async () => {
    expect(explain(await openFiles(FILES), "a.rb", 5)[1]).toMatchObject({
      found: { name: "N" },
      ifBare: { reference: "N", name: "Job::N" },
    });
  });
});
