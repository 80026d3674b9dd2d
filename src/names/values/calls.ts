import { sourceOf } from "../../query/expressions/expression.js";
import { callOf, plainText, shapeOf, type CallShape } from "../../query/expressions/shape.js";
import { escapeRegExp } from "../../ruby/regexps.js";

/** What well-known methods do with a string that they are given. */

/** These search a module's ancestors and the top level, and take a whole path. */
export const LOOKS_UP = /^(const_get|const_defined\?|const_source_location)$/;
export const CONSTANTIZES = /^(safe_)?constantize$/;
export const COMPARES = /^(==|!=|===|eql\?|equal\?|casecmp\??|<=>)$/;
/** These take a key of a hash, or an item of a list. */
export const SEEKS = /^(\[\]|fetch|dig|key\?|has_key\?|include\?|exclude\?|member\?|index|slice|values_at)$/;
export const TESTS_PART = /^(starts?_with\?|ends?_with\?|include\?|exclude\?|match\??|=~|!~)$/;
export const SENDS = /^(send|public_send|__send__|try!?)$/;
export const TRANSLATES = /^(t|translate)!?$/;
/** These tell nothing that depends on the name. */
export const IGNORES_TEXT = /^(nil\?|present\?|blank\?|empty\?|any\?|is_a\?|size|count|hash)$/;

const CLASS_OPTION = /^(class_name|(job|worker|model|anonymous)_class(_name)?)$/;
const TELLS_DEVELOPERS =
  /^(raise|fail|abort|warn|puts|p|pp|say\w*|debug|info|error|fatal|log|log_(?!in|out)\w+|\w+_log|\w*deprecat\w*|tagged|capture_(exception|message)|benchmark|assert\w*)$/;
const HOLDS_OUTSIDE =
  /cache|redis|session|cookie|perform_(later|async|in|at)|enqueue|statsd|metric|instrument|lock|json|broadcast|stream|publish|track|verifier|encrypt|signed|token/i;

export function namesClass(option: string | undefined): boolean {
  return CLASS_OPTION.test(option ?? "");
}

/** Whether what this call is given only ends in a log or in the message of an error. */
export function onlyTellsDevelopers({ name, receiver }: CallShape): boolean {
  const holder = receiver ? sourceOf(receiver) : "";
  return (
    TELLS_DEVELOPERS.test(name) ||
    /logger$|^\$std|^STD|^(::)?(Airbrake|Bugsnag|Honeybadger|Rollbar|Sentry|Appsignal)$/i.test(holder) ||
    (name === "new" && /(Error|Exception)\w*$/.test(holder))
  );
}

/** Whether what this call is given is kept, or seen, outside the running code. */
export function handsOutside({ name, receiver }: CallShape): boolean {
  return (
    HOLDS_OUTSIDE.test(name) ||
    (receiver !== undefined && HOLDS_OUTSIDE.test(/[\w:.$@]*$/.exec(sourceOf(receiver))?.[0] ?? ""))
  );
}

/** The same, going by the name of a method that gives a string. */
export function givesForOutside(method: string): boolean {
  return HOLDS_OUTSIDE.test(method);
}

/** Whether Active Record writes what this method gives into rows. */
export function givesForRows(method: string): boolean {
  return method === "sti_name" || method === "polymorphic_name";
}

/** Whether a method gives text that only a developer reads. */
export function givesForDevelopers(method: string): boolean {
  return /^(inspect|pretty_print|(\w+_)?(error|failure|log)_\w+|message)$/.test(method);
}

/** The column that SQL compares with whatever follows this text, as `kind` in `WHERE t.kind = '`. */
export function columnBefore(sql: string): string | undefined {
  return /(\w+)["`]?\s*(?:=|<>|!=|\bIN\s*\()\s*'?$/i.exec(sql)?.[1];
}

/** The column that an argument is for, as in `where("kind = ?", x)`, `update_column(:kind, x)` and Arel's `t[:kind].eq(x)`. */
export function columnFor({ name, receiver, args }: CallShape, position: number): string | undefined {
  const attribute = /^(eq|not_eq|in|not_in)$/.test(name) ? callOf(receiver) : undefined;
  if (attribute?.name === "[]") return plainText(attribute.args[0]);
  const first = position > 0 ? plainText(args[0]) : undefined;
  return /^(update_(column|attribute)|write_attribute)$/.test(name)
    ? first
    : columnBefore(first?.split("?")[position - 1] ?? "");
}

/** The column that an option of `where` or its kin fills. After a piece of SQL, the key only names a placeholder in it. */
export function columnOfOption({ name, args: [first] }: CallShape, key: string): string | undefined {
  if (!/^(where|not|find_by!?)$/.test(name) || !first || shapeOf(first).is === "hash") return key;
  const [before, ...after] = plainText(first)?.split(new RegExp(String.raw`:${escapeRegExp(key)}\b`)) ?? [];
  return before && after.length > 0 ? columnBefore(before) : undefined;
}
