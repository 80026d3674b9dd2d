import { RenestError } from "../errors.js";
import { emptyFacts } from "../ruby/facts/facts.js";
import type { Language, Purpose, Reading } from "../ruby/parse.js";
import { textOf } from "../ruby/tree/values.js";
import { assumedKinds, readConfig, type AssumedKind } from "./config/config.js";
import { DiskStore } from "./disk/disk-store.js";
import { ignoreTest } from "./disk/ignore-rules.js";
import { ignoredAndAutoloaded, ignoredAndRequired } from "./disk/ignored-code.js";
import { memoryStore, type FileStore } from "./disk/store.js";
import { Gems } from "./gems/gems.js";
import { parseLockfile } from "./gems/lockfile.js";
import { isProjectPath } from "./paths.js";
import { Project } from "./project.js";
import { cacheFolder, FactCache } from "./reading/cache.js";
import { Readers, type ReaderOptions } from "./reading/readers.js";
import { languageOf, readTextFile, sourceFile, type SourceFile, type TextFile } from "./reading/source-file.js";
import { prepareFallbackTree } from "./reading/trees.js";

/** How to read a project. */
export interface OpenOptions extends ReaderOptions {
  /** The kinds of classes and modules that renest cannot see, such as `{ Widget: "class" }`. */
  assume?: Readonly<Record<string, AssumedKind>>;
  /** Whether to keep facts in the user's cache folder between runs. On by default for a project on disk. */
  cache?: boolean;
  /** @internal Told how much text there is, before any of it is parsed. */
  onSized?: (characters: number) => void;
}

/** Reads the project in this folder. */
export async function openProject(root: string, options: OpenOptions = {}): Promise<Project> {
  return open(new DiskStore(root), options);
}

/** Reads a project from texts or bytes by path. It never touches the disk. */
export async function openFiles(
  files: Readonly<Record<string, string | Uint8Array>>,
  options: OpenOptions = {},
): Promise<Project> {
  const stray = Object.keys(files).find((path) => !isProjectPath(path));
  if (stray !== undefined)
    throw new RenestError(
      `"${stray}" is not a path inside a project. Write it relative to the root, like lib/shop.rb.`,
    );
  return open(memoryStore(files), options);
}

/** Below this, parsing is quicker than the cache. */
const FILES_WORTH_CACHING = 10;

async function open(store: FileStore, options: OpenOptions): Promise<Project> {
  const config = readConfig(store);
  const assumed = assumedKinds(config, options.assume);
  const entries = new Map<string, TextFile | SourceFile | undefined>();
  const texts: { file: TextFile; language: Language }[] = [];
  for (const path of store.paths) {
    entries.set(path, undefined);
    const language = store.links.has(path) ? undefined : languageOf(path, () => store.firstLine(path));
    if (language) texts.push({ file: readTextFile(store, path), language });
  }

  options.onSized?.(texts.reduce((sum, { file }) => sum + file.text.length, 0));
  const readers = new Readers(options);
  const wantsCache = options.cache !== false && texts.length >= FILES_WORTH_CACHING;
  const folder = wantsCache ? cacheFolder() : undefined;
  const openCache = (part: string): FactCache | undefined =>
    folder && store.root !== undefined ? new FactCache(folder, store.root + part) : undefined;
  const cache = openCache("");
  const cachingReaders = readers.withCache(cache);
  for (const { source } of await readSources(texts, "survey", cachingReaders, "Reading"))
    entries.set(source.path, source);

  const lockfile = ["Gemfile.lock", "gems.locked"].find((path) => store.exists(path));
  const gems = new Gems(store.root, lockfile ? parseLockfile(readTextFile(store, lockfile).text) : [], () =>
    openCache("\0gems"),
  );
  const excludes = config.exclude?.length ? ignoreTest(config.exclude) : undefined;
  const isExcluded = (path: string): boolean => excludes?.(path) ?? false;
  const tracked = new Project({ store, config, assumed, isExcluded, gems, readers }, entries);
  const project = await withIgnoredCode(await withRegisteredTemplates(tracked, cachingReaders), cachingReaders);
  await project.consultGems(cachingReaders);
  cache?.save();
  return project;
}

/** Adds the views whose handler the app registers, if they can be read as ERB or as Ruby. */
async function withRegisteredTemplates(project: Project, readers: Readers): Promise<Project> {
  const extensions = project.files.flatMap(({ facts }) =>
    facts.calls.flatMap(({ name, args }) =>
      name === "register_template_handler" ? args.flatMap((each) => textOf(each) ?? []) : [],
    ),
  );
  const isTemplate = (path: string): boolean =>
    /(^|\/)views\//.test(path) && extensions.some((each) => path.endsWith(`.${each}`));
  const paths = extensions.length > 0 ? project.paths.filter((path) => isTemplate(path) && !project.file(path)) : [];
  const texts = paths
    .flatMap((path) => project.textFile(path) ?? [])
    .map((file) => ({ file, language: file.text.includes("<%") ? ("erb" as const) : ("ruby" as const) }));
  // What does not parse is in some other language, such as Markdown, and stays plain text.
  const read = (await readSources(texts, "survey", readers, "Reading")).filter(
    ({ source }) => !source.problem && !source.isDoubtful,
  );
  return read.length > 0 ? project.revise(read.map(({ source }) => ({ file: source }))) : project;
}

/** Adds the ignored files that the project loads. They are never changed, but what they define and name counts. */
async function withIgnoredCode(tracked: Project, readers: Readers): Promise<Project> {
  const { store } = tracked.surroundings;
  let project = tracked;
  let wanted = [...ignoredAndAutoloaded(project), ...ignoredAndRequired(project, project.files)];
  for (;;) {
    const paths = [...new Set(wanted)].filter((path) => !project.has(path));
    if (paths.length === 0) return project;
    for (const path of paths) store.readOnly.add(path);
    const read = paths.map((path) => readTextFile(store, path));
    const texts = read.flatMap((file) => {
      const language = languageOf(file.path, () => "");
      return language ? { file, language } : [];
    });
    const files = (await readSources(texts, "survey", readers, "Reading")).map(({ source }) => source);
    project = project.revise([...read, ...files].map((file) => ({ file })));
    wanted = ignoredAndRequired(project, files);
  }
}

/** Parses each text that can be parsed, and gives the files in the same order. */
export async function readSources(
  texts: readonly { file: TextFile; language: Language }[],
  purpose: Purpose,
  readers: Readers,
  stage: string,
): Promise<{ source: SourceFile; reading?: Reading }[]> {
  const hasRuby = ({ file, language }: (typeof texts)[number]): boolean =>
    language !== "erb" || file.text.includes("<%");
  const jobs = texts.filter((each) => !each.file.problem && hasRuby(each));
  const readings = await readers.read(
    jobs.map(({ file, language }) => ({ path: file.path, text: file.text, language, purpose })),
    stage,
  );
  let next = 0;
  const read = texts.map((each) => {
    const plain: Reading | undefined = each.file.problem ? undefined : { facts: emptyFacts() };
    const reading = jobs[next] === each ? readings[next++] : plain;
    return { source: sourceFile(each.file, each.language, reading), reading };
  });
  for (const { source } of read) if (source.isDoubtful) await prepareFallbackTree(source);
  return read;
}
