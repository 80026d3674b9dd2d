// What planning does to save time may not show in the plan.
import { describe, expect, test } from "vitest";
import { openFiles, plan, rename } from "../src/index.js";
import { planChanges, renaming } from "./support/own-transform.js";

const planOf = (files, changes) => planChanges(files, ...changes);

describe("the attempt after a failure", () => {
  const files = {
    "a.rb": "class Tax; end\n",
    "b.rb": "module Shop\n  def self.rate = Tax\nend\n",
    "c.rb": "class Toll; end\n",
  };
  const changes = [renaming("Tax", "Levy"), renaming("Toll", "Shop::Levy")];
  const rate = ({ result }) => /rate = (.*)/.exec(result.file("b.rb").text)[1];

  test("drops a respelling that only the failed change made necessary", async () => {
    expect(rate(await planOf(files, changes))).toBe("::Levy");
    const failing = await planOf({ ...files, "c.rb": "class Toll\n  def scopes = Module.nesting\nend\n" }, changes);
    expect(failing.skipped.map(({ code }) => code)).toEqual(["evaluated-code"]);
    expect(rate(failing)).toBe("Levy");
  });

  test("keeps one that a remaining change needs", async () => {
    const failing = await planOf({ ...files, "d.rb": "class Odd\n  def scopes = Module.nesting\nend\n" }, [
      ...changes,
      renaming("Odd", "Shop::Odd"),
    ]);
    expect(failing.skipped.map(({ code }) => code)).toEqual(["evaluated-code"]);
    expect(rate(failing)).toBe("::Levy");
  });

  test("drops one in a file that the failed change edited", async () => {
    const text = "class Tax; end\n\nclass Toll\n  def scopes = Module.nesting\n  def rate = Tax\nend\n";
    const failing = await planOf({ "b.rb": text, "a.rb": "module Road\n  class Levy; end\nend\n" }, [
      renaming("Tax", "Levy"),
      renaming("Toll", "Road::Toll"),
    ]);
    expect(failing.skipped.map(({ code }) => code)).toEqual(["evaluated-code"]);
    expect(rate(failing)).toBe("Levy");
  });
});

describe("a file is parsed if its only hint of a moved page is", () => {
  const app = {
    Gemfile: 'gem "rails", "~> 7.1"\n',
    "config/application.rb": "class App < Rails::Application; end\n",
    "config/locales/en.yml": "en:\n  staff:\n    index:\n      title: Staff\n",
    "app/controllers/staff_controller.rb": "class StaffController < ActionController::Base\n  def index; end\nend\n",
    "app/views/staff/index.html.erb": '<%= t(".title") %>\n',
    "app/views/layouts/staff.html.erb": "<%= yield %>\n",
  };
  const planWith = async (code) =>
    plan(await openFiles({ ...app, "lib/use.rb": code }), rename, { from: "StaffController", to: "CrewController" });

  test.each([
    'render "staff/index"',
    "render %(staff/index)",
    'render template: "/staff/index"',
    "mail template_path: :staff",
    'layout "staff"',
    'route_to("staff#index")',
    'I18n.t("staff.index.title")',
    "t(:title, scope: [:staff, :index])",
    't "index.title", :scope => "staff"',
    "t(:staff)",
    "KEYS = %w[first.of.all staff.index.title]",
  ])("%s", async (code) => {
    expect((await planWith(`${code}\n`)).result.file("lib/use.rb").text).toBe(`${code.replace("staff", "crew")}\n`);
  });
});

test.each([
  [
    "a constant that is assigned from itself",
    `PATHS = %w[fee]\n${"PATHS = PATHS.uniq\n".repeat(6)}PATHS.each { |path| require path }`,
  ],
  ["a variable that doubles", `path = "fee"\n${"path = path || path if ARGV[0]\n".repeat(30)}require path`],
])("following a path through %s comes to an end", async (_, code) => {
  const files = { "lib/fee.rb": "class Fee\nend\n", "lib/main.rb": `${code}\n` };
  const { result } = await plan(await openFiles(files), rename, { from: "Fee", to: "Levy" });
  expect(result.index.get("Levy")).toBeDefined();
});
