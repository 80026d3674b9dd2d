import { describe, expect, test } from "vitest";
import { check, openFiles } from "../src/index.js";

const STRAY = "String.class_eval { def shout = upcase }\n";

function app(setup, files, { rails = "7.0.8", gems = [] } = {}) {
  const specs = [`rails (${rails})`, ...gems.map((name) => `${name} (1.0.0)`)];
  return openFiles({
    "Gemfile.lock": `GEM\n  specs:\n${specs.map((spec) => `    ${spec}\n`).join("")}`,
    "config/application.rb": `module Depot\n  class Application < Rails::Application\n${setup}\n  end\nend\n`,
    "app/models/shop/cart.rb": "class Cart; end\n",
    ...files,
  });
}

const mismatches = (project) =>
  check(project).findings.flatMap(({ code, path }) => (code === "path-mismatch" ? path : []));
const REAL = ["app/models/shop/cart.rb"];

describe("a folder that the autoloader does not manage", () => {
  test.each([
    ['config.eager_load_paths -= ["#{config.root}/app/extras"]'],
    ["config.eager_load_paths -= %W[\n#{root}/app/other\n#{root}/app/extras\n]"],
    ['config.eager_load_paths.delete(Rails.root.join("app", "extras").to_s)'],
    ['config.eager_load_paths.reject! do |path|\n path.end_with?("app/extras")\nend'],
    ["config.eager_load_paths = config.eager_load_paths.reject { |path| path =~ /app\\/extras\\z/ }"],
    ['ActiveSupport::Dependencies.autoload_paths.delete("#{Rails.root}/app/extras")', { rails: "8.0.1" }],
    ['ActiveAdmin.setup { |admin| admin.load_paths = [Rails.root.join("app/extras")] }', { gems: ["activeadmin"] }],
  ])("%s", async (setup, options) => {
    const project = await app(setup, { "app/extras/strings.rb": STRAY }, options);
    expect(project.layout.autoloaded("app/extras/strings.rb")).toBeUndefined();
    expect(mismatches(project)).toEqual(REAL);
  });

  test.each([
    ["deface", "app/overrides/strings.rb"],
    ["activeadmin", "app/admin/strings.rb"],
  ])("belongs to %s only where that is used", async (gem, path) => {
    const project = await app("", { [path]: STRAY }, { gems: [gem] });
    expect(project.layout.autoloaded(path)).toBeUndefined();
    expect(mismatches(project)).toEqual(REAL);
    expect(mismatches(await app("", { [path]: STRAY }))).toContain(path);
  });

  test("may be tests that mirror the app, but not an app that tests run in", async () => {
    const project = await app("", {
      "test/unit/app/models/shop/cart_test.rb": "class CartTest; end\n",
      "test/unit/app/models/shared.rb": STRAY,
      "spec/internal/app/models/post.rb": "class Post; end\n",
      "lib/generators/install/templates/app/models/model.rb": "class Account; end\n",
    });
    expect(project.layout.autoloaded("test/unit/app/models/shared.rb")).toBeUndefined();
    expect(project.layout.autoloaded("spec/internal/app/models/post.rb").name).toBe("Post");
    expect(mismatches(project)).toEqual(REAL);
  });

  test("is a root if it is in a sum of globs, whose last `**` goes down one level", async () => {
    const setup = 'config.autoload_paths += Dir[Rails.root.join("app/models/**")] + Dir[Rails.root.join("lib/extras")]';
    const { layout } = await app(setup, {
      "app/models/crm/deep/lead.rb": "class Deep::Lead; end\n",
      "lib/extras/tax.rb": "class Tax; end\n",
    });
    expect(["app/models/crm/deep/lead.rb", "lib/extras/tax.rb"].map((path) => layout.autoloaded(path)?.name)).toEqual([
      "Deep::Lead",
      "Tax",
    ]);
  });

  test("is a namespace again if a root holds it", async () => {
    const setup =
      'config.autoload_paths << "#{root}/app"\nActiveSupport::Dependencies.autoload_paths.delete("#{root}/app/api")';
    const { layout } = await app(setup, { "app/api/root.rb": "class Api::Root; end\n" });
    expect(layout.autoloaded("app/api/root.rb").name).toBe("Api::Root");
  });
});

describe("a file that is loaded in another way", () => {
  const LIB = 'config.autoload_paths << Rails.root.join("lib")\n';

  test.each([
    [`${LIB}require "extras/strings"`],
    [`${LIB}Dir[Rails.root.join("lib/extras/**/*.rb")].sort.each { |file| require file }`],
    [`${LIB}Rails.root.glob("lib/extras/*.rb").each do |file|\n load file\nend`],
    [`${LIB}Dir.glob(File.join(root, "lib", "extras", "*.rb")).each(&method(:require))`],
    ['config.autoload_lib(ignore: [])\nRails.autoloaders.main.do_not_eager_load("#{root}/lib/extras")'],
    [
      'config.autoload_lib(ignore: [])\nextras = "#{root}/lib/extras"\nRails.autoloaders.main.do_not_eager_load(extras)',
    ],
    ["LEFT = %w[tasks extras]\nconfig.autoload_lib(ignore: LEFT)"],
  ])("%s", async (setup) => {
    const files = { "lib/extras/strings.rb": STRAY, "lib/wrong.rb": "class Right; end\n" };
    expect(mismatches(await app(setup, files))).toEqual([...REAL, "lib/wrong.rb"]);
  });
});

test.each([
  [
    "eager loading asks a required file too",
    'config.autoload_lib(ignore: [])\nrequire "extras/strings"',
    "lib/extras/strings.rb",
  ],
  ["its constant is named", 'Rails.autoloaders.main.do_not_eager_load("app/extras")\nStrings', "app/extras/strings.rb"],
  ["it stays in the eager-load paths", 'config.autoload_paths -= ["#{root}/app/extras"]', "app/extras/strings.rb"],
  [
    "only a folder in it is removed",
    'config.eager_load_paths.delete("#{root}/app/extras/old")',
    "app/extras/strings.rb",
  ],
  ["the removal is a comment", '# config.eager_load_paths.delete("app/extras")', "app/extras/strings.rb"],
  [
    "a newer Rails undoes the removal",
    'config.eager_load_paths -= ["#{root}/app/extras"]',
    "app/extras/strings.rb",
    "7.2.1",
  ],
  [
    "another folder of that name is ignored",
    'Rails.autoloaders.main.ignore("lib/extras")',
    "app/models/extras/strings.rb",
  ],
])("a mismatch stays one where %s", async (_, setup, path, rails) => {
  expect(mismatches(await app(setup, { [path]: STRAY }, { rails }))).toContain(path);
});

test.each(["Flickwerk", "SolidusSupport::EngineExtensions"])(
  "%s makes a root of each folder of patches",
  async (mixin) => {
    const project = await openFiles({
      "lib/shop/engine.rb": `module Shop\n  class Engine < Rails::Engine\n    include ${mixin}\n  end\nend\n`,
      "app/patches/models/shop/order_patch.rb": "module Shop::OrderPatch; end\n",
      "app/patches/models/shop/item_patch.rb": "module Shop::Wrong; end\n",
    });
    expect(project.layout.autoloaded("app/patches/models/shop/order_patch.rb").name).toBe("Shop::OrderPatch");
    expect(mismatches(project)).toEqual(["app/patches/models/shop/item_patch.rb"]);
  },
);

describe("Zeitwerk's nsfile", () => {
  const loader = (folder, more = "") =>
    `loader = Zeitwerk::Loader.new\nloader.push_dir("#{__dir__}/${folder}")\n${more}\nloader.setup\n`;

  test("defines the namespace of its folder, for the loader that has it", async () => {
    const project = await openFiles({
      "one.rb": loader("one", 'loader.nsfile = "_ns.rb"\nloader.collapse("#{__dir__}/one/*/parts")'),
      "one/widget/_ns.rb": "class Widget; end\n",
      "one/html/_ns.rb": "module Wrong; end\n",
      "one/gadget/parts/_ns.rb": "class Gadget; end\n",
      "two.rb": loader("two", 'loader.nsfile = "ns.rb"'),
      "two/ns.rb": "",
      "three.rb": loader("three"),
      "three/xml/ns.rb": "class Xml::Ns; end\n",
    });
    const paths = ["one/widget/_ns.rb", "one/gadget/parts/_ns.rb", "two/ns.rb", "three/xml/ns.rb"];
    expect(paths.map((path) => project.layout.autoloaded(path)?.name)).toEqual([
      "Widget",
      "Gadget",
      undefined,
      "Xml::Ns",
    ]);
    expect(mismatches(project)).toEqual(["one/html/_ns.rb"]);
  });

  test("holds for every root of Rails", async () => {
    const project = await app('Rails.autoloaders.main.nsfile = "ns.rb"', {
      "app/services/widget/ns.rb": "class Widget; end\n",
    });
    expect(mismatches(project)).toEqual(REAL);
  });
});
