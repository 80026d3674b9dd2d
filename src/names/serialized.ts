import { LIKELIHOOD } from "../notes.js";
import { isTestOnly } from "../project/sites.js";
import { callsIn, sourceOf, startOf, type Expression } from "../query/expressions/expression.js";
import { callOf, type CallShape } from "../query/expressions/shape.js";
import { usesOf } from "../query/expressions/uses.js";
import { isTestPath } from "../ruby/file-roles.js";
import type { Analysis } from "./analysis.js";

const FORMAT = /^(::)?(Marshal|YAML|Psych)$/;
const METHODS = ["dump", "to_yaml", "load", "unsafe_load", "safe_load", "restore"];

/** Lists the places where Marshal or YAML writes or reads objects of a renamed class, which the data names. */
export function reviewSerialized({ names, codebase, out }: Analysis): void {
  const anyClass = names.direct.find(({ constant }) => constant.kind === "class" && !isTestOnly(constant));
  for (const file of codebase.filesWith(/\b(Marshal\.|YAML\.|Psych\.|to_yaml)/)) {
    for (const at of isTestPath(file.path) ? [] : METHODS.flatMap((method) => callsIn(file, method))) {
      const call = callOf(at);
      const format = call && formatOf(call);
      if (!call || !format || isRoundTrip(at, call)) continue;
      const objects =
        call.name === "to_yaml"
          ? [codebase.receivers.receiverOf(at)]
          : [...call.args, ...call.options.map(({ value }) => value)].map((each) => codebase.receivers.heldBy(each));
      const [renamed] = objects.flatMap((held) => held?.among ?? []).flatMap((each) => names.of(each) ?? []);
      const loadsAnything = call.name === "unsafe_load" || (format === "Marshal" && call.name !== "dump");
      if (renamed) {
        const message = `${format} data that was written before the deploy names ${renamed.constant.name}, and no longer loads.`;
        out.review(renamed.change, startOf(at), "serialized-name", message);
      } else if (anyClass && loadsAnything) {
        const message = `If this ${format} data holds a renamed class such as ${anyClass.constant.name}, it no longer loads.`;
        out.review(anyClass.change, startOf(at), "serialized-name", message, undefined, {
          level: "maybe",
          likelihood: LIKELIHOOD.possible,
        });
      }
    }
  }
}

function formatOf({ name, receiver }: CallShape): string | undefined {
  return name === "to_yaml" ? "YAML" : FORMAT.exec(receiver ? sourceOf(receiver) : "")?.[2]?.replace("Psych", "YAML");
}

/** `Marshal.load(Marshal.dump(x))` makes a copy, and stores nothing. */
function isRoundTrip(at: Expression, { args }: CallShape): boolean {
  const isLoaded = usesOf(at).some((use) => use.as === "argument" && /load$/.test(callOf(use.call)?.name ?? ""));
  return isLoaded || /^(dump|to_yaml)$/.test(callOf(args[0])?.name ?? "");
}
