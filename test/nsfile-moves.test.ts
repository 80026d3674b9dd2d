import { expect, test } from "vitest";
import { openFiles, plan, rename } from "../src/index.js";

test("a namespace's nsfile keeps its name, and goes with the folder", async () => {
  const project = await openFiles({
    "main.rb":
      'loader = Zeitwerk::Loader.new\nloader.nsfile = "ns.rb"\nloader.push_dir("#{__dir__}/lib")\nloader.setup\n',
    "lib/shop/ns.rb": "class Shop\nend\n",
    "lib/shop/fee.rb": "class Shop\n  class Fee; end\nend\n",
  });
  const { result } = await plan(project, rename, { from: "Shop", to: "Store" });
  expect(result.paths).toEqual(["lib/store/fee.rb", "lib/store/ns.rb", "main.rb"]);
});
