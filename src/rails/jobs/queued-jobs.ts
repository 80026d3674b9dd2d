import type { Constant } from "../../constants/constant.js";
import type { FrozenNames } from "../../rules/frozen-names.js";
import type { RuleOutput } from "../../rules/output.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses } from "../classes.js";
import { reviewClasses } from "../review-classes.js";

const JOB_BASES = [
  "ActiveJob::Base",
  "ApplicationJob",
  "ActionMailer::Base",
  "ApplicationMailer",
  "ActiveJob::Serializers::ObjectSerializer",
];

/** Lists renamed jobs, mailers and argument serializers, whose old names wait in queues. */
export const queuedJobs: BuiltInRule = {
  name: "queued-jobs",
  mirrors: "activejob: lib/active_job/core.rb, deserialize; lib/active_job/serializers.rb, deserialize",

  follow(names, _query, out): void {
    const classes = RailsClasses.of(names.project);
    reviewQueued(names, out, (constant) => classes.inherits(constant, ...JOB_BASES));
  },
};

/** Gives each change one note for its renamed classes that a queue may name. */
export function reviewQueued(names: FrozenNames, out: RuleOutput, isQueued: (constant: Constant) => boolean): void {
  reviewClasses(names, out, ({ constant }) => isQueued(constant), {
    code: "queued-job",
    message: (jobs) => `Jobs and mails that are already queued or scheduled still name ${jobs}.`,
  });
}
