/** Something that is surely a class, and then what reads its name. */
const ON_CLASS =
  /(?:lass|self|base|parent|\b[A-Z]\w*)\)?(?:&?\.(?:name|to_s)\b|\s*[}%])|\.class\s*(?:$|[,)\]])|&:(?:name|class)\b|descendants|subclasses|\.name\.(?:demodulize|deconstantize|tableize|foreign_key)/m;
/** A class that is put into a variable or a list, or is a method's result, or a loop over a constant that may list classes. */
const CLASS_AS_VALUE =
  /(?:= |\[|^\s*)(?:::)?[A-Z][a-z][\w:]*(?:$|[,\]]| if | unless )|[A-Z_]{3}(?:\[|\.(?:each|map|flat_map|select|find|fetch|values))/m;
const ON_VARIABLE = /[a-z)\]]\.name\b|#\{@?[a-z_]+\}/;
/** The names that Rails gives, and a class that is handed to what makes text of it. */
const OF_RAILS =
  /model_name|controller_(?:name|path)|(?:\[|(?:fetch|dig|values_at)\()[:"']controller\b|(?:_type:|format\(.*,|_tag.*,) [A-Z]|[[ ][A-Z]\w+[,\]].*\.join/;
/** Methods that a model's class has, and that no record or string does. */
export const ONLY_ON_MODEL_CLASS =
  /\.(?:column_names|columns_hash|(?:quoted_)?table_name|arel_table|reflect_on_\w+|inheritance_column)\b/;
const BARE_NAME = /(?<![\w.:@"'])(?:name|to_s)\b(?![:=?!])/;
const CLASS_SIDE =
  /def self\.|class << self|class_methods|included do|(?<![\w.])name\.(?:underscore|demodulize|tableize)/;

/** Parsing takes time, so this tells by a file's text whether it may read a class's name. */
export function mayReadNames(text: string, hasMixin: boolean): boolean {
  return (
    ON_CLASS.test(text) ||
    (ON_VARIABLE.test(text) && (CLASS_AS_VALUE.test(text) || ONLY_ON_MODEL_CLASS.test(text))) ||
    OF_RAILS.test(text) ||
    ((hasMixin || CLASS_SIDE.test(text)) && BARE_NAME.test(text))
  );
}

/** Whether a text may turn a `model_name` into a class. */
export function mayLookUpModelName(text: string): boolean {
  return text.includes("model_name") && /constantize|const_get/.test(text);
}

/** The names that follow `def` in a text. */
export function definedMethods(text: string): string[] {
  return [...new Set(text.match(/(?<=\bdef (?:self\.)?)(?!self\.)\w+[?!=]?/g))];
}
