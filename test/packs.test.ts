import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openFiles, plan, rename } from "../src/index.js";
import { folderWith, renest, snapshot } from "./support/files.js";

const application = (settings = "") => `class Depot < Rails::Application\n  ${settings}\nend\n`;
const APP = {
  Gemfile: 'gem "rails", "~> 7.2"\ngem "packs-rails"\n',
  "config/application.rb": application(),
  "package.yml": "",
  "packs/billing/package.yml": "",
  "app/models/fee.rb": "class Fee\nend\n",
};
const PLAIN = { Gemfile: 'gem "rails", "~> 7.2"\n' };
const ENGINE = { "engines/post/lib/post.rb": "module Post\n  class Engine < Rails::Engine\n  end\nend\n" };
const todo = (owner, constant, file) =>
  `---\n${owner}:\n  "::${constant}":\n    violations:\n    - dependency\n    files:\n    - ${file}\n`;

const moving = async (files, options = {}) =>
  plan(await openFiles({ ...APP, ...files }), rename, { from: "Fee", to: "Fee", into: "packs/billing", ...options });
const movesOf = ({ changes }) => changes.flatMap(({ files }) => files.flatMap(({ from, path }) => (from ? path : [])));
const codesOf = ({ skipped }) => skipped.map(({ code }) => code);

describe("the folder that takes a constant", () => {
  test.each([
    'config.paths.add "packs", glob: "*/app/{*,*/concerns}", eager_load: true',
    'config.autoload_paths += Dir[Rails.root.join("packs/*/app/*")]',
    'config.eager_load_paths << "#{root}/packs/billing/app/models"',
    'config.paths["app"] << "packs/billing/app"',
  ])("is autoloaded by %s", async (setting) => {
    const planned = await moving({ ...PLAIN, "config/application.rb": application(setting) });
    expect(movesOf(planned)).toEqual(["packs/billing/app/models/fee.rb"]);
  });

  test.each([
    ["outside the project", {}, { into: "../billing" }, "not-a-pack"],
    ["a file", {}, { into: "Gemfile" }, "not-a-pack"],
    ["no pack", {}, { into: "config" }, "not-a-pack"],
    ["inside a pack", { "packs/billing/app/models/a.rb": "class A; end" }, { into: "packs/billing/app" }, "not-a-pack"],
    ["a pack without a loader", PLAIN, {}, "no-autoload-root"],
    ["not among pack_paths", { "packs.yml": "pack_paths: [components/*]" }, {}, "no-autoload-root"],
    ["an engine that the app does not load", ENGINE, { into: "engines/post" }, "no-autoload-root"],
    [
      "without a root for concerns",
      {
        ...PLAIN,
        "config/application.rb": application('config.paths.add "packs", glob: "*/app/*", eager_load: true'),
        "app/models/concerns/priced.rb": "module Priced\nend\n",
      },
      { from: "Priced", to: "Priced" },
      "no-autoload-root",
    ],
  ])("is refused if it is %s", async (_, files, options, code) => {
    const planned = await moving(files, options);
    expect([planned.refused, codesOf(planned)]).toEqual([true, [code]]);
  });

  test("is not chosen for a namespace that two packs share", async () => {
    const files = {
      "packs/billing/app/models/money/a.rb": "class Money::A\nend\n",
      "packs/sales/package.yml": "",
      "packs/sales/app/models/money/b.rb": "class Money::B\nend\n",
    };
    expect(movesOf(await moving(files, { to: "Money::Fee", into: undefined }))).toEqual(["app/models/money/fee.rb"]);
  });
});

describe("what stays behind", () => {
  test("is a view that another pack has too, and a preview", async () => {
    const files = {
      "app/mailers/fee_mailer.rb": "class FeeMailer < ActionMailer::Base\nend\n",
      "app/views/fee_mailer/due.text.erb": "",
      "app/views/fee_mailer/paid.text.erb": "",
      "packs/sales/package.yml": "",
      "packs/sales/app/views/fee_mailer/paid.text.erb": "",
      "test/mailers/previews/fee_mailer_preview.rb": "class FeeMailerPreview\nend\n",
    };
    expect(movesOf(await moving(files, { from: "FeeMailer", to: "FeeMailer" }))).toEqual([
      "packs/billing/app/mailers/fee_mailer.rb",
      "packs/billing/app/views/fee_mailer/due.text.erb",
    ]);
  });
});

describe("Packwerk", () => {
  const SALES = {
    "packs/sales/package.yml": "enforce_dependencies: true\n",
    "packs/sales/app/models/offer.rb": "class Offer\n  def fee = Fee\nend\n",
    "packs/sales/package_todo.yml": todo('"."', "Fee", "packs/sales/app/models/offer.rb"),
  };
  const notesOf = ({ review }) => review.map(({ level, code, path }) => `${level} ${code} ${path}`);

  test("keeps its record through a plain rename, which needs no note", async () => {
    const planned = await moving(SALES, { to: "Levy", into: undefined });
    expect(planned.result.textFile("packs/sales/package_todo.yml").text).toBe(
      todo('"."', "Levy", "packs/sales/app/models/offer.rb"),
    );
    expect(notesOf(planned)).toEqual([]);
  });

  test("gets the record in the pack that takes the file", async () => {
    const files = { ...SALES, "packs/billing/package.yml": "enforce_dependencies: true\n" };
    const { result } = await moving(files, { from: "Offer", to: "Offer" });
    expect(result.textFile("packs/sales/package_todo.yml").text).toBe("--- {}\n");
    expect(result.textFile("packs/billing/package_todo.yml").text).toContain(
      todo('"."', "Fee", "packs/billing/app/models/offer.rb"),
    );
  });

  test("will report a constant that becomes private", async () => {
    const planned = await moving({ ...SALES, "packs/billing/package.yml": "enforce_privacy: true\n" });
    expect(notesOf(planned)).toEqual(["act pack-dependency packs/billing/package.yml"]);
  });

  test("is not told to declare a cycle", async () => {
    const { review } = await moving({
      "package.yml": "dependencies: [packs/billing]\n",
      "packs/billing/package.yml": "enforce_dependencies: true\n",
      "app/models/fee.rb": "class Fee < Base\nend\n",
      "app/models/base.rb": "class Base\nend\n",
    });
    expect(review.map(({ remedy }) => remedy)).toEqual([expect.stringContaining("would create a cycle")]);
  });
});

test.each([
  ["the command, from a folder", "packs", ["rename", "Fee", "Fee", "--into", "billing/"]],
  ["a recipe", "", ["run", "recipe.yml"]],
])("%s moves the file once, and undo takes it back", (_, folder, command) => {
  const recipe = "version: 1\nsteps:\n  - { transform: rename, from: Fee, to: Fee, into: packs/billing }\n";
  const root = folderWith({ ...APP, "recipe.yml": recipe });
  const before = snapshot(root);
  expect(renest(join(root, folder), [...command, "--write"]).status).toBe(0);
  expect(snapshot(root)["packs/billing/app/models/fee.rb"]).toEqual(before["app/models/fee.rb"]);
  const { stdout, stderr } = renest(join(root, folder), [...command, "--write"]);
  expect(stdout + stderr).toContain("Fee is already in packs/billing.");
  renest(root, ["undo"]);
  expect(snapshot(root)).toEqual(before);
});
