import { expect, test } from "vitest";
import { check, openFiles } from "../src/index.js";
import { testFixtures } from "./support/fixtures.js";

testFixtures("compact");

test.each([
  ["compact", ["nested-definition Shop::Order"]],
  ["nested", []],
])("with form: %s, check reports the wrappers that can go", async (form, expected) => {
  const project = await openFiles({
    ".renest.yml": `version: 1\nform: ${form}\n`,
    "lib/shop.rb": 'module Shop\n  OPEN = true\nend\nrequire_relative "shop/order"\n',
    "lib/shop/order.rb": "module Shop\n  class Order; end\nend\nmodule Depot\n  class Bin; end\nend\n",
  });
  expect(check(project).findings.map(({ code, subject }) => `${code} ${subject}`)).toEqual(expected);
});
