import { expect, test } from "vitest";
import { folderWith, read, renest } from "./support/files.js";

const COMPACT = "class Store::Till\nend\n";
const NESTED = "module Store\n  class Till\n  end\nend\n";
const ENFORCED = "Style/ClassAndModuleChildren:\n  EnforcedStyle: compact\n";

function renamed(files, args = ["rename", "Shop", "Store"]) {
  const root = folderWith({
    Gemfile: "",
    "lib/shop.rb": 'module Shop\nend\nrequire_relative "shop/till"\nrequire_relative "shop/cart"\n',
    "lib/shop/till.rb": "class Shop::Till\nend\n",
    "lib/shop/cart.rb": "module Shop\n  class Cart\n  end\nend\n",
    ...files,
  });
  const { status, stderr } = renest(root, [...args, "--write"]);
  if (status !== 0) return stderr;
  const forms = ["till", "cart"].map((name) => read(root, `lib/store/${name}.rb`).replace("Cart", "Till"));
  const names = forms.map((text) => ({ [COMPACT]: "compact", [NESTED]: "nested" })[text] ?? text);
  return [...names, ...(stderr.includes("--form keep") ? ["with a hint"] : [])].join(" ");
}

test("the default is nested, and the summary says how to avoid that", () => {
  expect(renamed({})).toBe("nested nested with a hint");
});

test.each([
  ["nested", "nested nested"],
  ["compact", "compact compact"],
  ["keep", "compact nested"],
])("%s works as a flag, in a recipe and in the configuration", (form, expected) => {
  const other = `version: 1\nform: ${form === "keep" ? "nested" : "keep"}\n`;
  const recipe = `version: 1\nsteps:\n  - { transform: rename, from: Shop, to: Store, form: ${form} }\n`;
  expect(renamed({ ".renest.yml": other }, ["rename", "Shop", "Store", "--form", form])).toBe(expected);
  expect(renamed({ "recipe.yml": recipe }, ["run", "recipe.yml"])).toBe(expected);
  expect(renamed({ ".renest.yml": `version: 1\nform: ${form}\n`, ".rubocop.yml": ENFORCED })).toBe(expected);
});

test.each([
  ["its own file", { ".rubocop.yml": `<% ruby %>\nA:\n  B: !ruby/regexp /c/\n${ENFORCED}` }, "compact compact"],
  [
    "an inherited file",
    { ".rubocop.yml": "inherit_from: [ci/base.yml]\n", "ci/base.yml": ENFORCED },
    "compact compact",
  ],
  ["a style for classes", { ".rubocop.yml": ENFORCED.replace("Style:", "StyleForClasses:") }, "compact compact"],
  ["a cop that is off", { ".rubocop.yml": `${ENFORCED}  Enabled: false\n` }, "nested nested with a hint"],
  ["a file that inherits itself", { ".rubocop.yml": "inherit_from: .rubocop.yml\n" }, "nested nested with a hint"],
  ["a broken file", { ".rubocop.yml": "inherit_from: [*a\n" }, "nested nested with a hint"],
])("RuboCop's style is read from %s", (_, files, expected) => {
  expect(renamed(files)).toBe(expected);
});

test("an unknown form is an error", () => {
  expect(renamed({}, ["rename", "Shop", "Store", "--form", "flat"])).toMatch(/nested, compact, keep/);
  expect(renamed({ ".renest.yml": "version: 1\nform: flat\n" })).toMatch(/\.renest\.yml:2: "form" cannot be "flat"/);
});
