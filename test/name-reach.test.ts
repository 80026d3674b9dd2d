import { describe, expect, test } from "vitest";
import { FEE, inFee, ITEM, outcome } from "./support/name-reads.js";

describe("a base class", () => {
  const OWN = "class Item\n def kind = show(self.class.name.underscore)\nend";
  const LOADED = "Item.where(id: 1).each { |item| show item.class.name.underscore }";
  test.each([
    [OWN, "", "maybe"],
    [OWN, "Gift.create!", "maybe"],
    [OWN, "Item.new", "act"],
    [OWN, "Staff.first.items.create!", "act"],
    [OWN.replace("class.name", "class.base_class.name"), "", "act"],
    ["show Item.name.underscore", "", "act"],
    [LOADED, "def form\n @item = Item.new\nend", "maybe"],
    [LOADED, "def add\n @item = Item.new\n @item.save\nend", "act"],
    [LOADED, "def add\n @item = Item.new\n return if form?\n @item = Gift.new\n @item.save\nend", "maybe"],
    [OWN, "staff.build_item", "act"],
    [OWN, "def build_item(kind) = kind.new\nbuild_item(Gift)", "maybe"],
    [LOADED, "Item.find_or_create_by!(id: 1)", "act"],
  ])("that is a model, in %j, with %j", async (code, use, levels) => {
    const files = { "app/models/gift.rb": "class Gift < Item\nend\n", "lib/use.rb": `${use}\n` };
    expect((await outcome(code, ITEM, files)).levels).toBe(levels);
  });

  test.each([
    ["", "maybe"],
    ["Fee.new", "act"],
    ["register Fee", "act"],
  ])("that is plain, with %j", async (use, levels) => {
    const code = `${inFee("def key = show(self.class.name)")}\nclass Toll < Fee; end\n${use}`;
    expect((await outcome(code)).levels).toBe(levels);
  });
});

describe("an inherited method", () => {
  const BASE = `class ApplicationController
  def load_record = controller_name.classify.constantize.find(1)
  def load_all = [load_record]
end
class StaffController < ApplicationController
  before_action :load_record
  def list = load_all
end`;
  test.each([
    ["", "maybe"],
    ["before_action :load_record", "act"],
    ["before_action :check, if: :load_all", "act"],
    ["def show = load_record", "act"],
    ["def show = load_all", "act"],
    ["def show = send(:load_record)", "act"],
    ["helper_method :load_all", "act"],
  ])("in a controller with %j", async (body, levels) => {
    expect((await outcome(`${BASE}\nclass ItemsController\n ${body}\nend`, ITEM)).levels).toBe(levels);
  });

  test("that a route names may be an action of each controller", async () => {
    const files = { "config/routes.rb": 'Rails.application.routes.draw { get "all", to: "items#load_all" }\n' };
    expect((await outcome(BASE, ITEM, files)).levels).toBe("act");
  });

  test.each([
    ["Staff.title", "maybe"],
    ["def tab(klass) = show(klass.title)", "maybe"],
    ["Item.title", "act"],
    ["", "act"],
  ])("that every model has, with %j", async (use, levels) => {
    const code = "class ApplicationRecord\n def self.title = show(name.underscore)\nend";
    expect((await outcome(code, ITEM, { "lib/use.rb": `${use}\n` })).levels).toBe(levels);
  });

  test("that few classes have may be called on an unknown receiver", async () => {
    const code = "class Base\n def key = show(self.class.name)\nend\nclass Fee < Base; end\ndef run(it) = it.key";
    expect((await outcome(code)).levels).toBe("act");
  });

  test("that extends a library's is called by the library", async () => {
    const code =
      "class Base < Lib\n def key = super(self.class.name)\nend\nclass Fee < Base; end\nclass Tax < Base; end";
    expect((await outcome(`${code}\nTax.new.key`)).levels).toBe("act");
  });
});

describe.each([
  ["(options = {})", "options[:as] ||= name.underscore"],
  ["(options = {})", "show(options[:as] || name.underscore)"],
  ["(**options)", "show(options.delete(:as) || name.underscore)"],
  ["(options = {})", "show options.fetch(:as, name.underscore)"],
  ["(options = {})", "show(options.fetch(:as) { name.underscore })"],
  ["(*args)", "options = args.extract_options!\n show(options[:as] || name.underscore)"],
  ["(as: name.underscore, on: nil)", "show as"],
])("a default in a macro%s: %j", (parameters, body) => {
  test.each([
    ['keyed as: "a"', ""],
    ["keyed on: :save", "act"],
    ["keyed as: setting", "act"],
    ['keyed as: "a"\n keyed', "act"],
  ])("called as %j", async (call, levels) => {
    const base = `class Base\n def self.keyed${parameters}\n ${body}\n end\nend\nclass Tax < Base\n keyed\nend`;
    expect((await outcome(`${base}\nclass Fee < Base\n ${call}\nend`)).levels).toBe(levels);
  });
});

describe("a method from a module that a macro brings", () => {
  const KEY = "def key = show(self.class.name)";
  const code = (inModule, inBase, inClass, mixing = "include Keyed") =>
    `module Keyed\n ${inModule}\nend\nclass Base\n def self.keyed(on = true)\n ${mixing}\n end\n ${inBase}\nend\nclass Fee < Base\n ${inClass}\nend`;
  test.each([
    ["is overridden by the class", code(KEY, "", "keyed\n def key = 1"), ""],
    ["is extended by the class", code(KEY, "", "keyed\n def key = super"), "act"],
    ["is not overridden if it is prepended", code(KEY, "", "keyed\n def key = 1", "prepend Keyed"), "act"],
    ["is not overridden by a superclass", code(KEY, "def key = 1", "keyed"), "act"],
    ["overrides a superclass's", code("def key = 1", KEY, "keyed"), ""],
    ["extends a superclass's", code("def key = super", KEY, "keyed"), "act"],
    ["may not come, and then overrides nothing", code("def key = 1", KEY, "keyed", "include Keyed if on"), "act"],
    [
      "is not overridden by a superclass if the macro's callers are not known",
      `${code(KEY, "def key = 1", "keyed")}\nother.keyed`,
      "act",
    ],
    [
      "overrides nothing if only a class in between has the macro",
      `module Keyed\n def key = 1\nend\nclass Base\n ${KEY}\nend\nclass Mid < Base\n def self.keyed = include(Keyed)\nend\nclass Fee < Mid; end`,
      "act",
    ],
    ["overrides nothing without the macro", code("def key = 1", KEY, ""), "act"],
  ])("%s", async (_, source, levels) => {
    expect((await outcome(source)).levels).toBe(levels);
  });
});

describe("a name that is computed from a subclass's", () => {
  const BASE = `class Base\n def self.model = "::#{to_s.split("::")[-2].singularize}".safe_constantize\nend`;
  test.each([
    ["Taxes", ""],
    ["Fees", "act"],
  ])("in %s", async (namespace, levels) => {
    expect((await outcome(`${BASE}\nmodule ${namespace}\n class Add < Base; end\nend`, FEE)).levels).toBe(levels);
  });

  test("is no better known for starting at the top level", async () => {
    expect((await outcome('"::#{kind}".constantize')).levels).toBe("maybe");
  });
});

test.each(["sti_name", "polymorphic_name"])("a model's own %s gives what its rows hold", async (method) => {
  const base = `class ApplicationRecord\n  def self.${method} = name.demodulize\nend\nshow Staff.${method}`;
  expect((await outcome(base, ITEM)).levels).toBe("deploy");
});

describe("after a controller is renamed", () => {
  const CONTROLLER = { from: "ItemsController", to: "WaresController" };
  const FILES = {
    "app/controllers/items_controller.rb": "class ItemsController < ApplicationController\n  PER_PAGE = 5\nend\n",
  };

  test.each([
    ["test/routing/items_test.rb", 'expect_route "/items" => "wares#new"', ""],
    ["lib/code.rb", 'expect_route "/items" => "items#new"', "maybe"],
  ])("its endpoint in %s is followed or listed", async (path, text, levels) => {
    expect(await outcome('expect_route "/items" => "items#new"', CONTROLLER, FILES, path)).toMatchObject({
      text,
      levels,
    });
  });

  test("a lookup of any name is not taken to find its constants", async () => {
    expect((await outcome("def find(kind) = kind.constantize", CONTROLLER, FILES)).levels).toBe("");
  });

  test("the name of an unknown object comes after that of an unknown controller", async () => {
    const code =
      "def a(record) = show(record.class.name)\ndef b(current_controller) = show(current_controller.class.name)";
    const [record, controller] = (await outcome(code, CONTROLLER, FILES)).notes;
    expect(record.likelihood).toBeLessThan(controller.likelihood);
  });
});

test.each([
  ["X-Fee: 1", ""],
  ["Kind: Fee", "maybe"],
])("the word in %j of a mail gives the notes %j", async (line, levels) => {
  expect((await outcome(line, FEE, {}, "test/fixtures/files/a.eml")).levels).toBe(levels);
});
