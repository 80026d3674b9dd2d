import { Query } from "../../query/query.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import { memoized } from "../../support/memo.js";
import { Association, AssociationContext } from "../records/association.js";

/** Every association of every model. */
export const associationsOf = memoized((names: FrozenNames): Association[] => {
  const context = new AssociationContext(names, Query.of(names.project));
  return names.project.index
    .all()
    .filter((owner) => context.classes.isRecord(owner))
    .flatMap((owner) => context.declaredBy(owner).map((each) => new Association(context, owner, each)));
});
