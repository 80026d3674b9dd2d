import { spawn, spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { BIN, folderWith, read, renest, REPOSITORY, snapshot, writeFiles } from "./support/files.js";
import { Fixture } from "./support/fixture.js";
import { BOOTED_RAILS } from "./support/ruby.js";
import { bootableApp, verified } from "./support/verifying.js";

const hasRuby = !spawnSync("ruby", ["-v"]).error;
const GEM = {
  "shop.gemspec": "",
  "lib/shop.rb": 'require_relative "shop/date"\nrequire_relative "shop/fee"\nrequire_relative "shop/till"\n',
  "lib/shop/date.rb": "class Date; end\nmodule Shop\n  class Date; end\nend\n",
  "lib/shop/fee.rb": "class Shop::Fee\n  RATE = 2\n  def due = Date.new\n  def rate = RATE\nend\n",
  "lib/shop/till.rb":
    "module Shop\n  class Till\n    def fee = Fee.new\n    def key(kind) = kind.name.downcase\n  end\nend\n",
};
const RENAME = ["rename", "Shop::Fee", "Shop::Levy", "--write"];

function after(args, files = GEM) {
  const root = folderWith(files);
  expect(renest(root, args).status).toBe(0);
  return root;
}
const edit = (root, path, from, to) => writeFiles(root, { [path]: read(root, path).replace(from, to) });
const stateOf = (root) =>
  readdirSync(join(root, ".renest")).filter((name) => !/journal|snapshot|gitignore|log$/.test(name));
const isRunning = (pid) =>
  /^[^Z]/.test(spawnSync("ps", ["-o", "stat=", "-p", pid], { encoding: "utf8" }).stdout.trim());

describe.skipIf(!hasRuby)("verify, on plain Ruby", () => {
  test.each([[["nest", "--write"]], [RENAME]])("passes after %j, and leaves nothing behind", (args) => {
    const root = after(args);
    const files = snapshot(root);
    expect(verified(root)).toMatchObject({ status: 0, summary: { passed: true, compared: { files: 4 } } });
    expect([snapshot(root), stateOf(root)]).toEqual([files, []]);
  });

  test("passes after extend-self, whose instance methods go", () => {
    const root = after(["extend-self", "--write"], {
      Gemfile: "",
      "lib/tax.rb": "module Tax\n  extend self\n  def rate = 1\nend\n",
    });
    expect(verified(root).status).toBe(0);
    edit(root, "lib/tax.rb", "rate", "rat");
    expect(verified(root).differences).toMatchObject([{ message: "Tax, class methods: lost rate, and gained rat." }]);
  });

  test.each([
    ["lib/shop/fee.rb", "::Date", "Date", { code: "reference", line: 4, before: "Date", after: "Shop::Date" }],
    ["lib/shop/fee.rb", "def rate", "def cost", { code: "constant", before: "rate", after: "cost" }],
    ["lib/shop/fee.rb", "class Fee", "class Fee < Array", { code: "constant", after: "Array, Enumerable" }],
    ["lib/shop/fee.rb", "RATE = 2", "RATE = Missing", { code: "load", line: 3 }],
    ["lib/shop/till.rb", "Fee.new", "Date.new", { code: "reference", before: "Shop::Fee", after: "Shop::Date" }],
  ])("names the cause when %s gets %s as %s", (path, from, to, difference) => {
    const root = after(["nest", "--write"]);
    edit(root, path, from, to);
    expect(verified(root)).toMatchObject({
      status: 1,
      differences: [{ path, remedy: expect.any(String), ...difference }],
    });
  });

  test("keeps a later file out of the old version", () => {
    const root = after(RENAME, {
      ...GEM,
      "lib/shop.rb": 'Dir[File.join(__dir__, "shop/*.rb")].sort.each { |file| require file }\n',
    });
    writeFiles(root, { "lib/shop/zoo.rb": "class Shop::Till::Levy; end\nclass Shop::Till::Fee; end\n" });
    expect(verified(root).differences).toMatchObject([{ before: "Shop::Levy", after: "Shop::Till::Levy" }]);
  });

  test("takes a file that failed before as no difference, and says so", () => {
    const files = {
      ...GEM,
      "lib/shop.rb": `${GEM["lib/shop.rb"]}Shop.autoload :Bad, "shop/bad"\n`,
      "lib/shop/bad.rb": "raise 'no'\n",
    };
    expect(verified(after(RENAME, files))).toMatchObject({
      status: 0,
      summary: { messages: [expect.stringContaining("lib/shop/bad.rb")] },
    });
  });

  test.each([
    ["there is no run", () => folderWith(GEM), [], "no applied run"],
    [
      "the old version does not load",
      () => after(RENAME, { ...GEM, "lib/shop.rb": "raise 'out of order'\n" }),
      [],
      "out of order (lib/shop.rb:1)",
    ],
    [
      "nothing is loaded",
      () => after(["nest", "--write"], { Gemfile: "", "a.rb": "module A; end\nclass A::B; end\n" }),
      [],
      "--require",
    ],
    ["the prefix fails", () => after(RENAME), ["--exec", "false"], "--exec prefix"],
    ["the command is missing", () => after(RENAME), ["--", "no-such-program"], "Cannot start"],
    ["the command never worked", () => after(RENAME), ["--", "false"], "fails on the old version"],
  ])("exits with 2 if %s", (_, prepare, args, words) => {
    expect(verified(prepare(), { args })).toMatchObject({
      status: 2,
      summary: { passed: false, error: expect.stringContaining(words) },
    });
  });

  test("finds the code beside the project that it requires by a path", () => {
    const work = folderWith({ "common/rate.rb": "RATE = 1\n" });
    const root = join(work, "shop");
    writeFiles(root, { ...GEM, "lib/shop.rb": `require_relative "../../common/rate"\n${GEM["lib/shop.rb"]}` });
    expect(renest(root, RENAME).status).toBe(0);
    expect(verified(root)).toMatchObject({ status: 0, summary: { compared: { files: 4 } } });
    expect(read(work, "common/rate.rb")).toBe("RATE = 1\n");
  });

  test("loads the files that --require names", () => {
    const root = after(["nest", "--write"], { Gemfile: "", "a.rb": "module A; end\nclass A::B; end\n" });
    expect(verified(root, { args: ["--require", "a.rb"] }).status).toBe(0);
  });

  test("without a snapshot, goes by the journal only while no other file has changed", () => {
    const root = after(["nest", "--write"]);
    rmSync(join(root, ".renest/1.snapshot"));
    expect(verified(root).status).toBe(0);
    utimesSync(join(root, ".renest/1.journal"), 1, 1);
    expect(verified(root).summary.error).toContain("has changed since");
  });

  test("opens a snapshot of version 1", () => {
    const root = after(RENAME);
    for (const kind of ["journal", "snapshot"])
      copyFileSync(join(REPOSITORY, `fixtures/formats/verified/1.${kind}`), join(root, `.renest/1.${kind}`));
    expect(verified(root)).toMatchObject({ status: 0, summary: { run: "Rename Shop::Fee to Shop::Levy" } });
  });

  test.each(["test/shop/fee", "test/shop/levy/"])("gives each version the tests of the folder %s", (folder) => {
    const root = after(RENAME, {
      ...GEM,
      "lib/shop/fee/rule.rb": "class Shop::Fee::Rule\nend\n",
      "test/shop/fee/rule_test.rb": "class Shop::Fee::RuleTest\nend\n",
    });
    const count =
      'n = ARGV.sum { |each| File.file?(each) ? 1 : Dir.children(each).size }; puts "#{n} runs, 0 failures"';
    expect(verified(root, { args: ["--", "ruby", "-e", count, folder] }).status).toBe(0);
  });

  test("never writes the SQLite database of a parallel worker", () => {
    const database = "x".repeat(2e6);
    const root = after(RENAME, { ...GEM, ".gitignore": "*.sqlite3*\n", "test.sqlite3_0": database });
    expect(verified(root, { args: ["--", "ruby", "-e", 'File.write("test.sqlite3_0", "")'] }).status).toBe(0);
    expect(read(root, "test.sqlite3_0").length).toBe(database.length);
  });

  test("takes a read in a library of test matchers as no difference", () => {
    const gem = folderWith({ "lib/shoulda/matchers.rb": "def describe(model) = model.name\n" });
    const root = after(RENAME, { ...GEM, "test/run.rb": 'require "shop"\ndescribe(Shop::Fee)\n' });
    const command = ["ruby", "-Ilib", "-r", join(gem, "lib/shoulda/matchers.rb"), "test/run.rb"];
    expect(verified(root, { args: ["--", ...command] }).places).toEqual([]);
  });

  test("traces a read in a forked worker and one in a gem, until their lines are edited", () => {
    const outside = folderWith({ "stamps.rb": "module Stamps\n  def self.of(record) = record.class.name\nend\n" });
    const script = `require "shop"; require "stamps"\nProcess.wait(fork { Shop::Till.new.key(Shop::Fee) })\nShop::Till.new.stamp\n`;
    const till = GEM["lib/shop/till.rb"].replace("  end\nend", "    def stamp = Stamps.of(fee)\n  end\nend");
    const root = after(RENAME, { ...GEM, "lib/shop/till.rb": till, "test/run.rb": script });
    const args = ["--", "ruby", "-Ilib", `-I${outside}`, "test/run.rb"];
    const { status, differences } = verified(root, { args });
    expect(status).toBe(1);
    expect(differences).toMatchObject([
      { code: "name-read", path: "lib/shop/till.rb", line: 4, before: "Shop::Fee", after: "Shop::Levy" },
      { code: "name-read", path: "lib/shop/till.rb", line: 5, message: expect.stringContaining("stamps.rb:2") },
    ]);
    edit(root, "lib/shop/till.rb", /(downcase|of\(fee\))/g, "$1 # only for the log");
    expect(verified(root, { args }).status).toBe(0);
  });

  test.each([
    [
      "Minitest",
      (n) =>
        `${"Failure:\nTillTest#test_key [t.rb:1]:\n".repeat(n)}2 runs, 2 assertions, ${n} failures, 0 errors, 0 skips`,
      "TillTest#test_key",
    ],
    [
      "RSpec",
      (n) => `2 examples, ${n} failure\n${"rspec ./spec/a_spec.rb:1 # Till has a key\n".repeat(n)}`,
      "Till has a key",
    ],
  ])("reads a new failure from the output of %s", (_, output, name) => {
    const script = `require "shop"\nis_new = Shop::Fee.name != "Shop::" + "Fe" + "e"\nputs is_new ? ${JSON.stringify(output(1))} : ${JSON.stringify(output(0))}\nexit !is_new\n`;
    const { differences } = verified(after(RENAME, { ...GEM, "test/run.rb": script }), {
      args: ["--", "ruby", "-Ilib", "test/run.rb"],
    });
    expect(differences).toMatchObject([
      { code: "command", before: "0 failures in 2 tests", message: expect.stringContaining(name) },
    ]);
  });

  test.each([
    ["Ctrl-C", [], (child) => child.kill("SIGINT"), 130],
    ["the time limit", ["--timeout", "8"], () => {}, 2],
  ])("leaves no process or copy after %s", async (_, flags, stop, expected) => {
    const root = after(RENAME);
    const notes = folderWith();
    const worker = `Process.wait(fork { File.write(ARGV[0], $$); trap("TERM") {}; sleep })`;
    const child = spawn(process.execPath, [BIN, "verify", ...flags, "--", "ruby", "-e", worker, join(notes, "pid")], {
      cwd: root,
    });
    const ended = new Promise((resolve) => child.on("exit", resolve));
    await vi.waitFor(() => expect(read(notes, "pid")).toMatch(/\d/), { timeout: 60_000 });
    stop(child);
    expect(await ended).toBe(expected);
    expect([stateOf(root), isRunning(read(notes, "pid"))]).toEqual([[], false]);
  });

  const canMount = spawnSync("unshare", ["-rm", "true"]).status === 0;
  test.skipIf(!canMount)("works where Ruby has the project at another path, and inherits no variables", () => {
    const root = after(RENAME, {
      ...GEM,
      "lib/shop.rb": `raise unless ENV["RAILS_ENV"] == "test"\n${GEM["lib/shop.rb"]}`,
    });
    const enter =
      'mount --bind . /mnt && mount -t tmpfs none "$(dirname "$PWD")" && cd /mnt && exec env -i PATH="$PATH" "$@"';
    const args = [
      "--exec",
      `unshare -rm sh -c '${enter}' sh`,
      "--",
      "ruby",
      "-Ilib",
      "-e",
      'require "shop"; t = Shop::Till.new; t.key(t.fee.class)',
    ];
    expect(verified(root, { args }).places).toEqual(["name-read lib/shop/till.rb:4"]);
  });

  test("--verify writes, verifies, and says how to undo", () => {
    expect(renest(folderWith(GEM), ["nest", "--verify"])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("No difference"),
    });
    const root = folderWith({ ...GEM, "lib/shop.rb": `${GEM["lib/shop.rb"]}Shop.const_get("eeF".reverse)\n` });
    const { status, stdout, stderr } = renest(root, ["rename", "Shop::Fee", "Shop::Levy", "--verify"]);
    expect([status, existsSync(join(root, "lib/shop/levy.rb"))]).toEqual([1, true]);
    expect(stdout).toContain("lib/shop.rb:4:1: difference [load]");
    expect(stderr).toContain("take the run back with `renest undo`");
  });
});

describe.each(BOOTED_RAILS)("verify, on Rails %s", (rails) => {
  const APP = {
    "config/routes.rb": "Rails.application.routes.draw do\n  resources :items, only: :index\nend\n",
    "app/controllers/items_controller.rb": "class ItemsController < ApplicationController\nend\n",
    "app/views/items/index.html.erb": "<%= Item.count %>\n",
  };
  function renamed(extra = {}) {
    const root = bootableApp(
      new Fixture("rails", "policy-that-stays-is-still-found-by-the-models-former-name"),
      rails,
      { ...APP, ...extra },
    );
    expect(renest(root, ["rename", "Item", "Shop::Product", "--write"]).status).toBe(0);
    return root;
  }

  test("migrates a copy of the test database for the command, and names a table, a route and a template that are broken", () => {
    const root = renamed();
    const files = snapshot(root);
    const count = 'require "./config/environment"; ActiveRecord::Migration.maintain_test_schema!; Staff.create!';
    const passed = verified(root, { rails, args: ["--", "ruby", "-e", count] });
    expect(passed).toMatchObject({ status: 0, summary: { messages: [expect.stringContaining("rolled back")] } });
    expect(snapshot(root)).toEqual(files);

    edit(root, "app/models/shop/product.rb", '"items"', '"products"');
    edit(root, "config/routes.rb", ":index", ":show");
    rmSync(join(root, "app/views/items/index.html.erb"));
    expect(verified(root, { rails }).differences.map(({ message }) => message)).toEqual(
      expect.arrayContaining([
        "Shop::Product, table: was items, and is now products.",
        "Depot::Application, route GET /items: was ItemsController#index, and is now nothing.",
        "ItemsController, template index: lost app/views/items/index.html.erb.",
      ]),
    );
  });

  test("takes a template that moves in a folder which Rails does not search as no difference, until it is gone", () => {
    const fixture = new Fixture("rails", "policy-that-stays-is-still-found-by-the-models-former-name");
    const root = bootableApp(fixture, rails, {
      ...APP,
      "app/views/items/index.html.erb": '<%= render "items/quota" if ENV["HOSTED"] %>\n',
      "hosted/app/views/items/_quota.html.erb": "full\n",
    });
    expect(renest(root, ["rename", "ItemsController", "GoodsController", "--write"]).status).toBe(0);
    expect(verified(root, { rails }).places).toEqual([]);

    rmSync(join(root, "hosted/app/views/goods/_quota.html.erb"));
    expect(verified(root, { rails }).places).toEqual(["view app/views/goods/index.html.erb:1"]);
  });

  test("sees the same wrapped parameters, whether or not a record was built before it asks", () => {
    const root = renamed({
      "config/initializers/wrap.rb": "ActiveSupport.on_load(:action_controller) { wrap_parameters format: [:json] }\n",
      "app/controllers/staffs_controller.rb":
        "class StaffsController < ApplicationController\n  def create = params[:staff]\nend\n",
    });
    writeFiles(root, { "config/initializers/warm.rb": "Rails.application.config.after_initialize { Staff.new }\n" });
    expect(verified(root, { rails }).places).toEqual([]);
  });

  test.runIf(rails === "7.2")("compares policies although one class cannot tell its model_name", () => {
    const root = renamed({
      "config/initializers/pundit.rb": 'require "pundit"\n',
      "app/models/blank.rb": 'class Blank\n  def self.model_name = raise(NameError, "no model")\nend\n',
    });
    expect(verified(root, { rails }).summary.messages).toEqual([]);
  });

  test("compares the models in a folder that is autoloaded but not eager-loaded", () => {
    const root = renamed({
      "config/environments/test.rb":
        'Rails.application.configure { config.autoload_paths << root.join("app/models/core").to_s }\n',
      "app/models/core/badge.rb": 'class Badge < ApplicationRecord\n  self.table_name = "staffs"\nend\n',
    });
    edit(root, "app/models/core/badge.rb", "staffs", "badges");
    expect(verified(root, { rails }).places).toContain("table app/models/core/badge.rb:1");
  });

  // There is no PostgreSQL here, so the connection is only announced, from a file of the given name.
  test.each([
    ["lets Rails' tasks reach", "/active_record/tasks/postgresql_database_tasks.rb", 0],
    ["stops other code that reaches", "/report.rb", 2],
  ])("%s the database from which PostgreSQL creates the test database", (_, file, status) => {
    const announce =
      'ActiveSupport::Notifications.instrument("!connection.active_record", config: { database: "postgres" })';
    const script = `require "./config/environment"; Staff.count; eval(%q(${announce}), nil, "${file}")`;
    expect(verified(renamed(), { rails, args: ["--", "ruby", "-e", script] }).status).toBe(status);
  });

  test("stops Rails' tasks before they can drop another database by that way", () => {
    const config =
      'ActiveRecord::DatabaseConfigurations::HashConfig.new("production", "primary", { database: "shop" })';
    const script = `require "./config/environment"; Staff.count; ActiveRecord::Tasks::PostgreSQLDatabaseTasks.new(${config})`;
    expect(verified(renamed(), { rails, args: ["--", "ruby", "-e", script] })).toMatchObject({
      status: 2,
      summary: { error: expect.stringContaining("the database shop") },
    });
  });

  test.runIf(rails === "7.2")("asks a controller's own class for CanCanCan's resource", () => {
    const root = bootableApp(
      new Fixture("rails", "cancancan-loads-and-authorizes-a-renamed-model-also-as-a-parent"),
      rails,
    );
    expect(renest(root, ["rename", "Item", "Product", "--write"]).status).toBe(0);
    const own = "def self.cancan_resource_class = Class.new(super) { def resource_class = Vehicle }";
    edit(root, "app/controllers/staffs_controller.rb", "def show", `${own}\n  def show`);
    expect(verified(root, { rails }).places).toEqual(["gem app/controllers/staffs_controller.rb:1"]);
  });

  test.each([
    ["DATABASE_URL names the development database", {}, "development.sqlite3"],
    ["DATABASE_URL names an unknown one", {}, "latest.sqlite3"],
    [
      "a model connects to another one",
      {
        "app/models/old.rb": 'class Old < ApplicationRecord\n  establish_connection ENV["OTHER"]\n  connection\nend\n',
      },
      "shop.sqlite3",
    ],
  ])("stops before connecting if %s", (_, extra, name) => {
    const folder = folderWith();
    const env = { [extra["app/models/old.rb"] ? "OTHER" : "DATABASE_URL"]: `sqlite3:${join(folder, name)}` };
    expect(verified(renamed(extra), { rails, env })).toMatchObject({
      status: 2,
      summary: { error: expect.stringContaining(name) },
    });
    expect(readdirSync(folder)).toEqual([]);
  });
});
