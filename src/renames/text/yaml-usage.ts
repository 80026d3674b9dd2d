import { lineEnd, lineStart } from "../../ruby/text/lines.js";
import { inProse, type Mention, type Usage } from "./mention.js";

const CLASS_KEY = /class|(^|_)(job|worker|model|adapter|handler|serializer)s?$/;
const PROSE_KEY = /(^|_)(title|label|name|description|text|subject|heading|caption|message|summary|comment|note)s?$/;

/** What a mention in a YAML file is, going by its line. */
export function usageInYaml(mention: Mention): Usage {
  const { file, start, end, written, storedColumns } = mention;
  const before = file.text.slice(lineStart(file.text, start), start);
  const after = file.text.slice(end, lineEnd(file.text, end));
  if (/(^|\/)locales\//.test(file.path)) return "prose";
  if (/(^|\s)#/.test(before)) return inProse(mention);
  if (/!ruby\/\w+[: ]['"]?$/.test(before)) return "class";

  const key = /([\w-]+)["']?:\s+[^:]*$/.exec(before.replace(/::/g, ""))?.[1] ?? "";
  const isValue = /(^\s*-\s+|:\s+|[[,]\s*)["']?(::)?$/.test(before) && /^["']?\s*($|#|[,\]}])/.test(after);
  const isStoredKey = /(^|_)type$/.test(key) || storedColumns.has(key);
  if (/(^|\/)fixtures\//.test(file.path)) {
    if (isValue && key === "model_class") return "class";
    // `subject: door (Vehicle::Part)` fills a polymorphic association.
    const isPolymorphic = /^\s*\w+:\s+\w+ \($/.test(before) && /^\)\s*$/.test(after);
    return isPolymorphic || (isValue && isStoredKey) ? "stored" : inProse(mention);
  }
  if (isValue) {
    // Outside the configuration, as in an API's description, a plain word may be just that.
    const isSetting = /(^|\/)config\//.test(file.path) && !PROSE_KEY.test(key);
    return isSetting || CLASS_KEY.test(key) || written.includes("::") ? "class" : "unsure";
  }
  // A scheduler's `command: "Fee.sweep"` is Ruby.
  if (/^(command|runner)$/.test(key) && /^\.[a-z_]/.test(after)) return "class";
  return /^["']?:/.test(after) ? "unsure" : inProse(mention);
}
