import type { Change } from "../changes/change.js";
import type { Renaming } from "../changes/renaming.js";
import type { SourceFile } from "../project/source-file.js";
import type { Call } from "../ruby/facts.js";
import { rooted, wrappersBetween } from "./relocations.js";

/** Sends a call to another namespace. */
export function retarget(renaming: Renaming, file: SourceFile, call: Call, namespace: string, change: Change): void {
  const receiver = { start: call.start, end: call.receiver?.end ?? call.start };
  const mayBeFirst =
    call.name === "autoload" && !call.inMethod && namespace !== "" && renaming.future(namespace)?.kind !== "class";
  if (!mayBeFirst) {
    const spelled = `${call.scope < 0 ? "" : "::"}${namespace || "Object"}`;
    return renaming.edit(change, file.path, receiver, call.receiver ? spelled : `${spelled}.`);
  }
  // The namespace may not exist yet when this line runs.
  const wrappers = rooted(wrappersBetween(renaming, "", namespace, { file, change, offset: call.start }));
  const opening = wrappers.map(({ keyword, name }) => `${keyword} ${name}; `).join("");
  renaming.edit(change, file.path, receiver, call.receiver ? `${opening}self` : opening);
  renaming.edit(change, file.path, { start: call.end, end: call.end }, "; end".repeat(wrappers.length));
}
