import { FORMS, type BuiltInTransform, type Parameter } from "../src/toolkit.js";
import { compact } from "./compact.js";
import { extendSelf, STYLE_NAMES } from "./extend-self.js";
import { nest } from "./nest.js";
import { pluralize } from "./pluralize.js";
import { rename } from "./rename.js";

function paths(help: string): Parameter {
  return { name: "paths", takes: "paths", placeholder: "path", isArgument: true, help };
}

const RENAMING: Parameter[] = [
  {
    name: "keep-stored-names",
    takes: "nothing",
    help: "leave the class names in database rows as they are, and write no migration",
  },
  { name: "rename-tables", takes: "nothing", help: "rename the tables of the models too, with a migration" },
  { name: "aliases", takes: "nothing", help: "keep the old names loading, for a deploy in two steps" },
  {
    name: "form",
    takes: FORMS,
    help: "how to write the definitions that change (default: nested, or compact if .rubocop.yml enforces that)",
  },
];

/** Each entry gives a command, a step for recipes, and that step's JSON Schema. */
export const TRANSFORMS: readonly BuiltInTransform[] = [
  {
    transform: nest,
    parameters: [paths("rewrite only these files and folders; the whole project is still read")],
    examples: ["lib --dry-run"],
  },
  {
    transform: compact,
    parameters: [paths("rewrite only these files and folders; the whole project is still read")],
    examples: ["app --dry-run"],
  },
  {
    transform: pluralize,
    parameters: [
      {
        name: "models",
        takes: "constants",
        placeholder: "model",
        isArgument: true,
        help: "pluralize only the namespaces of these models",
      },
      { name: "to", takes: "constant", placeholder: "name", help: "the new namespace, for one model" },
      { name: "only", takes: "constants", placeholder: "members", help: "move only these members" },
      { name: "except", takes: "constants", placeholder: "members", help: "leave these members where they are" },
      { name: "any-class", takes: "nothing", help: "take every class that is used as a namespace, not only models" },
      ...RENAMING,
    ],
    takesRules: true,
    examples: ["Staff --dry-run", "News --to Bulletins --dry-run"],
  },
  {
    transform: rename,
    parameters: [
      { name: "from", takes: "constant", placeholder: "old", isArgument: true, help: "the constant's full name" },
      { name: "to", takes: "constant", placeholder: "new", isArgument: true, help: "its new full name" },
      { name: "into", takes: "folder", placeholder: "dir", help: "move its files into this pack or engine" },
      ...RENAMING,
    ],
    takesRules: true,
    examples: ["Shop::Order Sales::Order --dry-run"],
  },
  {
    transform: extendSelf,
    parameters: [
      paths("rewrite only the modules that extend themselves in these files and folders"),
      { name: "style", takes: STYLE_NAMES, default: "class-self", help: "how to write the methods" },
    ],
    examples: ["lib --style def-self --dry-run"],
  },
];
