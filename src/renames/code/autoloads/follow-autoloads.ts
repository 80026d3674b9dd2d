import type { Constant } from "../../../constants/constant.js";
import { Loads, type LoadTarget } from "../../../project/loading/loads.js";
import { lastSegment } from "../../../ruby/names.js";
import type { Renamed } from "../../../rules/frozen-names.js";
import type { Renaming } from "../../renaming.js";
import type { Carrier } from "../definitions/carrier.js";
import { keepsNamespace } from "../definitions/relocations.js";
import { AutoloadLines } from "./lines.js";
import type { Autoload } from "./places.js";

/** Keeps each renamed constant loading when it is named, where Ruby's `autoload` saw to that before. */
export function followAutoloads(renaming: Renaming, carrier: Carrier): void {
  const { project } = renaming;
  const autoloads = new Map<Constant, Autoload>();
  const aliased: [Renamed, Autoload][] = [];
  if (!project.files.some(({ facts }) => facts.calls.some(({ name }) => name === "autoload"))) return;
  for (const load of Loads.of(project).all.filter(({ isAutoload }) => isAutoload)) {
    for (const target of load.targets) {
      if (target.provides) autoloads.set(target.provides, { load, target });
      const renamed = renaming.names.of(target.provides);
      if (renamed) followName(renaming, target, renamed);
      if (renamed?.rename.alias && renamed.rename.from === renamed.constant.name)
        aliased.push([renamed, { load, target }]);
    }
  }
  const lines = new AutoloadLines(renaming, carrier, autoloads);
  for (const [renamed, autoload] of aliased) lines.addAlias(renamed, autoload);
  for (const renamed of renaming.names.direct.filter((each) => !keepsNamespace(renaming, each))) {
    const own = autoloads.get(renamed.constant);
    if (own) lines.move(renamed, own);
    else lines.add(renamed);
  }
  lines.finish();
}

/** The name may be written as the file's, as in `%w[fee].each { |name| autoload name.capitalize, ... }`. */
function followName(renaming: Renaming, { name = [] }: LoadTarget, { constant, newName, change }: Renamed): void {
  const [piece, ...more] = name;
  const literal = piece && "literal" in piece && more.length === 0 ? piece.literal : undefined;
  if (!piece || !literal) return;
  const key = lastSegment(newName);
  const spellings = [renaming.project.layout.inflector.underscore(key), key.toLowerCase(), key];
  const text = piece.from === "method" ? spellings.find((each) => piece.derive?.(each) === key) : key;
  if (key !== constant.key && text !== undefined) renaming.edit(change, literal.file.path, literal, text);
}
