import { describe, expect, test } from "vitest";
import { openFiles, openProject, plan, rename } from "../src/index.js";
import { folderWith } from "./support/files.js";
import { APP, FEE, inFee, inItem, ITEM, outcome } from "./support/name-reads.js";

const CONTROLLER = { from: "ItemsController", to: "Stock::ItemsController" };

describe("which classes reach a read", () => {
  const KEY = "show(self.class.name)";
  test.each([
    ["its own instance method", inFee(`def key = ${KEY}`), "act"],
    ["its own class method", inFee("def self.key = show(name)"), "act"],
    ["its singleton class", inFee("class << self\n def key = show(to_s)\n end"), "act"],
    ["its body", inFee("show name.underscore"), "act"],
    ["an interpolation of the class", inFee('def key = show("#{self.class}")'), "act"],
    ["a superclass", `class Base\n def key = ${KEY}\nend\nclass Fee < Base; end`, "act"],
    ["a mixin", `module Keyed\n def key = ${KEY}\nend\n${inFee("include Keyed")}`, "act"],
    ["a module that extends it", `module Keyed\n def key = show(name)\nend\n${inFee("extend Keyed")}`, "act"],
    [
      "an included block",
      `module Keyed\n extend ActiveSupport::Concern\n included do\n show name\n end\nend\n${inFee("include Keyed")}`,
      "act",
    ],
    [
      "class_methods",
      `module Keyed\n extend ActiveSupport::Concern\n class_methods do\n def key = show(name)\n end\nend\n${inFee("include Keyed")}`,
      "act",
    ],
    [
      "a hook's argument",
      `module Keyed\n def self.included(base) = show(base.name)\nend\n${inFee("include Keyed")}`,
      "act",
    ],
    [
      "a macro that it calls",
      "class Base\n def self.keyed = show(name)\nend\nclass Fee < Base\n keyed\nend\nclass Tax < Base; end",
      "act",
    ],
    [
      "a prepended module's method that it defines too",
      `module Keyed\n def key = ${KEY}\nend\n${inFee("prepend Keyed\n def key = 1")}`,
      "act",
    ],
    ["a constant", "show Fee.name", "act"],
    ["a local", "kind = Fee\nshow kind.name", "act"],
    ["an instance variable", "class Till\n def open = @fee = Fee.new\n def key = show(@fee.class.name)\nend", "act"],
    ["a list of classes", "show [Fee, Tax].map(&:name)", "act"],
    ["a hash of classes", "KINDS = { fee: Fee }\nshow KINDS.fetch(:fee).name", "act"],
    ["a list that is joined", 'show [Fee, 1].join("-")', "act"],
    ["format", 'show format("%s-1", Fee)', "act"],
    [
      "a superclass's method that it overrides",
      "class Base\n def self.key = show(name)\nend\nclass Fee < Base\n def self.key = 1\nend",
      "",
    ],
    [
      "a superclass's method that it extends",
      "class Base\n def self.key = show(name)\nend\nclass Fee < Base\n def self.key = super + 1\nend",
      "act",
    ],
    ["the descendants of a record", "show node.descendants.map(&:name)", ""],
    ["an unknown object", "def key(thing) = show(thing.class.name)", "maybe"],
    ["an unknown class", "def key(klass) = show(klass.name)", "maybe"],
    ["a parameter whose name is treated as a class's", "def key(kind) = show(kind.name.demodulize)", "maybe"],
    ["another class", `class Tax\n def key = ${KEY}\nend`, ""],
    ["a mixin of another class", `module Keyed\n def key = ${KEY}\nend\nclass Tax\n include Keyed\nend`, ""],
    [
      "a macro that only another class calls",
      "class Base\n def self.keyed = show(name)\nend\nclass Fee < Base; end\nclass Tax < Base\n keyed\nend",
      "",
    ],
    ["an instance's own name", inFee("def key = show(name)"), ""],
    ["a parameter called name", inFee("def self.key(name) = show(name)"), ""],
    ["a destructured local called name", inFee("def self.key\n name, rest = parts\n show(name)\n end"), ""],
    ["a Struct's member", inFee("class << self\n Row = Struct.new(:name) do\n def key = show(name)\n end\n end"), ""],
    ["a value inside it", inFee('RATE = rates[:fee]\n def key = show("#{RATE}#{self.class::RATE}")'), ""],
  ])("%s", async (_, code, levels) => {
    expect((await outcome(code)).levels).toBe(levels);
  });

  test.each([
    ["a finder", "show Item.find(1).class.name.downcase", "act"],
    ["a relation", "Item.where(id: 1).each { |each| show each.class.name.downcase }", "act"],
    ["an association", "show Staff.first.items.first.class.name.downcase", "act"],
    ["another model's finder", "show Staff.find(1).class.name", ""],
  ])("%s", async (_, code, levels) => {
    expect((await outcome(code, ITEM)).levels).toBe(levels);
  });
});

describe("a read in a branch of a superclass", () => {
  const inBase = (code) => `class Base
  class << self
    attr_accessor :owner
    def owned_by(name) = @owner = name
  end
  def owned? = self.class.owner.present?
  def taxed? = false
  def key
    ${code.replace("READ", "show(self.class.name)")}
  end
end`;
  test.each([
    ["READ if owned?", "", "maybe"],
    ["READ if owned?", "owned_by :shop", "act"],
    ["READ if owned?", "self.owner = :shop", "act"],
    ["READ unless owned?", "", "act"],
    ["return unless owned? && other\n READ", "", "maybe"],
    ["return if owned?\n READ", "", "act"],
    ["READ if owned? || other", "", "act"],
    ["taxed? && READ", "", "maybe"],
    ["taxed? ? READ : 1", "def taxed? = true", "act"],
    ["if !taxed? then 1\n elsif other then READ\n end", "", "maybe"],
    ["respond_to?(:rate) ? rate : READ", "def rate = 1", "maybe"],
    ["respond_to?(:rate) ? rate : READ", "", "act"],
    ["READ if is_a?(Tax)", "", "maybe"],
    ["READ if is_a?(Base)", "", "act"],
    ["kind = self.class.name\n show(kind) if taxed?\n nil", "", "maybe"],
  ])("%j, for a class with %j", async (code, body, levels) => {
    expect((await outcome(`${inBase(code)}\nclass Fee < Base\n ${body}\nend`)).levels).toBe(levels);
  });
});

describe("a translation key that is built from a name", () => {
  const LOCALE = { "config/locales/en.yml": "en:\n  hints:\n    fee:\n      short: Pay\n    tax: Tax\n" };
  test.each([
    ['t("hints.#{self.class.name.underscore}.short")', "act"],
    ['I18n.t(["hints", self.class.name.underscore, other].join("."))', "act"],
    ['t(:hint, default: [:"hints.#{self.class.name.underscore}.short"])', "act"],
    ['(part = "long"; t("hints.#{self.class.name.underscore}.#{part}"))', "maybe"],
    ['t("titles.#{self.class.name.underscore}", default: "Title")', "maybe"],
  ])("%s", async (code, levels) => {
    expect((await outcome(inFee(`def hint(other) = ${code}`), FEE, LOCALE)).levels).toBe(levels);
  });

  test("is shown where it is translated", async () => {
    const { notes } = await outcome(inFee('def hint = t("hints.#{self.class.name.underscore}.short")'), FEE, LOCALE);
    expect(notes[0].message).toContain("the translation is at `hints.fee.short` (config/locales/en.yml:4)");
  });
});

describe("where the string goes", () => {
  test.each([
    ["a log", 'Rails.logger.info("#{self.class.name} ran")', ""],
    ["an error", 'raise ArgumentError, "#{self.class} is empty"', ""],
    [
      "a log, by way of a local and a method",
      'line = "#{self.class} ran"\n tell_all(line)\n nil\n end\n def tell_all(text)\n warn text',
      "",
    ],
    ["the same class again", "self.class.name.constantize", ""],
    ["another class's name", "self.class.name == other.class.name", ""],
    ["a literal that it never equals", 'self.class.name == "Tax"', ""],
    ["a test that gives the same answer", 'self.class.name.end_with?("Job")', ""],
    ["a test that gives another answer", 'self.class.name.start_with?("F")', "act"],
    ["a literal that it starts to equal", 'self.class.name.underscore == "levy"', "act"],
    ["a hash that it fills itself", "@seen ||= {}\n @seen[self.class.name] = 1", ""],
    [
      "a hash that it fills, and seeks a parameter in",
      "@seen ||= {}\n @seen[self.class.name] = 1\n @seen[other]",
      "act",
    ],
    ["a hash that it fills and hands on", "counts = {}\n counts[self.class.name.downcase] = 1\n show counts", "act"],
    ["a value that most likely came from a class too", "self.class.name == other", "maybe"],
    ["a method that only starts like a log", "login_path(self.class.name)", "act"],
    ["a method that tells users", "notify_watchers(self.class.name)", "act"],
    ["an error tracker", "Bugsnag.notify(self.class.name)", ""],
    ["a joined list that names no class", '[self.class.name, "Policy"].join.safe_constantize', ""],
    ["a joined list that names a class", '[self.class.name, "Report"].join.constantize', "act"],
    ["a cache", 'Rails.cache.read("#{self.class.name}/rate")', "deploy"],
    ["a queue", "SweepJob.perform_later(self.class.name)", "deploy"],
    ["a plain column", "Item.create!(name: self.class.name)", "deploy"],
    ["a method's name", 'send("#{self.class.name.underscore}_path")', "act"],
    ["a class that exists", '"#{self.class.name}Report".constantize', "act"],
    ["a class that exists under neither name", '"#{self.class.name}Policy".safe_constantize', ""],
  ])("%s", async (_, body, levels) => {
    const files = { "lib/fee_report.rb": "class FeeReport\nend\n" };
    expect((await outcome(inFee(`def run(other)\n ${body}\n end`), FEE, files)).levels).toBe(levels);
  });

  test("nothing is said if the string stays the same", async () => {
    const code = inFee("def key = show(self.class.name.demodulize.underscore)");
    expect((await outcome(code, { from: "Fee", to: "Billing::Fee" })).levels).toBe("");
  });

  test("a class that keeps its name is listed if it looks for one that does not", async () => {
    const { notes } = await outcome(
      'class Tax\n def report = "#{self.class.name}Report".constantize\nend',
      { from: "TaxReport", to: "Summary" },
      { "lib/tax_report.rb": "class TaxReport\nend\n" },
    );
    expect(notes).toMatchObject([
      { level: "act", message: "For Tax, `TaxReport` stays; the lookup no longer finds TaxReport." },
    ]);
  });

  test("a part that a regexp takes from the name is followed", async () => {
    const code = "class FeeField\n def self.owner\n name =~ /^(.+)Field$/\n $1.constantize\n end\nend";
    expect((await outcome(code)).notes[0]).toMatchObject({
      line: 3,
      level: "act",
      message: expect.stringContaining("no longer finds Fee"),
    });
  });

  test("an order is listed only if it changes", async () => {
    const code = "show [Fee, Tax].sort_by(&:name)";
    expect((await outcome(code)).levels).toBe("");
    expect((await outcome(code, { from: "Fee", to: "Toll" })).levels).toBe("maybe");
  });

  test("the note has both values and the evidence", async () => {
    const { notes } = await outcome(inFee('def self.right = :"view_#{name.underscore.pluralize}"'), FEE, {
      "lib/rights.rb": "\nRIGHTS = [:view_fees]\n",
    });
    expect(notes).toMatchObject([
      { line: 2, message: "For Fee, `view_fees` becomes `view_levies`; `view_fees` is used in lib/rights.rb:2." },
    ]);
  });
});

describe("literals that meet the name", () => {
  test.each([
    ['def f(x) = x.class.name == "Fee"', 'def f(x) = x.class.name == "Levy"'],
    [
      "def f(x) = %w[fee tax].include?(x.class.name.underscore)",
      "def f(x) = %w[levy tax].include?(x.class.name.underscore)",
    ],
    [
      'def f(x)\n case x.class.name.tableize\n when "fees" then 1\n end\nend',
      'def f(x)\n case x.class.name.tableize\n when "levies" then 1\n end\nend',
    ],
    [
      "ICONS = { fee: 1 }\ndef f(x) = ICONS.fetch(x.class.name.underscore.to_sym)",
      "ICONS = { levy: 1 }\ndef f(x) = ICONS.fetch(x.class.name.underscore.to_sym)",
    ],
    ["%w[fee tax].each { |word| word.classify.constantize }", "%w[levy tax].each { |word| word.classify.constantize }"],
  ])("%j follows", async (code, text) => {
    expect(await outcome(code)).toMatchObject({ text, notes: [] });
  });

  test.each([
    [
      "other code reads the hash too",
      "ICONS = { fee: 1 }\ndef f = ICONS[Fee.name.underscore.to_sym]\ndef g = ICONS[params[:kind]]",
    ],
    [
      "other code reads the list too",
      "KINDS = %w[fee]\ndef f = KINDS.map(&:classify).map(&:constantize)\ndef g = show(KINDS)",
    ],
  ])("stay, and are listed, if %s", async (_, code) => {
    expect(await outcome(code)).toMatchObject({ text: code.replace("Fee.", "Levy."), levels: "act" });
  });

  test("stay if another class gives the same string", async () => {
    const code = 'def f(x) = x.class.name.demodulize.underscore == "fee"';
    expect(await outcome(code, FEE, { "lib/old/fee.rb": "module Old\n  class Fee; end\nend\n" })).toMatchObject({
      text: code,
      levels: "maybe",
    });
  });

  test("say why in the review", async () => {
    const made = await plan(
      await openFiles({ ...APP, "lib/code.rb": 'def f(x) = x.class.name.underscore == "fee"\n' }),
      rename,
      FEE,
    );
    expect(made.changes[0].complete.edits.find(({ text }) => text === "levy").why).toBe(
      "it is compared with a class's name, and `fee` becomes `levy`",
    );
  });
});

describe("a literal that is only a part of the name", () => {
  test.each(['self.class.name.end_with?("Item")', 'self.class.name.sub("Item", "").downcase == "gift"'])(
    "stays in %s",
    async (code) => {
      expect((await outcome(inItem(`def f = ${code}`), ITEM)).text).toContain('("Item"');
    },
  );

  test("stays, and is listed, where it starts a stored name", async () => {
    const code = 'def f(note) = note.subject_type.start_with?("Item")';
    expect(await outcome(code, ITEM)).toMatchObject({ text: code, levels: "maybe" });
  });
});

test.each([
  ['note.subject_type.downcase == "item"', 'note.subject_type.downcase == "product"', ""],
  ['t("notes.#{note.subject_type.underscore}")', 't("notes.#{note.subject_type.underscore}")', "maybe"],
  ['"#{note.subject_type}Report".constantize', '"#{note.subject_type}Report".constantize', "maybe"],
  ["show note.subject_type", "show note.subject_type", ""],
  ["table[:subject_type].eq(Item.name)", "table[:subject_type].eq(Product.name)", ""],
])("with a migrated column, %s", async (code, text, levels) => {
  expect(await outcome(code, ITEM, { "lib/item_report.rb": "class ItemReport\nend\n" })).toMatchObject({
    text,
    levels,
  });
});

test("a key that is sought in a registry of classes follows", async () => {
  const code = `class Base\n ALL = {}\n def self.inherited(sub) = ALL[sub.name.downcase] = sub\nend\nclass Fee < Base; end\nBase::ALL["fee"]`;
  expect((await outcome(code)).text).toContain('Base::ALL["levy"]');
});

describe("a model's whole name", () => {
  test.each([
    ["given to a method that cannot be followed", "def key = PERF.fetch_path(self.class.name, id)", "maybe"],
    ["put in a hash", 'def key = dump({ "name" => self.class.name })', "maybe"],
    ["put in a list", 'def key = task.done << "#{self.class.name}:#{id}"', "maybe"],
    ["bound in SQL that is computed", "def self.key = where(QUERY, type: name)", "maybe"],
    ["bound to a column that is migrated", 'def self.key = Note.where("subject_type = :type", type: name)', ""],
    ["bound to another column", 'def self.key = Note.where("kind = :type", type: name)', "deploy"],
    ["given back to callers that are not known", "def key = self.class.name", "act"],
  ])("%s", async (_, body, levels) => {
    expect((await outcome(inItem(body), ITEM)).levels).toBe(levels);
  });

  test("that is handed on is no longer that of the rows if they keep theirs", async () => {
    const code = inItem("def key = PERF.fetch_path(self.class.name, id)");
    expect((await outcome(code, { ...ITEM, keepStoredNames: true })).levels).toBe("act");
  });

  test("is not kept in one attribute of a page while it changes in another", async () => {
    const page = '<% [Item].each do |kind| %><%= label "a_#{kind.name.downcase}" %><%= radio kind.name %><% end %>';
    expect((await outcome(page, ITEM, {}, "app/views/a.html.erb")).text).toBe(page.replace("Item", "Product"));
  });

  test("is not read in a migration that lies in a folder of its own", async () => {
    const path = "db/old_migrations/20250521131204_tokens.rb";
    expect((await outcome("show Item.name.underscore", ITEM, {}, path)).levels).toBe("");
  });
});

describe("a model's read", () => {
  test.each([
    ['def self.right = :"view_#{name.underscore}"', 'def self.right = :"view_#{model_name.name.underscore}"'],
    ['def css = "#{self.class}-row"', 'def css = "#{self.class.model_name}-row"'],
  ])("%s is kept with model_name", async (before, after) => {
    const { text, notes } = await outcome(inItem(before), ITEM);
    expect([text.split("\n").at(-2).trim(), notes]).toEqual([after, []]);
  });

  test.each([
    ["the string may be made into the class again", "def kind = show(self.class.name.underscore)", "act"],
    [
      "it also goes into a column that is migrated",
      'def f\n kind = self.class.name\n Note.where(subject_type: kind)\n show("#{kind}-row")\n end',
      "act",
    ],
    ["model_name goes into a column that is migrated", "def f = Note.where(subject_type: model_name.name)", "act"],
    ["it only goes into a column that is migrated", "def f = Note.where(subject_type: self.class.name)", ""],
  ])("is left as it is if %s", async (_, body, levels) => {
    const result = await outcome(inItem(body), ITEM);
    expect([result.text.includes(body), result.levels]).toEqual([true, levels]);
  });

  test("is not kept with model_name where a plain class runs it too", async () => {
    const code = `module Keyed\n def css = "#{self.class}-row"\nend\n${inItem("include Keyed")}\nclass Tax\n include Keyed\nend`;
    expect(await outcome(code, ITEM)).toMatchObject({ text: expect.not.stringContaining("model_name"), levels: "act" });
  });

  test.each([
    ["Note.where(subject_type: Item)", "Note.where(subject_type: Product.polymorphic_name)", ""],
    ["Note.where(subject_type: Item.name)", "Note.where(subject_type: Product.polymorphic_name)", ""],
    [
      'Note.where("subject_type = ?", x.class.base_class.name)',
      'Note.where("subject_type = ?", x.class.polymorphic_name)',
      "",
    ],
    ["Note.where(subject_type: x.class.name)", "Note.where(subject_type: x.class.name)", "maybe"],
    ["Note.first.subject_type.constantize", "Note.first.subject_type.constantize", "act"],
  ])("with stored names kept, %s", async (code, text, levels) => {
    expect(await outcome(code, { ...ITEM, keepStoredNames: true })).toMatchObject({ text, levels });
  });
});

describe("a controller's names", () => {
  const inBase = (body) => `class ApplicationController\n  def f = ${body}\nend`;
  test.each([
    ['controller_path == "items"', 'controller_path == "stock/items"', ""],
    ['params.dig(:controller) == "items"', 'params.dig(:controller) == "stock/items"', ""],
    [
      '"#{controller_path}##{action_name}" == "items#show"',
      '"#{controller_path}##{action_name}" == "stock/items#show"',
      "",
    ],
    ['controller_name == "items"', 'controller_name == "items"', ""],
    ["url_for(controller: params[:controller])", "url_for(controller: params[:controller])", ""],
    ["Rights.allow?(params[:controller])", "Rights.allow?(params[:controller])", "act"],
    ['Item.where(controller: "items")', 'Item.where(controller: "items")', ""],
    ['Item.new(controller: "items")', 'Item.new(controller: "items")', ""],
  ])("%s", async (before, after, levels) => {
    expect(await outcome(inBase(before), CONTROLLER)).toMatchObject({ text: inBase(after), levels });
  });

  const RENAMED = { from: "ItemsController", to: "ProductsController" };
  const PIN = 'self == ::ProductsController ? "items" : super';
  test.each([
    ["finds the model", "controller_name.classify.constantize", {}, true],
    ["names a variable", 'instance_variable_set("@#{controller_name}", 1)', {}, true],
    ["is only compared with a literal", 'controller_name == "items"', {}, false],
    [
      "finds a model that has been renamed already",
      "controller_name.classify.constantize",
      { "app/models/item.rb": "", "app/models/product.rb": "class Product < ApplicationRecord\nend\n" },
      false,
    ],
  ])("controller_name is kept, or not, where it %s", async (_, code, files, isKept) => {
    const made = await plan(await openFiles({ ...APP, ...files, "lib/code.rb": inBase(code) }), rename, RENAMED);
    expect(made.result.textFile("app/controllers/products_controller.rb").text.includes(PIN)).toBe(isKept);
    if (isKept) expect(made.review.filter(({ level }) => level === "act")).toEqual([]);
  });

  test("a controller_name that an earlier run kept still leads to the model", async () => {
    const files = {
      "app/controllers/items_controller.rb": "",
      "app/controllers/products_controller.rb": `class ProductsController < ApplicationController\n def self.controller_name\n ${PIN}\n end\nend\n`,
    };
    const { levels } = await outcome(
      inBase("controller_name.classify.constantize"),
      { from: "Item", to: "Good" },
      files,
    );
    expect(levels).toBe("act");
  });

  test("a model_name of its own is no class's name", async () => {
    const code = 'class ItemsController\n def model_name = "parent"\n def f = send("#{model_name}_path")\nend';
    expect((await outcome(code, CONTROLLER)).levels).toBe("");
  });

  test("the model that is found by controller_name is listed when it is renamed", async () => {
    expect((await outcome(inBase("controller_name.classify.constantize"), ITEM)).levels).toBe("act");
  });
});

describe("a computed lookup", () => {
  test.each([
    ["params[:kind].constantize", "maybe"],
    ["kinds.map(&:safe_constantize)", "maybe"],
    ["Object.const_get(kind)", "maybe"],
    ['"#{kind}Report".constantize', ""],
    ["Tax.const_get(kind)", ""],
    ["note.subject_type.constantize", ""],
    ["begin; rescue ActiveRecord::RecordNotFound => error; error.model.constantize; end", ""],
    ["params[:kind].constantize.tax_rate", ""],
    ["params[:kind].constantize.fee_rate", "maybe"],
  ])("%s", async (code, levels) => {
    const files = {
      "lib/fee.rb": inFee("def self.fee_rate = 1"),
      "lib/tax.rb": "class Tax\n  def self.tax_rate = 1\nend\n",
    };
    expect((await outcome(code, FEE, files)).levels).toBe(levels);
  });

  test("whose fixed part fits a renamed class names that class", async () => {
    const { notes } = await outcome(
      '"#{kind}Report".constantize',
      { from: "FeeReport", to: "Summary" },
      { "lib/fee_report.rb": "class FeeReport\nend\n" },
    );
    expect(notes).toMatchObject([{ level: "maybe", message: "`…Report` may be FeeReport, which becomes Summary." }]);
  });
});

test.each([
  ["Checks.constants", "Checks::Stock", "Stock", "act"],
  ["Checks.constants", "Fee", "Checks::Fee", "act"],
  ["show Checks.constants.map(&:to_s)", "Checks::Stock", "Checks::Supply", "act"],
  ["Checks.constants.map { |key| Checks.const_get(key) }", "Checks::Stock", "Checks::Supply", ""],
  ["Checks.constants", "Fee", "Levy", ""],
  ["Marshal.dump(Fee.new)", "Fee", "Levy", "deploy"],
  ["YAML.safe_load(text, permitted_classes: [Fee])", "Fee", "Levy", "deploy"],
  ["Marshal.load(text)", "Fee", "Levy", "maybe"],
  ["Marshal.load(Marshal.dump(Fee.new))", "Fee", "Levy", ""],
  [String.raw`SAVED = "\x04\bo:\x08Fee\x00"`, "Fee", "Levy", "act"],
])("%s, when %s becomes %s", async (code, from, to, levels) => {
  const files = { "lib/checks.rb": "module Checks\n  class Price; end\n  class Stock; end\nend\n" };
  expect((await outcome(code, { from, to }, files)).levels).toBe(levels);
});

test.each([
  ["active_decorator", "act"],
  ["rack", "maybe"],
])("a decorator that is named after the model, with %s in the lock file", async (gem, level) => {
  const files = {
    ...APP,
    "Gemfile.lock": `GEM\n  specs:\n    ${gem} (4.0.0)\n`,
    "lib/item_decorator.rb": "class ItemDecorator\nend\n",
  };
  const { review } = await plan(await openFiles(files), rename, ITEM);
  expect(review.filter(({ code }) => code === "derived-name")).toMatchObject([{ level }]);
});

describe("templates", () => {
  test.each([
    ["erb", "<p><%= @fee.class %></p>"],
    ["haml", "%p= @fee.class.name"],
    ["rsb", "api.kind @fee.class.name"],
  ])("a read in %s is found", async (extension, code) => {
    const files = { "config/initializers/views.rb": "ActionView::Template.register_template_handler :rsb, Builder\n" };
    expect((await outcome(code, FEE, files, `app/views/fees/show.${extension}`)).levels).toBe("maybe");
  });

  test("a read is found in a file that only the second parser accepts", async () => {
    const code = "class Base\n  def key = show(self.class.name)\n  def each\n    retry\n  end\nend";
    expect((await outcome(code, FEE, { "lib/fee.rb": "class Fee < Base\nend\n" })).levels).toBe("act");
  });

  test("a registered one has its references followed, and one that is not Ruby stays plain text", async () => {
    const files = {
      "config/initializers/views.rb": "ActionView::Template.register_template_handler :rsb, :md, Builder\n",
      "app/views/a.md": "# Title\n* so (\n",
    };
    expect((await outcome("api.rate Fee.new", FEE, files, "app/views/fees/show.rsb")).text).toBe("api.rate Levy.new");
  });
});

describe("an installed gem", () => {
  const GEM = "vendor/bundle/ruby/3.1.0/gems/stamps-1.2.0/lib";
  async function notesFor(body, files = {}) {
    const root = folderWith({
      ...files,
      Gemfile: 'gem "stamps"\n',
      "Gemfile.lock": "GEM\n  remote: https://rubygems.org/\n  specs:\n    stamps (1.2.0)\n",
      ".bundle/config": 'BUNDLE_PATH: "vendor/bundle"\n',
      "lib/fee.rb": `${inFee(body)}\n`,
      [`${GEM}/stamps.rb`]: "module Stamps\n  def has_stamps\n    include Stamps::Folder\n  end\nend\n",
      [`${GEM}/stamps/folder.rb`]:
        'module Stamps\n  module Folder\n    def folder = "stamps/#{self.class.name.underscore}"\n  end\nend\n',
      [`${GEM}/stamps/loud.rb`]:
        'module Stamps\n  module Loud\n    def check = raise("#{self.class} is empty")\n  end\nend\n',
    });
    return (await plan(await openProject(root), rename, FEE)).review.filter(({ code }) => code === "name-read");
  }

  test.each(["has_stamps", "include Stamps::Folder"])("is read for `%s`", async (body) => {
    const message = expect.stringContaining(
      "stamps 1.2.0 that reads the class's name (lib/stamps/folder.rb:3 in the gem). For Fee, `stamps/fee` becomes `stamps/levy`",
    );
    expect(await notesFor(body)).toMatchObject([{ path: "lib/fee.rb", line: 2, level: "maybe", message }]);
    expect(await notesFor(body, { "config/backup.yml": "folder: stamps/fee\n" })).toMatchObject([{ level: "act" }]);
  });

  test.each([
    ["tools/docs.rb", 'puts "stamps/fee"'],
    ["lib/notes.rb", "# See stamps/fee"],
    ["test/fee_test.rb", 'check "stamps/fee"'],
  ])("is not raised to act by a match in %s", async (path, code) => {
    expect(await notesFor("has_stamps", { [path]: `${code}\n` })).toMatchObject([{ level: "maybe" }]);
  });

  test.each(["include Stamps::Loud", "# It uses nothing."])("gives no note for `%s`", async (body) => {
    expect(await notesFor(body)).toEqual([]);
  });
});
