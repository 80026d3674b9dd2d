import type { Place } from "../notes.js";
import type { Form } from "../project/config/config.js";
import type { Project } from "../project/project.js";
import type { Change, Failure } from "./change.js";

/** Why a file keeps its path. */
export interface Reason {
  place: Place | undefined;
  cause: string;
}

/**
 * What a rename gives up so that it need not be skipped. A file under an old name is harmless, and so is a definition
 * in another form than the one asked for. Each is granted only after verification has rejected the tidier result.
 */
export class Concessions {
  /** The files that keep their paths. All paths here are old ones. */
  readonly staying = new Map<string, Reason>();
  /** The form that a file's definitions get in place of the one asked for. */
  readonly forms = new Map<string, Form>();
  /** For each file in which the last expansion changed a definition's form: the form to fall back on. */
  readonly fallbacks = new Map<string, Form>();

  /** Gives up what may have caused these failures. Returns whether that was anything new. */
  answer(project: Project, proposal: Change, failures: readonly Failure[]): boolean {
    const count = (): number => this.staying.size + this.forms.size;
    const before = count();
    const demanded = new Set(proposal.moves?.map(({ from }) => from));
    const moved = new Set(failures[0]?.change.moves?.map(({ from }) => from));
    const untried = new Map([...this.fallbacks].filter(([path]) => !this.forms.has(path)));
    for (const { place, cause, code, movers = [] } of failures) {
      const fallback = place && code !== "load-changed" ? untried.get(place.path) : undefined;
      if (place && fallback) this.forms.set(place.path, fallback);
      for (const path of fallback ? [] : movers) {
        const mayStay = moved.has(path) && !demanded.has(path) && !project.layout.autoloaded(path);
        if (mayStay && !this.staying.has(path)) this.staying.set(path, { place, cause });
      }
    }
    // The compact form removes wrappers, and the failure that this causes may show in another file. So all the files
    // that the change edits are nested.
    if (count() === before && failures.some(({ code }) => code === "definition-lost" || code === "load-order")) {
      const edited = new Set(failures[0]?.change.edits?.map(({ path }) => path));
      for (const [path, form] of untried) if (form === "nested" && edited.has(path)) this.forms.set(path, form);
    }
    return count() > before;
  }
}
