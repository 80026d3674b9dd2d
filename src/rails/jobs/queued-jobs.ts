import type { Constant } from "../../constants/constant.js";
import type { Project } from "../../project/project.js";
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
    reviewQueued(names, out, (constant) => isActiveJob(names.project, constant));
  },
};

export function isActiveJob(project: Project, constant: Constant): boolean {
  return RailsClasses.of(project).inherits(constant, ...JOB_BASES);
}

/** Gives each change one note for its renamed classes that a queue may name. */
export function reviewQueued(names: FrozenNames, out: RuleOutput, isQueued: (constant: Constant) => boolean): void {
  reviewClasses(names, out, ({ constant }) => isQueued(constant), {
    code: "queued-job",
    takesModules: true,
    message: (jobs) => `Jobs and mails that are already queued or scheduled still name ${jobs}.`,
  });
}
