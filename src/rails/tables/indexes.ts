import { createHash } from "node:crypto";
import type { Project } from "../../project/project.js";
import { schemaOf } from "../records/table-columns.js";
import type { TableRename } from "./table-renames.js";

/** Since 7.1, Rails shortens a longer name with a digest. Before that, the database may reject it. */
const MAX_INDEX_BYTES = 62;

/** An index that `rename_table` renames too, because it has the name that Rails gives by default. */
export interface RenamedIndex {
  from: string;
  to: string;
  /** Whether one of the two default names is too long to leave the index to `rename_table`. */
  isLong: boolean;
  /** Its columns and options, as Ruby from `schema.rb`. */
  definition: string;
}

export function renamedIndexes(project: Project, { from, stored }: TableRename): RenamedIndex[] {
  return (schemaOf(project).get(from)?.indexes ?? []).flatMap((definition) => {
    const columns = (definition.slice(0, definition.indexOf("]")).match(/\w+/g) ?? []).join("_and_");
    const name = `index_${stored.from}_on_${columns}`;
    if (!definition.includes(`name: "${name}"`)) return [];
    const usual = `index_${stored.to}_on_${columns}`;
    const fits = (each: string): boolean => Buffer.byteLength(each) <= MAX_INDEX_BYTES;
    return { from: name, to: fits(usual) ? usual : shortened(usual), isLong: !fits(name) || !fits(usual), definition };
  });
}

function shortened(name: string): string {
  const digest = createHash("sha256").update(name).digest("hex").slice(0, 10);
  const start = name.replace(/\W/g, "").slice(0, MAX_INDEX_BYTES - digest.length - 1);
  return `${start.replace(/_$/, "")}_${digest}`;
}
