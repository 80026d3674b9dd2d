import type { Flow } from "../query/flow.js";
import { lineStart } from "../ruby/text/lines.js";
import { withRails } from "../rules/conditions.js";
import type { BuiltInRule } from "../rules/rule.js";
import { followSpelledName } from "../rules/spelled-names.js";
import { keepFixedNames } from "./fixed-names.js";

/** The settings and calls that take the name of a class, or for mailers also its path. */
const TAKES_NAME =
  /\b(((un)?register_)?(preview_)?(interceptor|observer)s?|default_form_builder|rescue_responses|delivery_job)\b/;

/** Follows the strings and symbols by which Rails' settings name a class, as in `interceptors = %w[SandboxInterceptor]`. */
export const classSettings: BuiltInRule = {
  name: "class-settings",
  why: "Rails derives this setting from the class's name",
  mirrors:
    "actionmailer: lib/action_mailer/base.rb, observer_class_for; actionview: lib/action_view/helpers/form_helper.rb, default_form_builder_class; actionpack: lib/action_dispatch/middleware/exception_wrapper.rb, rescue_responses",
  appliesTo: withRails(),

  follow(names, query, out): void {
    keepFixedNames(names, out);
    for (const { file, value, flow, isPrefix } of query.literals(({ text }) => TAKES_NAME.test(text))) {
      const taker = takerOf(file.text, flow.into === "key" ? flow.next : flow);
      // The values of `rescue_responses` are statuses.
      const isStatus = value.kind === "symbol" && taker.includes("rescue_responses");
      if (TAKES_NAME.test(taker) && !isPrefix && !isStatus && !out.isClaimed(file.path, value.textStart))
        followSpelledName(names, out, file, value);
    }
  },
};

/** The code before the value, in the call or assignment that takes it. */
function takerOf(text: string, flow: Flow): string {
  const start = flow.into === "argument" ? flow.call.start : "expression" in flow ? flow.expression.start : undefined;
  const line = text.slice(start ?? lineStart(text, flow.carrier.start), flow.carrier.start);
  return start !== undefined || /rescue_responses\[$/.test(line) ? (/[\w.!]+\W*$/.exec(line)?.[0] ?? "") : "";
}
