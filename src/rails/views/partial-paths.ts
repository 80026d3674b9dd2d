import type { ChangeHandle } from "../../changes/name-map.js";
import type { Constant } from "../../constants/constant.js";
import type { Level } from "../../notes.js";
import { directoryOf, fileNameOf, joinPath } from "../../project/paths.js";
import { definedAt } from "../../project/sites.js";
import type { CallSite } from "../../query/call-site.js";
import type { Query } from "../../query/query.js";
import { lastSegment } from "../../ruby/names.js";
import { isText, type Value } from "../../ruby/tree/values.js";
import { withRails } from "../../rules/conditions.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import { ownMethod, quotedFor } from "../../rules/pins.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { groupBy, pushTo } from "../../support/collections.js";
import { memoized } from "../../support/memo.js";
import { RailsClasses } from "../classes.js";
import { hasNaming, isOverridden } from "../records/naming.js";
import { controllersOf, type Renderer } from "../routing/controllers.js";
import { viewsOf, type View } from "./views.js";

const OWN_PARTIAL_PATH = /^\s*def to_partial_path\b/;

/** How Action View finds a record's partial under a controller in a namespace. */
function prefixed(controller: string, partial: string): string {
  const own = partial.split("/").slice(0, -2);
  const folders = directoryOf(controller).split("/").filter(Boolean);
  const shared = folders.findIndex((folder, at) => folder === own[at]);
  return joinPath(...(shared < 0 ? folders : folders.slice(0, shared)), partial);
}

/** Keeps `render record` finding the same partial. */
export const partialPaths: BuiltInRule = {
  name: "partial-paths",
  why: "`render record` has to find the same partial",
  mirrors:
    "activemodel: lib/active_model/conversion.rb, _to_partial_path; actionview: lib/action_view/renderer/abstract_renderer.rb, merge_prefix_into_object_path",
  appliesTo: withRails(),
  // The method goes below `model_name` in the class.
  after: ["model-name"],

  follow(names, query, out): void {
    const { project } = names;
    const [controllers, views] = [controllersOf(names), viewsOf(names)];
    const classes = RailsClasses.of(project);
    const { inflector } = project.layout;
    const partials = new Map<string, View[]>();
    for (const view of views.all.values()) {
      const parts = fileNameOf(view.name).startsWith("_") ? view.name.split("/") : [];
      for (let first = 0; first < parts.length - 1; first++) pushTo(partials, parts.slice(first).join("/"), view);
    }
    const namespaces = groupBy(controllers.all, ({ path }) => directoryOf(path));
    const partialOf = (name: string): string =>
      `${inflector.pluralize(inflector.underscore(name))}/_${inflector.underscore(lastSegment(name))}`;
    const elements = new Set([...partials.keys()].map(fileNameOf));

    for (const constant of project.index.all()) {
      if (!elements.has(`_${inflector.underscore(constant.key)}`) || !hasNaming(classes, constant)) continue;
      const old = partialOf(constant.name);
      const found = partials.get(old) ?? [];
      const renamed = names.of(constant);
      const moving = found.find((view) => view.change);
      const change = renamed?.change ?? moving?.change;
      if (found.length === 0 || isOverridden(project, constant, OWN_PARTIAL_PATH)) continue;
      const wanted = views.all.get(old)?.newName ?? old;
      // Rails derives the path from the class's name up to 7.0, and from `model_name` since 7.1.
      const version = Number(classes.version ?? "NaN");
      const defaults = [
        ...(version >= 7.1 ? [] : [partialOf(renamed?.newName ?? constant.name)]),
        ...(version < 7.1 ? [] : [old]),
      ];
      if (change && defaults.some((path) => path !== wanted)) pinPartialPath(names, out, change, constant, wanted);

      for (const view of found) {
        const users = namespaces.get(view.name.slice(0, -old.length - 1)) ?? [];
        const lost =
          view.name === old
            ? users.find((each) => each.change && !each.isMailer && directoryOf(each.newPath) !== "")
            : users.find((each) => prefixed(each.newPath, wanted) !== view.newName);
        if (lost && prefixed(lost.newPath, wanted) !== view.newName)
          reportLostPartial(
            names,
            out,
            lost.change ?? change,
            constant,
            view,
            prefixed(lost.newPath, wanted),
            renderLevel(query, lost, constant),
          );
      }
    }
  },
};

/** The calls that give `render` a record or a list of them, and leave the partial to Rails. */
const recordRenders = memoized((query: Query): { call: CallSite; given: Value }[] =>
  query
    .calls("render", ({ text }) => /\brender[ (]+(?!partial|:partial|["':])/.test(text))
    .flatMap((call) => {
      const [first] = call.args;
      const given = first?.kind === "hash" ? call.option("partial") : first;
      return given && !isText(given) && given.kind !== "template" ? { call, given } : [];
    }),
);

/** `act` if the controller's own code renders something named like this record, and `maybe` if only one of the two holds. */
function renderLevel(query: Query, { path }: Renderer, record: Constant): Level | undefined {
  const { inflector } = query.project.layout;
  const word = inflector.underscore(record.key);
  const signs = recordRenders(query).map(({ call: { file }, given }) => {
    const code = file.text.slice(given.start, given.end);
    const isOwn = file.path.includes(`/views/${path}/`) || file.path.endsWith(`/${path}_controller.rb`);
    return Number(isOwn) + Number([word, inflector.pluralize(word), record.key].some((each) => code.includes(each)));
  });
  return signs.includes(2) ? "act" : signs.includes(1) ? "maybe" : undefined;
}

function pinPartialPath(
  names: FrozenNames,
  out: RuleOutput,
  change: ChangeHandle,
  constant: Constant,
  partial: string,
): void {
  const path = joinPath(directoryOf(partial), fileNameOf(partial).slice(1));
  out.addToClass(change, constant, ownMethod(names, constant, "to_partial_path", quotedFor(names, constant, path)));
}

function reportLostPartial(
  names: FrozenNames,
  out: RuleOutput,
  change: ChangeHandle | undefined,
  constant: Constant,
  view: View,
  sought: string,
  level: Level | undefined,
): void {
  const message = `In a controller that moves to another namespace, \`render\` of a ${constant.name} would look for ${sought}, but the partial is ${view.newName}.`;
  if (change && level)
    out.review(
      change,
      definedAt(names.project, constant),
      "derived-name",
      message,
      "Name the partial in those calls, or add one at that path.",
      level,
    );
}
