// Works out the layout of Prism's serialized records from the deserializer that the pinned Prism ships.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const DESERIALIZER = "@ruby/prism/src/deserialize.js";
const FIELD_KINDS = {
  "buffer.readLocation()": "location",
  "buffer.readOptionalLocation()": "location?",
  "buffer.readVarInt()": "number",
  "readRequiredConstant()": "number",
  "readOptionalConstant()": "number",
  "Array.from({ length: buffer.readVarInt() }, readRequiredConstant)": "numbers",
  "buffer.readStringField(flags)": "string",
  "buffer.readByte()": "byte",
  "buffer.readDouble()": "double",
  "readInteger()": "integer",
};
const COMMON_FIELDS = "nodeID:number location:location flags:number";

function recordOf(body) {
  const fields = [];
  const children = [];
  for (const [, name, read] of body.matchAll(/const (\w+) = (.*);/g)) {
    if (read === "stack.pop()") children.unshift(name);
    else if (read.startsWith("stack.splice(")) children.unshift(`${name}[]`);
    else if (!FIELD_KINDS[read]) throw new Error(`Prism reads ${name} in an unknown way: ${read}`);
    else if (body.includes(`stack.length - ${name},`)) fields.push(`${name.replace(/Size$/, "")}:count`);
    else fields.push(`${name}:${FIELD_KINDS[read]}`);
  }
  const kind = find(body, /new nodes\.(\w+)\(/, "class for one of the records");
  if (fields.splice(0, 3).join(" ") !== COMMON_FIELDS) throw new Error(`${kind} does not start as other nodes do`);
  return [kind, fields.join(" "), children.join(" ")].join("|");
}

/** The first group of `pattern` in the deserializer. */
function find(source, pattern, what) {
  const found = pattern.exec(source)?.[1];
  if (found === undefined) throw notFound(what);
  return found;
}

function notFound(what) {
  return new Error(`Found no ${what} in ${DESERIALIZER}. Its shape has changed, so adapt scripts/prism-format.js.`);
}

/** `records` is by node type: `Class|field:kind …|child list[] …`. `errors` names each type of error, in order. */
export function prismFormat(source = readFileSync(createRequire(import.meta.url).resolve(DESERIALIZER), "utf8")) {
  const records = {};
  for (const [, type, body] of source.matchAll(/case (\d+): \{([^]*?)break;/g)) records[type] = recordOf(body);
  if (Object.keys(records).length === 0) throw notFound("records");
  const kinds = new Set(Object.values(records).map((record) => record.split("|")[0]));
  for (const [, kind] of source.matchAll(/new nodes\.(\w+Node)\(/g))
    if (!kinds.has(kind)) throw notFound(`record of ${kind}`);

  const errors = find(source, /const errorTypes = \[([^]*?)\]/, "types of error")
    .match(/\w+/g)
    .join(" ");
  const version = ["MAJOR", "MINOR", "PATCH"].map((part) =>
    find(source, new RegExp(`${part}_VERSION = (\\d+)`), "version"),
  );
  return { version: version.join("."), records, errors };
}
