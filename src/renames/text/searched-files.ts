import { directoriesAbove, directoryOf, fileNameOf } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import type { TextFile } from "../../project/reading/source-file.js";
import { memoized } from "../../support/memo.js";

const NOT_TEXT =
  /\.(png|jpe?g|gif|ico|webp|svg|woff2?|[ot]tf|eot|pdf|zip|gz|tgz|gem|jar|so|wasm|mp[34]|sqlite3?|log|lock|map|min\.js)$/i;
/** These tell of the past, in which the old name was right. */
const CHANGE_LOG =
  /^(change_?log|changes|history|news|releases?([_-]?notes)?)([._-]v?\d[\w.]*)?(\.(md|markdown|rdoc|txt|adoc|rst))?$/i;
const RECORDINGS = /(^|\/)(test|spec|features|fixtures)\/(.*\/)?(vcr_)?cassettes\//;
/** A recipe names the old constant on purpose, and so does a baseline. */
const RENEST_FILE = /^\s*"?(steps|findings)"?:[^]*(\btransform|"subject)"?:/m;

/** The files in which an old name or path may matter. No name keeps out a file that has Ruby in it. */
export const searchedFiles = memoized((project: Project): TextFile[] => [...filesToSearch(project)]);

function* filesToSearch(project: Project): Generator<TextFile> {
  const isOutput = (folder: string): boolean =>
    /^(log|tmp|coverage)$/.test(fileNameOf(folder)) &&
    (directoryOf(folder) === "" || project.layout.apps.some(({ root }) => root === directoryOf(folder)));
  for (const path of project.paths) {
    if (project.surroundings.store.readOnly.has(path)) continue;
    const isPassedOver =
      !project.file(path) &&
      (NOT_TEXT.test(path) ||
        CHANGE_LOG.test(fileNameOf(path)) ||
        RECORDINGS.test(path) ||
        directoriesAbove(path).some(isOutput));
    const file = isPassedOver ? undefined : project.textFile(path);
    const isOwn =
      file && /\.(ya?ml|json)$/.test(path) && /\bversion"?:\s*1\b/.test(file.text) && RENEST_FILE.test(file.text);
    if (file && !isOwn) yield file;
  }
}
