import { definedAt, type Change, type Note, type Project } from "../../src/toolkit.js";

/** Warns if the members that move belong to a gem or an engine, whose users renest cannot see. */
export function publicNameNotes(project: Project, { renames = [] }: Change): Note[] {
  const gemspecs = project.files.map(({ path }) => path).filter((path) => path.endsWith(".gemspec"));
  for (const { from, to, alias } of gemspecs.length > 0 ? renames : []) {
    const constant = project.index.get(from);
    const place = constant && definedAt(project, constant);
    const gemspec = gemspecs.find((path) =>
      ["app/", "lib/"].some((folder) => place?.path.startsWith(path.replace(/[^/]*$/, folder))),
    );
    if (gemspec === undefined) continue;
    const others = renames.length > 1 ? `, and ${renames.length - 1} more names change with it` : "";
    const message = `${from} is a public name of the gem in ${gemspec}. It becomes ${to}${others}.`;
    const remedy = alias
      ? "Tell the gem's users. The aliases keep the old names working."
      : "Tell the gem's users, or pass --aliases to keep the old names working.";
    return [project.report(place, "public-name", message, remedy)];
  }
  return [];
}
