import type { Place } from "../notes.js";
import type { Project } from "../project/project.js";
import type { Change, Failure } from "./change.js";

/** Why a file keeps its path. */
export interface Reason {
  place: Place | undefined;
  cause: string;
}

/**
 * What a rename gives up so that it need not be skipped. A file under an old name is harmless, and so is a
 * definition in nested form. Each is granted only after verification has rejected the tidier result.
 */
export class Concessions {
  /** By old path. */
  readonly staying = new Map<string, Reason>();
  /** The old paths of the files in which the last expansion made a definition compact. */
  readonly compacted = new Set<string>();
  /** Those in which no definition may be made compact. */
  readonly nested = new Set<string>();

  /** Gives up what may have caused these failures. Returns whether that was anything new. */
  answer(project: Project, proposal: Change, failures: readonly Failure[]): boolean {
    const count = (): number => this.staying.size + this.nested.size;
    const before = count();
    const demanded = new Set(proposal.moves?.map(({ from }) => from));
    const moved = new Set(failures[0]?.change.moves?.map(({ from }) => from));
    const compacted = [...this.compacted].filter((path) => !this.nested.has(path));
    for (const { place, cause, code, movers = [] } of failures) {
      if (place && this.compacted.has(place.path)) this.nested.add(place.path);
      else if (code === "definition-lost") for (const path of compacted) this.nested.add(path);
      if (place && compacted.includes(place.path) && code !== "load-changed") continue;
      for (const path of movers) {
        const mayStay = moved.has(path) && !demanded.has(path) && !project.layout.autoloaded(path);
        if (mayStay && !this.staying.has(path)) this.staying.set(path, { place, cause });
      }
    }
    return count() > before;
  }
}
