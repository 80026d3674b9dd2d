import type { Constant } from "../constants/constant.js";
import { findInAncestors } from "../project/bodies.js";
import { constantAt } from "../project/sites.js";
import { RailsClasses } from "../rails/classes.js";
import { isActiveJob, reviewQueued } from "../rails/jobs/queued-jobs.js";
import { isTestPath } from "../ruby/file-roles.js";
import { constantNameOf, type Value } from "../ruby/tree/values.js";
import { withGemInUse } from "../rules/conditions.js";
import type { BuiltInRule } from "../rules/rule.js";

const WORKER = /^(Sidekiq::(Job|Worker|IterableJob)|Shoryuken::Worker)$/;

/** Lists the renamed workers whose names wait in Redis. */
export const sidekiq: BuiltInRule = {
  name: "sidekiq",
  mirrors: "sidekiq: lib/sidekiq/processor.rb, dispatch",
  covers: "sidekiq",

  follow(names, _query, out): void {
    reviewQueued(names, out, (constant) => RailsClasses.of(names.project).mixesIn(constant, WORKER));
  },
};

/** Delayed Job stores any object as YAML, which names its class. */
export const delayedJob: BuiltInRule = {
  name: "delayed-job",
  mirrors: "delayed_job: lib/delayed/backend/base.rb, payload_object; lib/delayed/message_sending.rb",
  covers: "delayed_job",
  appliesTo: withGemInUse(
    /\bDelayed::|\bhandle_asynchronously\b/,
    "delayed_job",
    "delayed_job_active_record",
    "delayed",
  ),

  follow(names, query, out): void {
    const { project } = names;
    const isStored = new Set<Constant>();
    const words = new Set<string>();
    for (const call of query.calls(["enqueue", "delay"], ({ path }) => !isTestPath(path))) {
      const isEnqueue = call.name === "enqueue";
      if (isEnqueue && constantNameOf(call.receiver) !== "Delayed::Job") continue;
      const payload = isEnqueue ? (call.option("payload_object") ?? call.args[0]) : call.receiver;
      for (const value of payload ? valuesIn(payload) : []) {
        const constant = constantAt(project, call.file, value);
        if (constant) isStored.add(constant);
        if (value.kind === "name" || value.kind === "call") words.add(value.name.replace(/^@?(current_)?/, ""));
      }
    }
    const delaysItself =
      /\bhandle_asynchronously\b|(?<![\w.@:])(self\.)?delay(\(.*\))?\.\w|\bDelayed::Job\.enqueue[ (]+self\b/;
    reviewQueued(
      names,
      out,
      (constant) =>
        !isActiveJob(project, constant) &&
        (project.index.hierarchy
          .lineage(constant)
          .some((each) => isStored.has(each) || words.has(project.layout.inflector.underscore(each.key))) ||
          findInAncestors(project, constant, delaysItself) !== undefined ||
          (/.Job$/.test(constant.key) && findInAncestors(project, constant, /\bdef perform\b/) !== undefined)),
    );
  },
};

/** A value, and the receivers and arguments that it is built from. */
function valuesIn(value: Value): Value[] {
  if (value.kind !== "call") return [value];
  return [value, ...[...(value.receiver ? [value.receiver] : []), ...value.args].flatMap(valuesIn)];
}

/** To Resque, a job is any class or module with `perform` and a queue. */
export const resque: BuiltInRule = {
  name: "resque",
  mirrors: "resque: lib/resque/job.rb, payload_class",
  covers: "resque",
  appliesTo: withGemInUse(/\bResque\b/, "resque"),

  follow(names, query, out): void {
    const { project } = names;
    const calls = query.calls(["enqueue", "enqueue_to", "enqueue_in", "enqueue_at"], ({ text }) =>
      text.includes("Resque"),
    );
    const enqueued = new Set(
      calls.flatMap(({ file, receiver, args }) =>
        constantNameOf(receiver) === "Resque" ? args.map((each) => constantAt(project, file, each)) : [],
      ),
    );
    reviewQueued(
      names,
      out,
      (each) =>
        !isActiveJob(project, each) &&
        (enqueued.has(each) ||
          findInAncestors(project, each, /^\s*(@queue *=|def self\.(queue|perform)\b)/) !== undefined),
    );
  },
};
