import { expect, test } from "vitest";
import { openFiles } from "../src/index.js";
import { programOf } from "../src/names/program.js";
import { sinksOf } from "../src/names/values/follow-string.js";
import { callsIn } from "../src/query/expressions/expression.js";
import { folderWith } from "./support/files.js";
import { hasRails, runInstalledRuby } from "./support/ruby.js";

const NAMES = ["Item", "News", "LineItem", "Shop::Order", "Admin::V2::HTMLPagesController", "Person", "StaffId"];
const CHAINS =
  `underscore tableize demodulize deconstantize pluralize.downcase upcase capitalize foreign_key humanize titleize
  underscore.camelize underscore.camelize(:lower) camelize tableize.classify tableize.singularize underscore.dasherize
  underscore.humanize parameterize parameterize(separator:"_") underscore.tr("/","_") tr(":","") delete(":") gsub("::","-")
  sub(/Controller$/,"") gsub(/([a-z])([A-Z])/,'\\1-\\2') remove("Shop::") chomp("Item") delete_prefix("Admin::")
  delete_suffix("s") split("::").last split("::").first split("::")[-1] split("::")[1..].join("/") split("::")[0...-1].join
  split("::").drop(1).join("_") split("::").map(&:underscore).join(".") to_s[/([A-Z])[a-z]*$/,1] to_s[/[a-z]+/] to_sym.to_s+"Policy"`.split(
    /\s+/,
  );

test.skipIf(!hasRails)("strings are worked out as Active Support does", async () => {
  const code = CHAINS.map((chain) => `  puts_each(given.${chain})\n`).join("");
  const main = `require "active_support/all"\ndef puts_each(text) = puts(text)\n%w[${NAMES.join(" ")}].each do |given|\n${code}end\n`;
  const printed = await runInstalledRuby(folderWith({ "main.rb": main }), "main.rb");

  const project = await openFiles({ "main.rb": code });
  const derivations = callsIn(project.files[0], "given").map(
    (start) => sinksOf(programOf(project), start, "text", 0)[0].derive,
  );
  const labelled = (values) =>
    values.map((value, at) => `${NAMES[Math.floor(at / CHAINS.length)]}.${CHAINS[at % CHAINS.length]}: ${value}`);
  const ours = NAMES.flatMap((name) => derivations.map((derive) => derive(name)));
  expect(labelled(ours)).toEqual(labelled(printed.split("\n").slice(0, -1)));
});
