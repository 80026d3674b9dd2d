import { expect, test } from "vitest";
import { planChanges } from "./support/own-transform.js";

const APP = {
  "config/application.rb":
    "Bundler.require(*Rails.groups)\nmodule Shop\n  class Application < Rails::Application\n  end\nend\n",
  "gems/flags/lib/flags.rb": 'require "flags/helpers"\nmodule Flags\nend\n',
  "gems/flags/lib/flags/helpers.rb": "module Flags\n  module Helpers\n  end\nend\n",
  "app/models/item.rb": "class Item\n  include Flags::Helpers\nend\n",
  "app/models/stock.rb": "class Stock\nend\n",
};

test.each([
  ['gem "flags", path: "gems/flags"', ""],
  ['gem "flags", "~> 1.0", :path => "./gems/flags/"', ""],
  ['gem "shop-flags", path: "gems/flags", require: "flags"', ""],
  ['path "gems" do\n  gem "flags"\nend', ""],
  ['gem "flags", path: "gems/flags", require: false', "load-order"],
  ['gem "flags", path: "gems/flags", group: :test', "load-order"],
  ['group :test do\n  gem "flags", path: "gems/flags"\nend', "load-order"],
])("a constant of a gem in the project is there after booting, or not, with %j", async (line, codes) => {
  const replace = [["app/models/stock.rb", "end", "  KIND = Flags::Helpers\nend"]];
  const { skipped } = await planChanges({ ...APP, Gemfile: `${line}\n` }, { replace });
  expect(skipped.map(({ code }) => code).join()).toBe(codes);
});
