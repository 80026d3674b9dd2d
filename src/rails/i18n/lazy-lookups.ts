import type { Project } from "../../project/project.js";
import { isTestPath } from "../../ruby/file-roles.js";
import { memoized } from "../../support/memo.js";

const CALL = String.raw`(?<![\w'])(?:t|translate)!?[ (]+`;
const LAZY_KEY = new RegExp(String.raw`${CALL}:?["']\.`);
const COMPUTED_KEY = new RegExp(String.raw`${CALL}(?:[@a-z(]|"#\{)`);
const DOTTED_TEXT = /["']\.[\w#]/;
const KEY_FROM_PATH = new RegExp(
  String.raw`${CALL}.*(?:controller_(?:path|name)|params\[:controller\]|virtual_path|mailer_name)`,
);
/** A lazy key in one of these gets the path of the file's own view or class. */
const HAS_OWN_PATH = /\.(?!rb$)\w+$|_(controller|mailer|component)\.rb$/;

/** Whether some code may look a translation up by a lazy key, such as `t(".title")`. */
export function hasLazyLookup(code: string): boolean {
  return LAZY_KEY.test(code) || (COMPUTED_KEY.test(code) && DOTTED_TEXT.test(code));
}

/** Whether a helper or a layout may build a key from the path of whichever page is shown. */
export const looksUpByAnyPath = memoized(({ files }: Project): boolean =>
  files.some(
    ({ path, text }) =>
      !isTestPath(path) && (KEY_FROM_PATH.test(text) || (!HAS_OWN_PATH.test(path) && hasLazyLookup(text))),
  ),
);
