/** Ruby marks the names of classes, the paths of files, the stored names and the tables in what it reports. */

import type { DifferenceCode } from "./difference.js";
import type { LastRun } from "./last-run.js";

const MARKED = /([\u0001\u0003\u0005\u0006])([^\u0002]*)\u0002/g;

interface Placed {
  path?: string;
  line?: number;
}

export interface Fact extends Placed {
  code: DifferenceCode;
  subject: string;
  label: string;
  /** A list that is `kept` may grow, and one that is `no-more` may shrink. */
  test: "same" | "kept" | "kept-as-mixin" | "no-more";
  value: string | string[];
}

export interface SeenReference extends Placed {
  /** The class or file, and the method, that it stands in. */
  holder: string;
  written: string;
  target: string;
}

/** One version of the project, as Ruby saw it. */
export interface Description {
  facts: Map<string, Fact>;
  references: SeenReference[];
  /** By the path of each file that failed to load. */
  unloaded: Map<string, Placed & { message: string }>;
  loaded: Set<string>;
  /** The kinds of facts that Ruby could not finish, each with its error. */
  unchecked: Map<DifferenceCode, Placed & { message: string }>;
}

/** Reads Ruby's answer. For the old version, give the run: each name and path then becomes the one that it should be now. */
export function describe(lines: readonly unknown[][], run?: LastRun): Description {
  const translated = (text: unknown): string =>
    String(text).replace(MARKED, (_, mark: string, name: string) =>
      !run
        ? name
        : mark === "\u0001"
          ? run.newName(name)
          : mark === "\u0003"
            ? run.newPath(name)
            : mark === "\u0005"
              ? run.newStoredName(name)
              : run.newTable(name),
    );
  const pathOf = (path: unknown): string | undefined =>
    typeof path === "string" ? (run?.newPath(path) ?? path) : undefined;
  const placeOf = ([path, line]: unknown[]): Placed => ({
    path: pathOf(path),
    line: typeof line === "number" ? line : undefined,
  });
  const description: Description = {
    facts: new Map(),
    references: [],
    unloaded: new Map(),
    loaded: new Set(),
    unchecked: new Map(),
  };
  for (const [kind, ...fields] of lines) {
    if (kind === "fact") {
      const [code, subject, label, test, value, ...place] = fields;
      const fact = {
        code,
        subject: translated(subject),
        label,
        test,
        value: Array.isArray(value) ? value.map(translated) : translated(value),
        ...placeOf(place),
      } as Fact;
      description.facts.set(`${fact.code}\0${fact.subject}\0${fact.label}`, fact);
    } else if (kind === "reference") {
      const [owner, method, written, target, ...place] = fields;
      const holder = translated(owner) + (typeof method === "string" ? `#${method}` : "");
      description.references.push({ holder, written: String(written), target: translated(target), ...placeOf(place) });
    } else if (kind === "unloaded") {
      const [path, message, ...place] = fields;
      const [own, at] = [pathOf(path), placeOf(place)];
      description.unloaded.set(own ?? "", {
        message: String(message),
        ...(at.path === undefined ? { path: own } : at),
      });
    } else if (kind === "unchecked") {
      const [code, message, ...place] = fields;
      description.unchecked.set(code as DifferenceCode, { message: String(message), ...placeOf(place) });
    } else if (kind === "loaded") description.loaded.add(pathOf(fields[0]) ?? "");
  }
  return description;
}
