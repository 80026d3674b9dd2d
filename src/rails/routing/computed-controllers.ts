import type { CallSite } from "../../query/call-site.js";
import type { Query } from "../../query/query.js";
import { isText } from "../../ruby/tree/values.js";
import type { RuleOutput } from "../../rules/output.js";
import type { Controllers } from "./controllers.js";

const TAKES_URL = [
  ...["url_for", "redirect_to", "link_to", "link_to_if", "link_to_unless", "button_to", "form_tag", "current_page?"],
  ...["assert_redirected_to", "route_to"],
];
/** What is built from the current controller is followed from where that is read, and a literal's prefix as a literal. */
const IS_FOLLOWED = /controller_(name|path)|\[[:"']controller\b|^nil$|^:?"[^#]/;

/** Lists each link whose `controller:` is worked out at run time, and so may still give the old path. */
export function reviewComputedControllers(query: Query, out: RuleOutput, { moving }: Controllers): void {
  const first = moving.find(({ isMailer }) => !isMailer);
  if (!first?.change) return;
  for (const call of query.calls(TAKES_URL, ({ text }) => /controller(:|["']?\s*=>)/.test(text))) {
    for (const offset of computedIn(call)) {
      const message = `This controller is computed. If it is "${first.path}", it has to become "${first.newPath}".`;
      const remedy = "Use a route helper, or make it give the new path.";
      out.review(first.change, { path: call.file.path, offset }, "computed-name", message, remedy, "maybe");
    }
  }
}

function computedIn({ args, file }: CallSite): number[] {
  return args
    .flatMap((each) => (each.kind === "hash" ? each.pairs : []))
    .filter(({ key }) => isText(key) && key.text === "controller")
    .filter(({ value }) => !isText(value) && !IS_FOLLOWED.test(file.text.slice(value.start, value.end)))
    .map(({ value }) => value.start);
}
