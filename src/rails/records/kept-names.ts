import { joinPath } from "../../project/paths.js";
import { definedAt } from "../../project/sites.js";
import type { Query } from "../../query/query.js";
import { constantPathsIn } from "../../ruby/names.js";
import { quoted } from "../../ruby/text/quoting.js";
import type { FrozenNames, Renamed } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { RailsClasses, type Declaration } from "../classes.js";

const PATH = "config/initializers/stored_class_names.rb";
const OPENING = "  NAMES = {\n";

function initializer(entries: string): string {
  return `# frozen_string_literal: true

# These classes were renamed, and the database goes on holding their former names.
module StoredClassNames
  # From the stored name to the class.
${OPENING}${entries}  }.freeze

  def sti_name
    NAMES.key(super) || super
  end

  def polymorphic_name
    NAMES.key(super) || super
  end

  def sti_class_for(name)
    super(NAMES.fetch(name, name))
  end

  def polymorphic_class_for(name)
    super(NAMES.fetch(name, name))
  end
end

ActiveSupport.on_load(:active_record) { singleton_class.prepend(StoredClassNames) }
`;
}

/** Lets Active Record go on reading and writing the old names, in every type column of the app and of its gems. */
export function keepRowsReadable(names: FrozenNames, out: RuleOutput, records: readonly Renamed[]): void {
  const { project } = names;
  const [first] = records.length > 0 ? records : names.renamed;
  const apps = project.layout.apps.filter(({ root }) => project.has(joinPath(root, "config/application.rb")));
  const path = joinPath(
    (apps.at(-1) ?? project.layout.appOf((first && definedAt(project, first.constant)?.path) ?? ""))?.root ?? "",
    PATH,
  );
  const existing = project.file(path);

  // A class that an earlier run listed keeps the stored name that it has there.
  const listed = new Set<string>();
  for (const match of existing ? constantPathsIn(existing.text) : []) {
    const span = { start: match.index, end: match.index + match[0].length };
    const renamed = /=> ["']$/.test(existing?.text.slice(span.start - 4, span.start) ?? "")
      ? names.of(match[0])
      : undefined;
    if (renamed) out.edit(renamed.change, path, span, renamed.newName);
    if (renamed) listed.add(match[0]);
    out.claim(path, span);
  }
  const fresh = records.filter(({ constant }) => !listed.has(constant.name));
  const entries = fresh
    .map(({ constant, newName }) => `    ${quoted(undefined, constant.name)} => ${quoted(undefined, newName)},\n`)
    .sort()
    .join("");
  const opening = existing && /^ {2}NAMES = \{\r?\n/m.exec(existing.text);
  if (!first || entries === "") return;
  if (!opening) out.createFile(first.change, { path, text: initializer(entries) });
  else
    out.edit(
      first.change,
      path,
      { start: opening.index + opening[0].length, end: opening.index + opening[0].length },
      entries,
    );
}

/** To touch or count down the former owner of a polymorphic row, Rails 6.1 looks its stored name up as a constant. */
export function keepFormerOwnersLoading(query: Query, out: RuleOutput, records: readonly Renamed[]): void {
  const classes = RailsClasses.of(query.project);
  if (records.length === 0 || Number(classes.version) >= 7) return;
  const reachesOwner = ({ file, call }: Declaration): boolean => {
    const isOn = (key: string): boolean => !/^(false|nil)$/.test(query.option(file, call, key)?.kind ?? "nil");
    return call.name === "belongs_to" && isOn("polymorphic") && (isOn("touch") || isOn("counter_cache"));
  };
  const holders = classes.records.flatMap((record) => classes.recordLineage(record));
  if (!holders.some((holder) => classes.declarations(holder).some(reachesOwner))) return;
  for (const { constant } of records.filter((each) => classes.baseClass(each.constant) === each.constant))
    out.keepOldName(constant, "Before Rails 7.0, `touch:` and `counter_cache:` look a stored name up as a constant.");
}
