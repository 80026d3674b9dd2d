// The projects that the benchmark runs on.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

function write(root, path, text) {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), text);
}

/** The installed Ruby's standard library, with RubyGems. */
export function standardLibrary(root) {
  const ask = (code) => execFileSync("ruby", ["-e", `print ${code}`], { encoding: "utf8" });
  cpSync(ask('RbConfig::CONFIG["rubylibdir"]'), root, {
    recursive: true,
    dereference: true,
    filter: (path) => existsSync(path),
  });
  const rubygems = ask('Gem.method(:path).source_location.first.delete_suffix(".rb")');
  for (const suffix of ["", ".rb"])
    cpSync(rubygems + suffix, join(root, `rubygems${suffix}`), { recursive: true, dereference: true });
}

/** A word for each number, as names with digits would not inflect like real ones. */
function word(number) {
  const letters = [...number.toString(20).padStart(4, "0")].map((digit) => "bcdfghjklmnpqrtvwxzo"[parseInt(digit, 20)]);
  return `${letters.join("")}et`;
}

const capital = (text) => text[0].toUpperCase() + text.slice(1);

/** About `lines` lines of methods that refer to `names` and to Ruby's own classes. */
function methods(lines, names) {
  return Array.from({ length: Math.round(lines / 8) }, (_, at) =>
    [
      `  # Step ${at} of the work.`,
      `  def step_${at}(items, limit: 10)`,
      `    found = ${names[at % names.length]}.where(id: items.map(&:id)).first(limit)`,
      `    raise ArgumentError, "none of #{items.size}" if found.empty?`,
      "",
      "    found.to_h { |each| [each.id, each.name] }",
      "  end",
      "",
    ].join("\n"),
  ).join("\n");
}

function railsSkeleton(root) {
  write(root, "Gemfile", 'gem "rails", "~> 7.1"\n');
  write(root, "config/application.rb", "module Big\n  class Application < Rails::Application\n  end\nend\n");
  write(
    root,
    "app/models/application_record.rb",
    "class ApplicationRecord < ActiveRecord::Base\n  primary_abstract_class\nend\n",
  );
  write(
    root,
    "app/controllers/application_controller.rb",
    "class ApplicationController < ActionController::Base\nend\n",
  );
}

/**
 * An app of 100 lines a file. Of each ten files, three are compact definitions under a model, with their
 * routes, view and locale keys, and one is a compact definition under a directory.
 */
export function railsApp(root, files) {
  railsSkeleton(root);
  const [routes, locale] = [[], []];
  for (let at = 0; at < files / 10; at++) {
    const name = word(at);
    const [Model, Other] = [capital(name), capital(word((at * 7 + 1) % (files / 10)))];
    const body = methods(96, [Model, Other]);
    write(root, `app/models/${name}.rb`, `class ${Model} < ApplicationRecord\n  has_many :parts\n\n${body}end\n`);
    write(
      root,
      `app/models/${name}/part.rb`,
      `class ${Model}::Part < ApplicationRecord\n  belongs_to :${name}\n\n${body}end\n`,
    );
    write(
      root,
      `app/controllers/${name}/parts_controller.rb`,
      `class ${Model}::PartsController < ApplicationController\n${methods(96, [`${Model}::Part`, Other])}end\n`,
    );
    write(root, `app/services/${name}/import.rb`, `class ${Model}::Import\n${body}end\n`);
    write(
      root,
      `app/controllers/api/${name}s_controller.rb`,
      `class Api::${Model}sController < ApplicationController\n${body}end\n`,
    );
    write(
      root,
      `app/views/${name}/parts/index.html.erb`,
      `<h1><%= t(".title") %></h1>\n${"<li><%= @part.name %></li>\n".repeat(112)}`,
    );
    write(root, `app/jobs/${name}_job.rb`, `class ${Model}Job < ActiveJob::Base\n${body}end\n`);
    write(root, `app/helpers/${name}_helper.rb`, `module ${Model}Helper\n${body}end\n`);
    write(root, `app/reports/${name}_report.rb`, `class ${Model}Report\n${body}end\n`);
    write(root, `test/models/${name}_test.rb`, `class ${Model}Test < ActiveSupport::TestCase\n${body}end\n`);
    routes.push(`  namespace :${name} do\n    resources :parts\n  end\n`);
    locale.push(`  ${name}:\n    parts:\n      index:\n        title: Parts\n`);
  }
  write(root, "config/routes.rb", `Rails.application.routes.draw do\n${routes.join("")}end\n`);
  write(root, "config/locales/en.yml", `en:\n${locale.join("")}`);
}

/** Ways in which a member of a namespace keeps it from moving. Only verification finds them. */
const OBSTACLES = [
  // Code in a file that renest may not change names the member.
  (root, name, Model) => write(root, `lib/frozen/${name}.rb`, `def ${name}_import = ${Model}::Import.new\n`),
  // The member asks for its own lexical scopes.
  (root, name, Model) =>
    write(
      root,
      `app/services/${name}/audit.rb`,
      `class ${Model}\n  class Audit\n    def scopes = Module.nesting\n  end\nend\n`,
    ),
];

/** A model of `appWithObstacles` whose namespace has no obstacle. */
export const FREE_MODEL = capital(word(1));

/**
 * An app of `files` files in which 44 models are namespaces, of 20 members each. A quarter of the 44 changes that
 * `pluralize` proposes fail verification. Each of those is then split, and tried again without the member at fault.
 */
export function appWithObstacles(root, files) {
  const [namespaces, moreMembers] = [44, 17];
  railsApp(root, namespaces * 10);
  write(root, ".renest.yml", "version: 1\nexclude:\n  - lib/frozen/\n");
  for (let at = 0; at < namespaces; at++) {
    const [name, Model] = [word(at), capital(word(at))];
    for (let member = 0; member < moreMembers; member++) {
      const body = methods(48, [Model, `${Model}::Part`, `${Model}::${capital(word(member >> 1))}Step`]);
      const path = `app/services/${name}/${word(member)}_step.rb`;
      write(root, path, `class ${Model}::${capital(word(member))}Step\n${body}end\n`);
    }
    if (at % 4 === 0) OBSTACLES[(at / 4) % OBSTACLES.length](root, name, Model);
  }
  // Of the other files, every fifth names a member that moves.
  for (let at = 0; at < files - namespaces * (10 + moreMembers); at++) {
    const Model = capital(word(at % namespaces));
    const body = methods(64, [Model, at % 5 === 0 ? `${Model}::Part` : "Comparable"]);
    write(root, `app/queries/${word(at)}_query.rb`, `class ${capital(word(at))}Query\n${body}end\n`);
  }
}

/** One file of compact definitions of 100 lines each, in which the wrappers capture a name. */
export function longFile(root, lines) {
  const classes = Array.from(
    { length: lines / 100 },
    (_, at) => `class Shop::${capital(word(at))}\n${methods(96, ["Order", "String"])}end\n\np ${at}\n`,
  );
  write(root, "long.rb", `class Order; end\nmodule Shop\n  class Order; end\nend\n${classes.join("")}`);
}

/** One model with this many members, each in a file of its own. */
export function wideNamespace(root, members) {
  railsSkeleton(root);
  write(root, "app/models/staff.rb", "class Staff < ApplicationRecord\nend\n");
  for (let at = 0; at < members; at++) {
    const neighbour = `Staff::${capital(word((at + 1) % members))}`;
    write(
      root,
      `app/services/staff/${word(at)}.rb`,
      `class Staff::${capital(word(at))}\n${methods(16, [neighbour, "Staff"])}end\n`,
    );
  }
}

export function oneFile(root) {
  write(root, "cart.rb", "module Shop; end\n\nclass Shop::Cart\n  def total = 3\nend\n");
}

/** One model with this many members, all in one other file, from which each has to be cut. */
export function crowdedFile(root, members) {
  railsSkeleton(root);
  write(root, "app/models/staff.rb", "class Staff < ApplicationRecord\nend\n");
  const classes = Array.from(
    { length: members },
    (_, at) => `  class ${capital(word(at))}\n    def peer = ${capital(word(at >> 1))}\n  end\n`,
  );
  write(root, "app/services/rota.rb", `class Rota; end\n\nclass Staff\n  LIMIT = 3\n\n${classes.join("\n")}end\n`);
}

/** One file of neighbouring definitions, of which every tenth has to be skipped, and as many modules that extend themselves. */
export function mixedFile(root, definitions) {
  const each = (make) => Array.from({ length: definitions }, (_, at) => make(capital(word(at)), at)).join("");
  const classes = each((name, at) => `class Shop::${name}\n  def scopes = ${at % 10 ? "[]" : "Module.nesting"}\nend\n`);
  const modules = each((name) => `module ${name}\n  extend self\n\n  def call = Shop::${name}\nend\n`);
  write(root, "shop.rb", `module Shop; end\n${classes}${modules}`);
}
