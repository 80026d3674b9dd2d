import { textOf } from "../ruby/tree/values.js";
import { memoized } from "../support/memo.js";
import type { Project } from "./project.js";

function minorVersion(text: string | undefined): string | undefined {
  const [, major, minor = "0"] = /^(\d+)(?:\.(\d+))?/.exec(text ?? "") ?? [];
  return major && `${major}.${minor}`;
}

/** The version given to `load_defaults`, as `6.1`. */
export const defaultsVersion = memoized((project: Project): string | undefined =>
  project.files
    .flatMap(({ facts, text }) =>
      facts.calls.flatMap(({ name, args: [first] }) =>
        name === "load_defaults" && first
          ? (minorVersion(textOf(first) ?? text.slice(first.start, first.end)) ?? [])
          : [],
      ),
    )
    .at(0),
);

/** The version of Rails, as `6.1`, as far as the project tells. */
export const railsVersion = memoized((project: Project): string | undefined => {
  const locked = project.surroundings.gems.locked.find(({ name }) => name === "activerecord" || name === "rails");
  const required = /^\s*gem\s*\(?["']rails["']\s*,\s*["'][~>= ]*([\d.]+)/m.exec(project.file("Gemfile")?.text ?? "");
  return minorVersion(locked?.version) ?? minorVersion(required?.[1]) ?? defaultsVersion(project);
});
