import type { Renamed } from "../../rules/frozen-names.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { RailsClasses } from "../classes.js";
import { reviewClasses } from "../review-classes.js";

const JOB_BASES = ["ActiveJob::Base", "ApplicationJob", "ActionMailer::Base", "ApplicationMailer"];
const JOB_MIXINS = /^(Sidekiq::(Job|Worker)|Shoryuken::Worker)$/;

/** Lists renamed jobs and mailers, whose old names wait in queues. */
export const queuedJobs: BuiltInRule = {
  name: "queued-jobs",
  mirrors: "activejob: lib/active_job/core.rb, deserialize",

  follow(names, _query, out): void {
    const classes = RailsClasses.of(names.project);
    const isJob = ({ constant }: Renamed): boolean =>
      classes.inherits(constant, ...JOB_BASES) || classes.mixesIn(constant, JOB_MIXINS);
    reviewClasses(names, out, isJob, {
      code: "queued-job",
      message: (jobs) => `Jobs and mails that are already queued or scheduled still name ${jobs}.`,
    });
  },
};
