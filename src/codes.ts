import type { Level, Note } from "./notes.js";

/**
 * Every code that renest gives. A note takes its remedy from here unless its place has a better one, and
 * `npm run generate` writes the tables of docs/codes.md from here.
 */

interface Meaning {
  cause: string;
  remedy: string;
}

const UNREAD_FILES = {
  "syntax-error": { cause: "Ruby's parser rejects it.", remedy: "Fix it, or `exclude` it." },
  "merge-conflict": { cause: "It has conflict markers.", remedy: "Finish the merge." },
  "utf-16": { cause: "It is saved as UTF-16.", remedy: "Save it as UTF-8." },
  "binary-file": { cause: "It is not text.", remedy: "Rename it, or `exclude` it." },
  "too-large": { cause: "It is over the [size limit](limits.md#sizes).", remedy: "Split it, or `exclude` it." },
  "too-deep": { cause: "It is over the [depth limit](limits.md#sizes).", remedy: "Flatten it, or `exclude` it." },
  unreadable: {
    cause: "The system refuses to read it, or a sparse checkout leaves it out.",
    remedy: "Check its permissions and that its name is UTF-8, or check it out.",
  },
} satisfies Record<string, Meaning>;

const SKIPS_OF_ANY_TRANSFORM = {
  "unknown-namespace": {
    cause: "Nothing visible says whether the namespace is a class or a module.",
    remedy: "Install the gem, or pass `--assume`.",
  },
  "kind-conflict": {
    cause: "It is a class in one place and a module in another.",
    remedy: "Rename one, or pass `--assume`.",
  },
  "computed-namespace": {
    cause: "The namespace is an expression or an alias with two targets, or `load` wraps the file in a module.",
    remedy: "Name it with a constant, or load the file plainly.",
  },
  "classic-autoloader": { cause: "A wrapper would not load the class that it names.", remedy: "Switch to Zeitwerk." },
  "rescued-definition": {
    cause: "A `rescue` may count on the namespace being missing.",
    remedy: "Test with `defined?`.",
  },
  "in-template": { cause: "The definition stands in a template.", remedy: "Move it to a Ruby file." },
  "unseen-ancestor": {
    cause: "A captured name may come from an ancestor that is not visible.",
    remedy: "Write its full name, install the gem, or pass `--assume`.",
  },
  "needed-wrapper": {
    cause:
      "`compact` cannot remove a wrapper, since that may be what defines its namespace, or gives a name its meaning.",
    remedy: "Define the namespace in a file of its own, and require that file first.",
  },
  "load-order": {
    cause: "A name would be used before its file has loaded, or what it reaches depends on what has been loaded.",
    remedy: "Require its file first, move the use into a method, or write the full name.",
  },
  "load-changed": {
    cause: "A `require`, `autoload` or load glob would reach other files.",
    remedy: "Load the file with a path that is written out.",
  },
  "definition-lost": {
    cause: "Nothing would define a constant that is still needed.",
    remedy: "Keep one of its definitions.",
  },
  "path-mismatch": {
    cause: "An autoloaded file would no longer define the constant of its path.",
    remedy: "Give the file and the constant matching names.",
  },
  "no-spelling": {
    cause: "No spelling would still reach the constant, as with a private one.",
    remedy: "Rename one of the two constants, or make the constant public.",
  },
  "evaluated-code": {
    cause: "A string, a `binding`, `Module.nesting` or `Module.constants` would see other scopes.",
    remedy: "Qualify the name, use a block, or move the evaluation.",
  },
  "reads-context": {
    cause: "A superclass, value or method definition reads a local variable or `self`.",
    remedy: "Put that value in a constant.",
  },
  "excluded-reference": {
    cause: "A reference that must change is in an excluded, ignored or linked file.",
    remedy: "Take the file out of `exclude` or .gitignore, or change that reference first.",
  },
  "excluded-file": {
    cause: "A file that must change or move is excluded, ignored or linked, or a link would lose it.",
    remedy: "Take it out of `exclude` or .gitignore, put a copy in the link's place, or change it by hand first.",
  },
  "file-in-the-way": { cause: "Something has the path that a file needs.", remedy: "Move or remove that file first." },
  unencodable: {
    cause:
      "The new text does not exist in the file's encoding, or would be another name there than in the other files.",
    remedy: "Convert the file to UTF-8 first, and take out its encoding comment.",
  },
  "invalid-result": {
    cause: "The result would not be valid Ruby.",
    remedy: "Correct the transform's edit, or make this change by hand.",
  },
  "literal-changed": {
    cause: "A literal's value or a magic comment would change.",
    remedy: "Make this change by hand.",
  },
  "definition-changed": {
    cause: "A definition would define another constant.",
    remedy: "Correct the transform's edit, or make this change by hand.",
  },
  "verification-failed": { cause: "Untouched code would be read differently.", remedy: "Make this change by hand." },
  "overlapping-edits": { cause: "Two parts of a rename claim the same text.", remedy: "Make one change at a time." },
} satisfies Record<string, Meaning>;

const SKIPS_OF_RENAMES = {
  "invalid-name": { cause: "It is not a constant's name, or `--to` has no single model.", remedy: "Correct it." },
  "unknown-constant": {
    cause: "The project does not define it.",
    remedy: "Give its full name. A near match is shown if there is one.",
  },
  "foreign-constant": {
    cause: "It belongs to Ruby or a gem.",
    remedy: "Rename the project's own constants inside it instead.",
  },
  "name-taken": { cause: "The new name exists.", remedy: "Choose another name, or rename that constant first." },
  "not-a-namespace": { cause: "The new namespace is a value or an alias.", remedy: "Choose another namespace." },
  "no-plural": {
    cause: "The model has no distinct plural, or the plural would repeat a name, as in `Payments::Payments`.",
    remedy: "Pass `--to NAME`.",
  },
  "found-through-class": {
    cause: "A member is looked up through its class at run time, so it stays.",
    remedy: "Name it in full there, then run again.",
  },
  "overridden-constant": {
    cause: "`self::X` reaches a different constant in each subclass.",
    remedy: "Turn the constant into a class method first, or rename them all in one change.",
  },
  "needs-inflection": { cause: "The autoloader or router would expect another spelling.", remedy: "Add the acronym." },
  "no-autoload-root": {
    cause: "No autoloader would find the new name.",
    remedy: "Add a root, or choose another namespace.",
  },
  "not-a-pack": {
    cause: "The folder for `--into` is missing, outside the project, or not the root of a pack.",
    remedy: "Give the folder of a pack or an engine.",
  },
  "no-own-file": {
    cause: "A constant that is to move into a pack shares its file with another.",
    remedy: "Give it a file of its own first, or move the constant that the file is named after.",
  },
  "shared-statement": {
    cause: "The definition or name is part of a larger statement.",
    remedy: "Give it one of its own.",
  },
  "shared-association": {
    cause: "Models that share an association would need different options.",
    remedy: "Declare it in each model first.",
  },
  "shared-route": { cause: "One route would need different controllers.", remedy: "Write it out for each." },
  "loses-protection": {
    cause: "Under the new name, a check of access or a serializer would no longer apply.",
    remedy: "Name it in the code first, as the note says.",
  },
  "unknown-table": {
    cause: "The table's name is partly computed.",
    remedy: "Set `self.table_name` in the model first.",
  },
  "table-taken": {
    cause: "With `--rename-tables`, a table would get a name that is in use or too long.",
    remedy: "Choose another name, or leave out `--rename-tables`.",
  },
  "short-stored-name": {
    cause: "Rows hold the class's name without its namespace.",
    remedy: "Store full class names first, or leave this class where it is.",
  },
} satisfies Record<string, Meaning>;

const SKIPS_OF_EXTEND_SELF = {
  "used-as-mixin": {
    cause: "The module is mixed in, made to be, or tested for as an ancestor.",
    remedy: "Call its methods instead, or mark it `# renest:ignore extend-self`.",
  },
  "methods-inspected": {
    cause: "Code or a hook reads or changes its instance methods.",
    remedy: "Work on its singleton methods there.",
  },
  "method-rank": {
    cause: "A call or `super` would reach another method.",
    remedy: "Reorder the `extend`s, or rename a method.",
  },
  "dynamic-methods": { cause: "Methods are made by code that cannot move with them.", remedy: "Rewrite it by hand." },
  "conditional-extend": { cause: "It extends itself under a condition.", remedy: "Make that a plain statement." },
  "style-mismatch": {
    cause: "The chosen style cannot keep a method as it is.",
    remedy: "Use the style that the message names.",
  },
} satisfies Record<string, Meaning>;

const THINGS_TO_REVIEW = {
  "unseen-constants": {
    level: "maybe",
    cause: "The changes hold only if a class or module that is not visible has none of the listed names.",
    remedy: "Run `bundle install` first, or run the tests.",
  },
  mention: {
    level: "maybe",
    cause: "The old name or path remains in a comment, string, doc or script.",
    remedy: "Update each one that means the renamed constant or the moved file.",
  },
  "stale-reference": {
    level: "act",
    cause: "The constant already has its new name, and this reference still has the old one.",
    remedy: "Write the new name there.",
  },
  "excluded-mention": { level: "act", cause: "An excluded file needs an edit.", remedy: "Change it by hand." },
  "name-read": {
    level: "act",
    cause: "Code builds a string from a class's name, and gets another string after the rename.",
    remedy: "See what uses the string. Change that to the new one, or write the old one out for this class.",
  },
  "serialized-name": {
    level: "deploy",
    cause: "Marshal or YAML data names the class of each object in it.",
    remedy: "Keep the old name loading with `--aliases`, or write the data anew.",
  },
  "computed-name": {
    level: "maybe",
    cause: "A name or controller is built at run time.",
    remedy: "Check which names reach this place, and change the code that makes them.",
  },
  "computed-path": {
    level: "maybe",
    cause: "A computed path leads where files move.",
    remedy: "Check that it finds them.",
  },
  "file-left": {
    level: "maybe",
    cause: "A file keeps its old path, because its loader could not follow a move. The code works as it is.",
    remedy: "Move it by hand, and change the loader too.",
  },
  "generated-signature": {
    level: "act",
    cause: "Type signatures that a tool writes still have the old names.",
    remedy: "Run the tool again.",
  },
  "invalid-signature": {
    level: "act",
    cause: "RBS will reject a signature after the rename.",
    remedy: "Change it by hand, and run `rbs validate`.",
  },
  "pack-dependency": {
    level: "act",
    cause: "After a move, one pack or engine names the constants of another.",
    remedy: "Declare the dependency, or record it with `bin/packwerk update-todo`.",
  },
  "outside-pack": {
    level: "maybe",
    cause: "A view or a companion stays outside the pack, where Rails would not find it. The code works as it is.",
    remedy: "Tell Rails of the pack's folder, and run the command again.",
  },
  "pack-tests": {
    level: "act",
    cause: "A test moves to a folder that had none, and so may no longer run.",
    remedy: "Add the folder to the command that runs your tests, also in CI.",
  },
  "public-name": {
    level: "deploy",
    cause: "A name or entry file that the users of a gem or engine depend on changes.",
    remedy: "Tell them, or use `--aliases`.",
  },
  "ignored-path": {
    level: "act",
    cause: "A rule in `.gitignore` matches the new path of a file.",
    remedy: "Narrow the rule before you commit.",
  },
  "eager-load": {
    level: "act",
    cause: "A class leaves an `eager_autoload` block, so `eager_load!` no longer loads it.",
    remedy: "Name the class in `eager_load!`.",
  },
  "derived-name": {
    level: "act",
    cause: "Rails or a gem derives something from the name that is not kept.",
    remedy: "As the note says.",
  },
  "locale-key": { level: "act", cause: "Keys could not be moved or followed.", remedy: "Move them by hand." },
  "stored-name": {
    level: "deploy",
    cause: "Rows hold the old name.",
    remedy: "Run the migration, or use `--keep-stored-names`.",
  },
  "table-renamed": {
    level: "deploy",
    cause: "A migration renames a table, so old and new code cannot run side by side.",
    remedy: "Stop the app while it runs. Update whatever else reads the database.",
  },
  "table-kept": {
    level: "maybe",
    cause: "A table keeps its name in spite of `--rename-tables`. The code works as it is.",
    remedy: "Rename it by hand if you want to.",
  },
  "table-mention": {
    level: "maybe",
    cause: "This may depend on the old name of a table, and was not changed.",
    remedy: "If it means the table, write the new name.",
  },
  "queued-job": {
    level: "deploy",
    cause: "Queued jobs and mails name the old class.",
    remedy: "Deploy with `--aliases` first, or let them run out before you deploy.",
  },
  "global-id": {
    level: "deploy",
    cause: "GlobalIDs, tokens and caches name the old class.",
    remedy: "Deploy with `--aliases` first, or let them run out before you deploy.",
  },
  "no-alias": {
    level: "deploy",
    cause: "The old name stays in use, so it gets no alias.",
    remedy: "Let queued work that names it finish before you deploy.",
  },
  "handed-on": {
    level: "maybe",
    cause: "A rewritten module is given to other code.",
    remedy: "Check that the code only calls it.",
  },
  "public-mixin": {
    level: "deploy",
    cause: "A rewritten module is part of a gem.",
    remedy: "Say so in the gem's changelog, or decline this change.",
  },
} satisfies Record<string, Meaning & { level: Level }>;

/** What `check` reports. A `bug` is likely to go wrong as the code stands, and a `risk` makes such bugs easy to write. */
export const FINDINGS = {
  "class-in-block": { severity: "bug", summary: "a class or module defined in the block of Class.new or Module.new" },
  "kind-conflict": { severity: "bug", summary: "one name opened as a class and as a module, or with two superclasses" },
  "name-clash": {
    severity: "bug",
    summary: "a model or namespace named like the app's module, or like a constant of Ruby or Rails",
  },
  "path-mismatch": {
    severity: "bug",
    summary: "an autoloaded file that does not define the constant its path promises",
  },
  "compact-definition": { severity: "risk", summary: "a definition written as class A::B" },
  "nested-definition": { severity: "risk", summary: "with form: compact, a wrapper that `renest compact` can remove" },
  "model-namespace": { severity: "risk", summary: "a model used as a namespace" },
  "extend-self": { severity: "risk", summary: "a module that extends itself" },
  "undefined-namespace": { severity: "bug", summary: "a definition inside a namespace that nothing defines" },
  "unreachable-constant": {
    severity: "bug",
    summary: "a reference that the compact form or class << self keeps from its constant",
  },
} satisfies Record<string, { severity: "bug" | "risk"; summary: string }>;

/** The codes of notes, under the headings that they have in the manual. */
export const CODE_GROUPS = {
  "Files that could not be read": UNREAD_FILES,
  "Skips of any transform": SKIPS_OF_ANY_TRANSFORM,
  "Skips of rename and pluralize": SKIPS_OF_RENAMES,
  "Skips of extend-self": SKIPS_OF_EXTEND_SELF,
  "Things to review": THINGS_TO_REVIEW,
};

const SKIPS = { ...UNREAD_FILES, ...SKIPS_OF_ANY_TRANSFORM, ...SKIPS_OF_RENAMES, ...SKIPS_OF_EXTEND_SELF };

export type UnreadCode = keyof typeof UNREAD_FILES;
/** Why something is left alone. */
export type SkipCode = keyof typeof SKIPS;
/** Why a person should look at a change that is made. */
export type ReviewCode = keyof typeof THINGS_TO_REVIEW;
export type FindingCode = keyof typeof FINDINGS;
export type NoteCode = SkipCode | ReviewCode;

const MEANINGS = new Map<string, Meaning>(Object.entries({ ...SKIPS, ...THINGS_TO_REVIEW }));

/** What to do about a code, wherever it is given. Nothing, for a code of a user's own. */
export function usualRemedy(code: string): string | undefined {
  return MEANINGS.get(code)?.remedy;
}

const USUAL_LEVELS = new Map<string, Level>(Object.entries(THINGS_TO_REVIEW).map(([code, { level }]) => [code, level]));

/** A thing to review with its level. One of a user's own that has none must not be overlooked, so it gets `act`. */
export function withLevel(note: Note): Note {
  return { ...note, level: note.level ?? USUAL_LEVELS.get(note.code) ?? "act" };
}
