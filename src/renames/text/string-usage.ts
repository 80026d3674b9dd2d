import { programOf } from "../../names/program.js";
import { sinksOf } from "../../names/values/follow-string.js";
import { columnOf } from "../../names/values/sink.js";
import { isSource, type Project } from "../../project/project.js";
import type { CallSite } from "../../query/call-site.js";
import { expressionAt } from "../../query/expressions/expression.js";
import type { Flow } from "../../query/flow.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { lineAt, lineEnd, lineStart } from "../../ruby/text/lines.js";
import type { Span } from "../../ruby/text/spans.js";
import { constantNameOf } from "../../ruby/tree/values.js";
import { inProse, type Mention, type Usage } from "./mention.js";

const TAKES_CLASS_NAME =
  /^(const_get|const_defined\?|stub_const|hide_const|instance_double|class_double|instance_spy|class_spy|rescue_from|retry_on|discard_on|on_load|on_unload|describe|\w*(class|class_name|mailer|controller|job|worker|adapter|handler)=)$/;
const CLASS_KEY = /(^|_)(class_name|klass|job|worker|serializer|model|job_class|class_names)$/;
const STORED_WORD = /\b(source_type|sti_name|polymorphic_name|inheritance_column)\b/;
const TYPE_WORD = /(?:\b|_)type\b/;
const OWN_NAME = /\.(class\.name|class\.to_s|base_class\.name)\b|\b(klass|class|model)(\.name|_name)\b/;
const TAKES_PART = /^(g?sub|remove|chomp|delete_(prefix|suffix)|split|(starts?|ends?)_with\?|match\??)$/;
const MAX_USE_LENGTH = 200;

/** What a mention in a string or symbol is, going by the rest of its text and by what it is given to. */
export function usageInString(project: Project, mention: Mention, literal: Span & { flow: Flow }): Usage {
  const { file, start, end, written, isPrefix } = mention;
  const { text } = file;
  const before = text.slice(literal.start, start);
  const after = text.slice(end, literal.end);
  if (/['"]$/.test(before) && before.length > 3 && /^(::%)?\\?['"]/.test(after)) {
    return usageBeside(mention, before) ?? inProse(mention);
  }
  if (/^(\.[a-z_]|::\w)/.test(after) && isEvaluatedByAssertion(literal.flow)) return "class";
  const isWhole = /^(%[qQ]?.|:?["']|:)?(::)?$/.test(before) && (isPrefix || after.length <= 1);
  if (!isWhole) return /^\.[a-z_]/.test(after) || /\bclass [\w:]+ < (::)?$/.test(before) ? "unsure" : inProse(mention);
  const direct = usageOfWhole(mention, literal.flow);
  if (direct === "part") return "unsure";
  if (direct && direct !== "unsure") return direct;
  return (
    (isPrefix ? undefined : usageFurtherOn(project, mention, literal)) ??
    direct ??
    (isPrefix || written.includes("::") ? "name" : "unsure")
  );
}

/** What a name is, going by where it ends up: through variables, lists and methods. */
function usageFurtherOn(project: Project, { file, storedColumns, written }: Mention, literal: Span): Usage | undefined {
  const expression = isSource(file) && !isTestPath(file.path) ? expressionAt(file, literal) : undefined;
  if (!expression) return undefined;
  const sinks = sinksOf(programOf(project), expression, "text", 1);
  if (sinks.length === 0) return written.includes("::") ? undefined : "prose";
  return sinks.every((sink) => storedColumns.has(columnOf(sink) ?? "") && sink.derive(written) === written)
    ? "stored"
    : undefined;
}

/** `assert_difference "Item.count"` runs its string as Ruby. */
function isEvaluatedByAssertion(flow: Flow): boolean {
  if (flow.into === "option" || flow.into === "key") return isEvaluatedByAssertion(flow.next);
  return flow.into === "argument" && /^assert_(no_)?(difference|changes)$/.test(flow.call.name);
}

/** A plain word beside some other `type` may as well be part of an export or an API. */
function usageBeside({ storedColumns, written }: Mention, code: string): Usage | undefined {
  if (STORED_WORD.test(code) || code.split(/\W+/).some((word) => storedColumns.has(word))) return "stored";
  if (!TYPE_WORD.test(code)) return undefined;
  return written.includes("::") ? "stored" : "unsure";
}

/** Looks at what is done with a string that holds a name and nothing else. */
function usageOfWhole(mention: Mention, flow: Flow): Usage | "part" | undefined {
  const { text } = mention.file;
  const restOf = ({ start, end }: Span): string =>
    `${text.slice(start, flow.carrier.start)} ${text.slice(flow.carrier.end, end)}`;
  switch (flow.into) {
    case "option":
      return takesClassUnder(mention, flow.key ?? "") ? "class" : usageBeside(mention, flow.key ?? "");
    case "receiver":
      if (/constantize|const_get/.test(restOf(flow.call))) return "class";
      return usageWith(mention, restOf({ start: flow.call.start, end: flow.call.argsEnd }));
    case "argument": {
      const { name, receiver, start, argsEnd } = flow.call;
      if (name === "new" && constantNameOf(receiver) === "ActiveModel::Name") return "prose";
      // A part of a name may be one of other names too. The analysis of name reads works out what comes of it.
      const holder = receiver ? text.slice(receiver.start, receiver.end) : "";
      if (TAKES_PART.test(name) || (name === "include?" && /(name|to_s|type)$/.test(holder))) return "part";
      if (TAKES_CLASS_NAME.test(name)) return "class";
      return usageWith(mention, expectedOf(text, flow.call) ?? restOf({ start, end: argsEnd }));
    }
    case "assignment":
      if (flow.target.kind === "call" && TAKES_CLASS_NAME.test(`${flow.target.name}=`)) return "class";
      return usageWith(mention, restOf(flow.expression));
    case "operator":
      return usageWith(mention, restOf(flow.expression));
    case "when":
      return flow.subject && usageWith(mention, text.slice(flow.subject.start, flow.subject.end));
    default:
      return isAttributeBlock(mention, flow.carrier) ? "stored" : undefined;
  }
}

/** The methods at the end of `expect(item.type).to eq`. A key of a hash may be part of an API, which must not change. */
function expectedOf(text: string, matcher: CallSite): string | undefined {
  const flow = /^(eq|eql)$/.test(matcher.name) ? matcher.flow : undefined;
  const subject = flow?.into === "argument" ? flow.call.receiver : undefined;
  return (
    subject &&
    /^expect\(.*?((?:\.class)?\.\w+|\.(?:map|pluck)\(&?:\w+\))\)$/.exec(text.slice(subject.start, subject.end))?.[1]
  );
}

/** A factory gives a column its value by a block: `type { "Van" }`. */
function isAttributeBlock({ file: { text }, storedColumns }: Mention, { start, end }: Span): boolean {
  const column = /(?:^|[\s{])(\w+) *\{ *$/.exec(text.slice(lineStart(text, start), start))?.[1];
  return column !== undefined && storedColumns.has(column) && /^ *\}/.test(text.slice(end, lineEnd(text, end)));
}

/** `class: "Item"` may as well be a CSS class, unless the name has a namespace or a factory takes it. */
function takesClassUnder({ file, start, written }: Mention, key: string): boolean {
  if (key !== "class") return CLASS_KEY.test(key);
  return written.includes("::") || /\b(factory|Fabricator)\b/.test(lineAt(file.text, start));
}

/** What a name is that is compared or combined with this code. In long code, a word may be there by chance. */
function usageWith(mention: Mention, code: string): Usage | undefined {
  if (code.length > MAX_USE_LENGTH) return undefined;
  return OWN_NAME.test(code) ? "class" : usageBeside(mention, code);
}
