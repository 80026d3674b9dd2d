import type { Rename } from "../changes/change.js";
import type { Project } from "../project/project.js";
import type { Query } from "../query/query.js";
import type { FrozenNames } from "./frozen-names.js";
import type { RuleOutput } from "./output.js";

/** A constant's full name, and the full name that it gets. */
export type NamePair = Readonly<Pick<Rename, "from" | "to">>;

/**
 * Keeps one thing that is derived from a constant's name when that name changes. `OwnCode` lists the codes that the
 * rule gives beyond renest's own.
 *
 * A rule works in two phases. `companions` can add renames, but sees no new names. `follow` sees all new names, but
 * has no way to add a rename. So no rule can act on a name that another one changes later.
 */
export interface RenameRule<OwnCode extends string = never> {
  name: string;
  /** Shown beside its edits in the review, such as `the table keeps its name`. */
  why?: string;
  /** Where the behaviour that it mirrors is written, such as `devise: lib/devise/mapping.rb, initialize`. */
  mirrors?: string;
  /** Whether the project needs the rule, as with `withGem("devise")`. Without this, every project does. */
  appliesTo?(project: Project): boolean;
  /** The names of the rules whose `follow` must run before this one's. */
  after?: readonly string[];
  /** The constants that are renamed along with this one. Those that the project does not define are passed over. */
  companions?(rename: NamePair, project: Project): readonly NamePair[];
  follow?(names: FrozenNames, query: Query, out: RuleOutput<OwnCode>): void | Promise<void>;
}

/** renest's own rules must cite their source, and give only the codes that the manual lists. */
export type BuiltInRule = RenameRule & {
  mirrors: string;
  /** The gem whose every read of a name this rule accounts for, so that the search of installed gems passes over it. */
  covers?: string;
};

export type Rules = readonly RenameRule<string>[];
