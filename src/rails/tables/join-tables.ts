import type { Constant } from "../../constants/constant.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { Declaration } from "../classes.js";
import { associationsOf } from "./associations.js";

/** A `has_and_belongs_to_many` that leaves the name of its join table to Rails. */
export interface DerivedJoin extends Declaration {
  owner: Constant;
  target: Constant | undefined;
}

export function derivedJoins(names: FrozenNames): DerivedJoin[] {
  return associationsOf(names)
    .filter((each) => each.declaration.call.name === "has_and_belongs_to_many" && !each.option("join_table"))
    .map(({ declaration, owner, target }) => ({ ...declaration, owner, target }));
}

/** As Active Record's `derive_join_table_name`: the names in order, with a shared prefix only once. */
export function joinTableOf(first: string, second: string): string {
  return [first, second]
    .sort()
    .join(" ")
    .replace(/^(.*[_.])(.+) \1(.+)/, "$1$2_$3")
    .replace(" ", "_");
}
