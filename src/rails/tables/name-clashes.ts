import type { Constant } from "../../constants/constant.js";
import { constantAt } from "../../project/sites.js";
import type { CallSite } from "../../query/call-site.js";
import { textOf, type CallValue, type Value } from "../../ruby/tree/values.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import { RailsClasses } from "../classes.js";
import { schemaOf } from "../records/table-columns.js";
import { tablesOf } from "../records/tables.js";
import { associationsOf } from "./associations.js";
import { tableRenamesOf, type TableRename } from "./table-renames.js";

const KEEPS_MODEL =
  /^(all|unscoped|where|not|or|and|joins|left_(outer_)?joins|includes|eager_load|preload|references|(re)?order|select|distinct|group|having|limit|offset|merge)$/;

/** The calls that lead up to this one, and what the first of them is made on. */
export function chainOf(call: CallValue): { calls: CallValue[]; root: Value | undefined } {
  const calls: CallValue[] = [];
  let root = call.receiver;
  for (; root?.kind === "call"; root = root.receiver) calls.push(root);
  // Without arguments, as in `where.not`, a call is only a word.
  return { calls, root: root?.kind === "name" && KEEPS_MODEL.test(root.name) ? undefined : root };
}

/** Rails takes a key in a query for a column or an association before it takes it for a table. */
export class NameClashes {
  /** The models to which the old name means something else. */
  private readonly ofOldName: Constant[];
  private readonly ofNewName: Constant[];

  constructor(
    private readonly names: FrozenNames,
    private readonly table: TableRename,
  ) {
    this.ofOldName = this.modelsThatTake(table.stored.from);
    this.ofNewName = this.modelsThatTake(table.stored.to, true);
  }

  /** Whether the old name in this query is the table's, so that the new name can take its place. */
  meansTable(call: CallSite): "yes" | "no" | "perhaps" {
    if (this.ofOldName.length + this.ofNewName.length === 0) return "yes";
    const model = this.modelOf(call);
    if (!model) return "perhaps";
    const lineage = RailsClasses.of(this.names.project).recordLineage(model);
    const isOwnTable = tableRenamesOf(this.names).of(model) === this.table;
    if (this.ofOldName.some((each) => lineage.includes(each))) return isOwnTable ? "perhaps" : "no";
    return this.ofNewName.some((each) => lineage.includes(each)) ? "perhaps" : "yes";
  }

  private modelsThatTake(word: string, triesSingular: boolean = false): Constant[] {
    const { names } = this;
    const { project } = names;
    const words = triesSingular ? [word, project.layout.inflector.singularize(word)] : [word];
    const owners = associationsOf(names)
      .filter(({ declaration }) => words.includes(textOf(declaration.call.args[0]) ?? ""))
      .filter(({ target }) => tableRenamesOf(names).of(target) !== this.table)
      .map(({ owner }) => owner);
    const hasColumn = (model: Constant): boolean =>
      schemaOf(project)
        .get(tablesOf(names).of(model) ?? "")
        ?.columns.has(word) ?? false;
    return [...owners, ...RailsClasses.of(project).records.filter(hasColumn)];
  }

  private modelOf(call: CallSite): Constant | undefined {
    const { project } = this.names;
    const { calls, root } = chainOf(call);
    if (!calls.every(({ name }) => KEEPS_MODEL.test(name))) return undefined;
    const holder = call.file.facts.definitions.findLast(
      ({ form, start, end }) => form === "class" && start <= call.start && call.end <= end,
    );
    // The scope of an association runs on the other model.
    const isOwn =
      !root && !call.around.some(({ name }) => name !== "lambda" && name !== "scope") && !isInAssociation(call);
    const model = isOwn ? holder && project.index.constantOf(holder) : constantAt(project, call.file, root);
    return model && RailsClasses.of(project).isRecord(model) ? model : undefined;
  }
}

function isInAssociation({ file, start }: CallSite): boolean {
  return file.facts.calls.some(
    (call) => /^(has_|belongs_to)/.test(call.name) && call.start <= start && start < call.end,
  );
}
