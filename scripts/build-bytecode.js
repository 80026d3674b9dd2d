// Runs the CLI on a small project, and keeps the bytecode of every function that this compiled.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { bytecodePath, filename, loadCli } from "../bin/load-cli.js";

const FILES = {
  "config/application.rb": 'require "rails"\nmodule Sample\n  class Application < Rails::Application; end\nend\n',
  "app/models/shop.rb": "class Shop < ActiveRecord::Base\n  include Comparable\n  Time = Struct.new(:hour)\nend\n",
  "app/models/shop/cart.rb": '# A cart.\nclass Shop::Cart\n  def at = [Time].map { |each| "#{each}" if each }\nend\n',
  "app/views/shops/show.html.erb": "<%= Shop::Cart.new %>\n",
};

const require = createRequire(filename);
// V8 rejects bytecode that was made under other flags than those that Node starts with.
const { main, script } = loadCli((name) => (name === "node:v8" ? { setFlagsFromString() {} } : require(name)));
const root = mkdtempSync(join(tmpdir(), "renest-build-"));
try {
  for (const [path, text] of Object.entries(FILES)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  for (const command of [["check"], ["nest", "--dry-run"], ["nest", "--write"]])
    if ((await main([...command, "--root", root, "--no-cache"])) > 1) throw new Error(`renest ${command[0]} failed`);
  writeFileSync(bytecodePath, script.createCachedData());
} finally {
  rmSync(root, { recursive: true, force: true });
}
