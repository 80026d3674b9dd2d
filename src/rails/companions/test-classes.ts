import { isTestPath } from "../../ruby/file-roles.js";
import type { BuiltInRule } from "../../rules/rule.js";
import { canFollow } from "./namesakes.js";

/** Renames `CartTest` with `Cart`. Rails finds the class that a test is about by taking the suffix off. */
export const testClasses: BuiltInRule = {
  name: "test-classes",
  mirrors: "activesupport: lib/active_support/testing/constant_lookup.rb, determine_constant_from_test_name",

  companions: ({ from, to }, project) =>
    ["Test", "Spec", "Preview"]
      .map((suffix) => ({ from: from + suffix, to: to + suffix }))
      .filter((pair) => canFollow(project, pair, isTestPath)),
};
