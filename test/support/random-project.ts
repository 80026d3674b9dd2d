import { posix } from "node:path";
import { seeded } from "./files.js";

const KEYS = ["Bin", "Cart", "Desk", "Fee", "Item", "Kind", "Part", "Till"];
export const NEW_KEYS = ["Apple", "Levy", "Zone"];
export const LOADERS = ["zeitwerk", "zeitwerk", "zeitwerk", "requires", "list", "glob", "autoload", "helper", "opaque"];

const stemOf = (name) => name.toLowerCase().replaceAll("::", "/");
const indented = (lines) => lines.map((line) => line && `  ${line}`);
const ancestorsOf = ({ parent }) => (parent ? [...ancestorsOf(parent), parent] : []);

/**
 * A random library below `lib/`, which `main.rb` sets up with the given kind of loader. Each class and module with a
 * body has an `id`, and names others as it loads and in a method. A project may well fail to load in some orders.
 */
export function randomProject(seed, loader) {
  const random = seeded(seed);
  const nodes = randomTree(random, loader);
  const files = {};
  for (const node of nodes.filter(({ host, hasBody }) => hasBody && !host))
    files[`lib/${stemOf(node.name)}.rb`] = `${fileFor(node, nodes, random, loader).join("\n")}\n`;
  files["main.rb"] = `${mainFor(nodes, loader).join("\n")}\n`;
  return { files, nodes, random };
}

function randomTree({ below, chance, pick }, loader) {
  const nodes = [{ name: "Shop", key: "Shop", kind: "module", hasBody: true, id: 0 }];
  for (let count = 5 + below(6); count > 0; count--) {
    const parents = nodes.filter((node) => !node.host && ancestorsOf(node).length < 3);
    const parent = loader === "zeitwerk" && chance(0.15) ? undefined : pick(parents);
    const key = pick(KEYS);
    const name = parent ? `${parent.name}::${key}` : key;
    if (nodes.some((node) => node.name === name)) continue;
    const kind = chance(0.7) ? "class" : "module";
    const hosts = nodes.filter((node) => node.hasBody && !node.host && (node === parent || node.parent === parent));
    const host = parent && chance(0.2) ? pick(hosts) : undefined;
    const hasBody = kind === "class" || host !== undefined || chance(0.5);
    const earlier = nodes.filter((node) => node.hasBody && (!node.host || node.host === node.parent));
    const base = kind === "class" && chance(0.4) ? pick(earlier.filter((node) => node.kind === "class")) : undefined;
    const needs = chance(0.3) ? pick(earlier) : undefined;
    nodes.push({ name, key, kind, parent, host, hasBody, base, needs, hasList: chance(0.25), id: nodes.length });
  }
  const isLeaf = (node) => !nodes.some(({ parent }) => parent === node);
  for (const node of nodes) {
    node.hasBody ||= isLeaf(node);
    node.peers = nodes.filter((other) => other.hasBody && chance(0.2));
    // As a model does that reads a list of one of its members.
    if (loader === "zeitwerk" && chance(0.4))
      node.reads = nodes.find((other) => other.parent === node && other.hasList && !other.host);
  }
  return nodes;
}

function bodyOf(node, nodes, spell) {
  const inner = nodes.filter(({ host, parent }) => host === node && parent === node);
  return [
    `def self.id = ${node.id}`,
    ...(node.needs ? [`@early = ${spell(node.needs)}.id`] : []),
    ...(node.reads ? [`@list = ${node.reads.name}::ALL`] : []),
    `def self.facts = [id, @early, @list, ${node.base ? "superclass.id" : "nil"}]`,
    `def self.peers = [${node.peers.map(spell).join(", ")}]`,
    ...inner.flatMap((each) => ["", ...definitionOf(each, each.key, bodyOf(each, nodes, spell))]),
  ];
}

function definitionOf({ kind, base }, written, body) {
  return [`${kind} ${written}${base ? ` < ::${base.name}` : ""}`, ...indented(body), "end"];
}

function fileFor(node, nodes, { chance }, loader) {
  // Each group of names is opened by one line, so [[A, B], [C]] is `module A::B; class C`.
  const groups = [];
  for (const each of [...ancestorsOf(node), node]) {
    const canBeCompact = groups.length > 0 && (loader === "zeitwerk" || each.parent.hasBody);
    if (canBeCompact && chance(0.4)) groups.at(-1).push(each);
    else groups.push([each]);
  }
  const opened = groups.map((group) => group.at(-1));
  const isUnique = (other) => nodes.every((each) => each === other || each.key !== other.key);
  const spell = (other) =>
    opened.includes(other.parent) && isUnique(other) && chance(0.7) ? other.key : `::${other.name}`;
  const pathOf = (group) => group.map(({ key }) => key).join("::");

  const own = groups.at(-1);
  const body = [...loadLines(node, nodes, loader, "inside"), ...bodyOf(node, nodes, spell)];
  let lines = definitionOf(node, pathOf(own), body);
  if (node.hasList) lines.push("", `${pathOf(own)}::ALL = [${pathOf(own)}.id]`);
  for (const guest of nodes.filter(({ host, parent }) => host === node && parent !== node))
    lines.push("", ...definitionOf(guest, pathOf([...own.slice(0, -1), guest]), bodyOf(guest, nodes, spell)));
  for (const group of groups.slice(0, -1).reverse()) {
    const padding = chance(0.2) ? [""] : [];
    lines = [`${group.at(-1).kind} ${pathOf(group)}`, ...padding, ...indented(lines), ...padding, "end"];
  }
  return [...lines, ...loadLines(node, nodes, loader, "below")];
}

/** The lines with which a file loads others, inside its definition or below it. */
function loadLines(node, nodes, loader, where) {
  const others = nodes.filter(({ id, hasBody, host }) => id > 0 && hasBody && !host);
  const stems = others.map(({ name }) => stemOf(name));
  if (loader === "autoload" && where === "inside") {
    const nearestWithBody = (each) => ancestorsOf(each).findLast(({ hasBody }) => hasBody);
    return others
      .filter((each) => nearestWithBody(each) === node)
      .flatMap((each) => {
        const line = `autoload :${each.key}, "${stemOf(each.name)}"`;
        const between = ancestorsOf(each).slice(ancestorsOf(node).length + 1);
        return between.reduceRight((lines, { key }) => [`module ${key}`, ...indented(lines), "end"], [line]);
      });
  }
  if (node.id > 0) return [];
  const lines = {
    "requires below": stems.map((stem) => `require_relative "${stem}"`),
    "list below": [
      `%w[${stems.map((stem) => posix.relative("shop", stem)).join(" ")}].each { |name| require "shop/#{name}" }`,
    ],
    "glob below": ['Dir[File.join(__dir__, "shop", "**", "*.rb")].sort.each { |file| require file }'],
    "helper inside": ['ROOT = File.expand_path("shop", __dir__)', 'def self.part(name) = require("#{ROOT}/#{name}")'],
    "helper below": stems.map((stem) => `Shop.part "${posix.relative("shop", stem)}"`),
    "opaque below": [`queue = Queue.new(%w[${stems.join(" ")}])`, "require queue.pop until queue.empty?"],
  }[`${loader} ${where}`];
  return lines ? [...(where === "below" ? [""] : []), ...lines] : [];
}

function mainFor(nodes, loader) {
  return loader === "zeitwerk"
    ? ['require "zeitwerk"', "loader = Zeitwerk::Loader.new", 'loader.push_dir("#{__dir__}/lib")', "loader.setup"]
    : ['$LOAD_PATH.unshift("#{__dir__}/lib")', 'require "shop"'];
}
