import type { Change } from "../../changes/change.js";
import type { SourceFile } from "../../project/reading/source-file.js";
import type { Call } from "../../ruby/facts/facts.js";
import type { Renaming } from "../renaming.js";

/** Sends a call to another namespace. */
export function retarget(renaming: Renaming, file: SourceFile, call: Call, namespace: string, change: Change): void {
  const receiver = { start: call.start, end: call.receiver?.end ?? call.start };
  const spelled = `${call.scope < 0 ? "" : "::"}${namespace || "Object"}`;
  renaming.edit(change, file.path, receiver, call.receiver ? spelled : `${spelled}.`);
}
