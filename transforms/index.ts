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
    help: "keep the old class names in database columns such as `type`, instead of writing a migration that updates them",
  },
  { name: "rename-tables", takes: "nothing", help: "also rename the tables of renamed models, with a migration" },
  {
    name: "aliases",
    takes: "nothing",
    help: "keep the old names working as aliases, for queued jobs and other data that still holds them",
  },
  {
    name: "form",
    takes: FORMS,
    help: "write changed definitions nested (module A; class B) or compact (class A::B), or keep each as it is; the default is nested, unless .renest.yml or .rubocop.yml says otherwise",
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
        help: "the models to move classes out of (default: every model that is used as a namespace)",
      },
      {
        name: "to",
        takes: "constant",
        placeholder: "name",
        help: "use this module instead of the plural; needs exactly one model",
      },
      {
        name: "only",
        takes: "constants",
        placeholder: "members",
        help: "move only these of the classes and modules inside the model, as in ItemsController,PingJob",
      },
      {
        name: "except",
        takes: "constants",
        placeholder: "members",
        help: "leave these classes and modules inside the model",
      },
      {
        name: "any-class",
        takes: "nothing",
        help: "do this for every class that is used as a namespace, not only for models",
      },
      ...RENAMING,
    ],
    takesRules: true,
    examples: ["Staff --dry-run", "News --to Bulletins --dry-run"],
  },
  {
    transform: rename,
    parameters: [
      {
        name: "from",
        takes: "constant",
        placeholder: "old",
        isArgument: true,
        help: "the constant's full name, such as Shop::Order",
      },
      {
        name: "to",
        takes: "constant",
        placeholder: "new",
        isArgument: true,
        help: "its new full name, such as Sales::Order",
      },
      {
        name: "into",
        takes: "folder",
        placeholder: "dir",
        help: "also move its files into the Packwerk pack or Rails engine in this folder",
      },
      ...RENAMING,
    ],
    takesRules: true,
    examples: ["Shop::Order Sales::Order --dry-run"],
  },
  {
    transform: extendSelf,
    parameters: [
      paths("rewrite only the modules that extend themselves in these files and folders"),
      {
        name: "style",
        takes: STYLE_NAMES,
        default: "class-self",
        help: "write the methods in `class << self`, as `def self.name`, or with `module_function`",
      },
    ],
    examples: ["lib --style def-self --dry-run"],
  },
];
