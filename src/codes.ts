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
  "syntax-error": {
    cause: "The file has a syntax error.",
    remedy: "Fix the error, or add the file to `exclude` in .renest.yml.",
  },
  "merge-conflict": { cause: "The file has merge-conflict markers.", remedy: "Finish the merge." },
  "utf-16": { cause: "The file is saved as UTF-16, which Ruby does not read.", remedy: "Save it as UTF-8." },
  "binary-file": {
    cause: "The file is named like source code, but is not text.",
    remedy: "Rename it, or add it to `exclude` in .renest.yml.",
  },
  "too-large": {
    cause: "The file is over the [size limit](limits.md#sizes).",
    remedy: "Split it, or add it to `exclude` in .renest.yml.",
  },
  "too-deep": {
    cause: "The file's code is nested deeper than the [limit](limits.md#sizes).",
    remedy: "Nest the code less deeply, or add the file to `exclude` in .renest.yml.",
  },
  unreadable: {
    cause: "The operating system refuses to read the file, or a sparse git checkout leaves it out.",
    remedy: "Check the file's permissions and that its name is valid UTF-8, or add it to the checkout.",
  },
} satisfies Record<string, Meaning>;

const SKIPS_OF_ANY_TRANSFORM = {
  "unknown-namespace": {
    cause:
      "To nest `class Widget::Plugin`, renest has to write `class Widget` or `module Widget`, and it cannot tell which is right.",
    remedy: "Install the gem that defines it, or say which it is, as in `--assume Widget=class`.",
  },
  "kind-conflict": {
    cause: "The same name is a class in one place and a module in another.",
    remedy: "Rename one of the two, or say with `--assume` which one is meant.",
  },
  "computed-namespace": {
    cause:
      "The namespace is known only when the code runs, as in `class parent::Item`. It may also be a constant that is assigned two different classes, or the module that `load(file, true)` makes.",
    remedy: "Write the namespace's own name, or call `load` without its second argument.",
  },
  "classic-autoloader": {
    cause:
      "The app uses Rails' classic autoloader. There, a new `class Shop` line would define an empty class instead of loading the real one.",
    remedy: "Switch to Zeitwerk.",
  },
  "rescued-definition": {
    cause:
      "The definition is inside a `rescue`, which may rely on the `NameError` that a missing namespace raises. The nested form would create the namespace instead.",
    remedy: "Test for the namespace with `defined?` instead.",
  },
  "in-template": {
    cause: "The class or module is defined in a template, where new lines could change the output.",
    remedy: "Move the definition to a Ruby file.",
  },
  "unseen-ancestor": {
    cause:
      "A constant may be inherited from a superclass or mixin that renest cannot read, so renest cannot tell how to write it after the change.",
    remedy: "Write the constant's full name, install the gem, or pass `--assume` for that superclass or mixin.",
  },
  "needed-wrapper": {
    cause:
      "`compact` cannot remove the outer `module Shop` line. That line may be what defines `Shop`, or the code inside may need it to find a constant.",
    remedy: "Define the namespace in a file of its own, and require that file first.",
  },
  "load-order": {
    cause:
      "A constant would be used before its file has loaded, or which constant a name means depends on the order in which files load.",
    remedy: "Require the constant's file first, move the use into a method, or write the full name.",
  },
  "load-changed": {
    cause: "A `require`, an `autoload` or a loop over `Dir[...]` would load different files than it does now.",
    remedy: "Load the file with a `require` whose path is a plain string.",
  },
  "definition-lost": {
    cause: "The change would remove the last definition of a constant that is still needed.",
    remedy: "Keep one of the constant's definitions.",
  },
  "path-mismatch": {
    cause: "An autoloaded file would no longer define the constant that Zeitwerk expects from its path.",
    remedy: "Give the file and the constant matching names.",
  },
  "no-spelling": {
    cause:
      "After the change, there would be no way to refer to a constant from this place. That happens when it is private, or hidden by another of the same name.",
    remedy: "Make the constant public, or rename the constant that hides it.",
  },
  "evaluated-code": {
    cause:
      "Code that runs through `eval` or a `binding` could find different constants, or `Module.nesting` or `Module.constants` would return something else.",
    remedy: "Write the constant's full name, use a block instead of a string, or move the `eval` out of the class.",
  },
  "reads-context": {
    cause:
      "A superclass, a constant's value or a method definition uses a local variable or `self`, which would not be the same in its new place.",
    remedy: "Put that value in a constant first.",
  },
  "excluded-reference": {
    cause:
      "A reference has to change in a file that renest does not write to: one that is under `exclude`, ignored by git, or behind a symbolic link.",
    remedy: "Take the file out of `exclude` or .gitignore, or change that reference by hand first.",
  },
  "excluded-file": {
    cause:
      "A file that has to change or move is under `exclude`, ignored by git, or behind a symbolic link. Or the move would break a link to it.",
    remedy:
      "Take the file out of `exclude` or .gitignore, replace the link with a copy, or change the file by hand first.",
  },
  "file-in-the-way": {
    cause: "A file has to be moved to, or created at, a path that is already taken.",
    remedy: "Move or remove the file that is in the way first.",
  },
  unencodable: {
    cause:
      "The new name cannot be written in the file's encoding, or Ruby would not take it for the same name as in the other files.",
    remedy: "Convert the file to UTF-8 first, and remove its encoding comment.",
  },
  "invalid-result": {
    cause: "The rewritten file would not be valid Ruby.",
    remedy: "Make this change by hand. If the transform is your own, correct its edit.",
  },
  "literal-changed": {
    cause:
      "The change would alter the value of a literal, such as a heredoc, or move a magic comment to where Ruby ignores it.",
    remedy: "Make this change by hand.",
  },
  "definition-changed": {
    cause: "A `class`, `module` or assignment would define a different constant than it should.",
    remedy: "Make this change by hand. If the transform is your own, correct its edit.",
  },
  "verification-failed": {
    cause: "An edit would change how Ruby parses the code around it.",
    remedy: "Make this change by hand.",
  },
  "overlapping-edits": {
    cause: "A rename needs two different edits to the same text.",
    remedy: "Make one change at a time.",
  },
} satisfies Record<string, Meaning>;

const SKIPS_OF_RENAMES = {
  "invalid-name": {
    cause: "The name is not a valid constant name, or `--to` was given without exactly one model.",
    remedy: "Write the name like Shop::Cart. With `--to`, name exactly one model.",
  },
  "unknown-constant": {
    cause: "The project does not define a constant of that name.",
    remedy: "Give the constant's full name, with its namespaces.",
  },
  "foreign-constant": {
    cause: "The constant belongs to Ruby or a gem, and the project only reopens it.",
    remedy: "Rename the project's own constants inside it instead.",
  },
  "name-taken": {
    cause: "A constant with the new name already exists.",
    remedy: "Choose another name, or rename that constant first.",
  },
  "not-a-namespace": {
    cause:
      "The new name is inside a constant that is a plain value, or only a second name for another class or module.",
    remedy: "Choose another namespace.",
  },
  "no-plural": {
    cause:
      "The model's plural is the same as its singular, as with `News`, or would repeat a name, as in `Payments::Payments`.",
    remedy: "Name the new module with `--to NAME`.",
  },
  "found-through-class": {
    cause:
      "Code finds a class through the model at run time, as `self.class::Syncer` does, so that class stays inside the model.",
    remedy: "Write the class's full name there, then run renest again.",
  },
  "overridden-constant": {
    cause: "`self::LIMIT` finds a different constant in each subclass, so one of them cannot be renamed alone.",
    remedy: "Turn the constant into a class method first, or rename all of them in one change.",
  },
  "needs-inflection": {
    cause: "Rails would expect a different spelling from the file name or route, such as `SmsSender` for `SMSSender`.",
    remedy: "Add the acronym to config/initializers/inflections.rb first.",
  },
  "no-autoload-root": {
    cause: "There is no autoloaded folder that could hold the file under its new name.",
    remedy: "Add a folder for it to the autoload paths, or choose another namespace.",
  },
  "not-a-pack": {
    cause:
      "The folder given to `--into` does not exist, is outside the project, or is not the top folder of a Packwerk pack or an engine.",
    remedy: "Give the top folder of a pack or an engine.",
  },
  "no-own-file": {
    cause: "With `--into`, the constant is defined in a file that is named after another constant.",
    remedy: "Give it a file of its own first, or move the constant that the file is named after.",
  },
  "shared-statement": {
    cause:
      "The constant shares a statement with other code, as in `A, B = 1, 2` or `private_constant :A, :B`, and cannot move without it.",
    remedy: "Give the constant a statement of its own first.",
  },
  "shared-association": {
    cause:
      "Several models get one association, from a concern for example, and each would need different options for it.",
    remedy: "Declare the association in each model first.",
  },
  "shared-route": {
    cause: "One line of the routes serves several controllers or scopes, and only some of them are renamed.",
    remedy: "Write a separate route for each first.",
  },
  "loses-protection": {
    cause:
      "After the rename, an authorization check or a serializer would no longer apply, because it is found by the class's name.",
    remedy: "Name the class explicitly where the check or serializer is set up, then run renest again.",
  },
  "unknown-table": {
    cause: "Part of the table's name is computed, so renest cannot tell whether the rename changes it.",
    remedy: "Set `self.table_name` in the model first.",
  },
  "table-taken": {
    cause: "With `--rename-tables`, the table's new name is already in use, or is too long for a database.",
    remedy: "Choose another name, or leave out `--rename-tables`.",
  },
  "short-stored-name": {
    cause:
      "The type column holds the class's name without its namespace (`store_full_sti_class = false`), and Rails would not find the moved class by that name.",
    remedy: "Store full class names first, or leave this class where it is.",
  },
} satisfies Record<string, Meaning>;

const SKIPS_OF_EXTEND_SELF = {
  "used-as-mixin": {
    cause:
      "The module is also used as a mixin: code includes it or tests for it with `is_a?`, or it has a hook such as `included`.",
    remedy: "Call its methods on the module instead, or mark it with `# renest:ignore extend-self`.",
  },
  "methods-inspected": {
    cause:
      "Code looks at or changes the module's instance methods, as `instance_methods` or a `method_added` hook does. After the rewrite there would be none.",
    remedy: "Change that code to work on the module's singleton methods.",
  },
  "method-rank": {
    cause: "After the rewrite, a call or `super` would run a different method of the same name.",
    remedy: "Reorder the `extend` lines, or rename one of the methods.",
  },
  "dynamic-methods": {
    cause: "Methods are defined at run time, by code that cannot move into `class << self`.",
    remedy: "Rewrite this module by hand.",
  },
  "conditional-extend": {
    cause: "`extend self` runs only under a condition, or is part of a larger expression.",
    remedy: "Make `extend self` a statement of its own.",
  },
  "style-mismatch": {
    cause: "The chosen `--style` cannot express one of the methods, as `def self.` cannot express a protected one.",
    remedy: "Use the style that the message names.",
  },
} satisfies Record<string, Meaning>;

const THINGS_TO_REVIEW = {
  "unseen-constants": {
    level: "maybe",
    cause:
      "renest cannot read all of a class or module, usually because its gem is not installed. The changes are right unless it defines one of the listed constants.",
    remedy: "Run `bundle install` before renest, or run the tests.",
  },
  mention: {
    level: "maybe",
    cause: "The old name or path is still in a comment, a string, a document or a script.",
    remedy: "Update it if it means the renamed constant or the moved file.",
  },
  "stale-reference": {
    level: "act",
    cause: "The constant was renamed earlier, and this reference still has the old name.",
    remedy: "Write the new name there.",
  },
  "excluded-mention": {
    level: "act",
    cause: "A file needs an edit, but it is excluded, so renest did not change it.",
    remedy: "Change it by hand.",
  },
  "name-read": {
    level: "act",
    cause: "Code builds a string from a class's name, as `name.underscore` does, and the rename changes that string.",
    remedy:
      "Find what uses the string. Either update that to the new string, or hard-code the old string for this class.",
  },
  "serialized-name": {
    level: "deploy",
    cause: "Data that was saved with Marshal or YAML holds the old class name, and no longer loads.",
    remedy: "Keep the old name working with `--aliases`, or save the data again.",
  },
  "computed-name": {
    level: "maybe",
    cause:
      "The name of a constant or controller is built at run time, as with `constantize`, and may be one that was renamed.",
    remedy: "Check which names this code can get, and update the code that builds them.",
  },
  "computed-path": {
    level: "maybe",
    cause: "A file path is built at run time, and may point to files that move.",
    remedy: "Check that the code still finds its files.",
  },
  "file-left": {
    level: "maybe",
    cause:
      "A constant was renamed but its file was not, because renest could not update the code that loads the file. The code works as it is.",
    remedy: "Move the file by hand, and update the code that loads it.",
  },
  "generated-signature": {
    level: "act",
    cause: "Generated `.rbs` or `.rbi` files still have the old names.",
    remedy: "Run the tool that generates them again.",
  },
  "invalid-signature": {
    level: "act",
    cause: "An `.rbs` file will be invalid after the rename.",
    remedy: "Change it by hand, and run `rbs validate`.",
  },
  "pack-dependency": {
    level: "act",
    cause: "After the move, one pack or engine uses the constants of another.",
    remedy: "Declare the dependency, or record it with `bin/packwerk update-todo`.",
  },
  "outside-pack": {
    level: "maybe",
    cause:
      "A view, helper or other related file was not moved into the pack, because Rails would not find it there. The code works as it is.",
    remedy: "Add the pack's folder to Rails' paths, and run the command again.",
  },
  "pack-tests": {
    level: "act",
    cause: "A test moves into a pack that had no tests, and your test command may not look there.",
    remedy: "Add the folder to the command that runs your tests, also in CI.",
  },
  "public-name": {
    level: "deploy",
    cause: "The users of your gem or engine depend on a name that changes, or on the file that they require.",
    remedy: "Tell them, or keep the old names working with `--aliases`.",
  },
  "ignored-path": {
    level: "act",
    cause: "A rule in `.gitignore` matches the new path of a file, so git would leave the file out.",
    remedy: "Narrow the rule before you commit.",
  },
  "eager-load": {
    level: "act",
    cause: "A class moves out of an `eager_autoload` block, so `eager_load!` no longer loads it.",
    remedy: "Load the class in `eager_load!` yourself.",
  },
  "derived-name": {
    level: "act",
    cause:
      "Rails or a gem works something out from the class's name, such as a policy or a layout, and renest could not keep it the same.",
    remedy: "Set the old value explicitly, or rename the related class or file to match.",
  },
  "locale-key": {
    level: "act",
    cause: "Translation keys have to move, and renest could not move them or update a lookup.",
    remedy: "Move the keys by hand.",
  },
  "stored-name": {
    level: "deploy",
    cause: "Database rows hold the old class name, as in a `type` column.",
    remedy: "Run the generated migration, or use `--keep-stored-names`.",
  },
  "table-renamed": {
    level: "deploy",
    cause: "A migration renames a table, so old and new code cannot run side by side.",
    remedy: "Stop the app while the migration runs. Update anything else that reads the database.",
  },
  "table-kept": {
    level: "maybe",
    cause: "`--rename-tables` could not rename this table. The code works as it is.",
    remedy: "Rename the table by hand if you want to.",
  },
  "table-mention": {
    level: "maybe",
    cause: "This place may use the old name of a renamed table, and renest did not change it.",
    remedy: "If it means the table, write the new name.",
  },
  "queued-job": {
    level: "deploy",
    cause: "Jobs and mails that are already in a queue hold the old class name.",
    remedy: "Deploy with `--aliases`, or let the queues drain before you deploy.",
  },
  "global-id": {
    level: "deploy",
    cause: "Existing GlobalIDs, tokens and cached objects hold the old class name.",
    remedy: "Deploy with `--aliases`, or wait until they have expired.",
  },
  "no-alias": {
    level: "deploy",
    cause:
      "The old name cannot become an alias, because it is still in use, as after a rename of `Shop` to `Shop::Base`.",
    remedy: "Let queued jobs that hold the old name finish before you deploy.",
  },
  "handed-on": {
    level: "maybe",
    cause: "After `extend-self`, the module has no instance methods, and it is passed to code that might mix it in.",
    remedy: "Check that the other code only calls the module's methods.",
  },
  "public-mixin": {
    level: "deploy",
    cause: "After `extend-self`, the module has no instance methods, and the users of your gem might mix it in.",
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
    summary: "an autoloaded file that does not define the constant that Zeitwerk expects from its path",
  },
  "compact-definition": { severity: "risk", summary: "a definition written as class A::B" },
  "nested-definition": {
    severity: "risk",
    summary: "a nested definition that could be compact, in a project that sets form: compact",
  },
  "model-namespace": { severity: "risk", summary: "a model used as a namespace" },
  "extend-self": { severity: "risk", summary: "a module that extends itself" },
  "undefined-namespace": { severity: "bug", summary: "a definition inside a namespace that nothing defines" },
  "unreachable-constant": {
    severity: "bug",
    summary: "a constant that Ruby cannot find from inside class A::B or class << self",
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
