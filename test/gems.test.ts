import { join, relative } from "node:path";
import { gzipSync } from "node:zlib";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { openProject } from "../src/index.js";
import { folderWith, writeFiles } from "./support/files.js";

const GADGET = "class Gadget; end\n";
const REVISION = "0123456789abcdef0123456789abcdef01234567";
const REGISTRY = "GEM\n  specs:\n    gadget (1.0.0)\n";
const git = (remote, more = "") =>
  `GIT\n  remote: ${remote}\n  revision: ${REVISION}\n${more}  specs:\n    gadget (1.0.0)\n`;
const path = (remote) => `PATH\n  remote: ${remote}\n  specs:\n    gadget (1.0.0)\n`;
const IN_HOME = "gems/gadget-1.0.0/lib/gadget.rb";
const INSTALLED = `ruby/3.3.0/${IN_HOME}`;
const CHECKOUTS = "app/vendor/bundle/ruby/3.3.0/bundler/gems";

beforeEach(() => {
  for (const name of Object.keys(process.env))
    if (/^(BUNDLE_|GEM_|RBENV_|ASDF_|MISE_|XDG_DATA)/.test(name)) vi.stubEnv(name, undefined);
});
afterEach(() => vi.unstubAllEnvs());

/** Opens `app/`, beside the user's `home/`. In a variable, `@` stands for the folder that holds both. */
async function open(lockfile, files, env = {}) {
  const top = folderWith({ "app/Gemfile.lock": lockfile, "app/extra.rb": "class Gadget::Extra; end\n" });
  writeFiles(top, files);
  for (const [name, value] of Object.entries({ HOME: "@/home", ...env })) vi.stubEnv(name, value.replace("@", top));
  const project = await openProject(join(top, "app"));
  const sites = project.index.get("Gadget").definitions.filter(({ file }) => file.gem);
  return { project, found: sites.map(({ file }) => relative(top, file.path)) };
}

test.each([
  ["~ in the path", { BUNDLE_PATH: "~/store" }, {}, `home/store/${INSTALLED}`],
  [
    "BUNDLE_APP_CONFIG",
    { BUNDLE_APP_CONFIG: "../etc" },
    { "etc/config": 'BUNDLE_PATH: "deps"\n' },
    `app/deps/${INSTALLED}`,
  ],
  [
    "BUNDLE_USER_HOME",
    { BUNDLE_USER_HOME: "@/etc" },
    { "etc/config": "BUNDLE_PATH: deps\r\n" },
    `app/deps/${INSTALLED}`,
  ],
  ["BUNDLE_USER_CONFIG", { BUNDLE_USER_CONFIG: "@/rc" }, { rc: "BUNDLE_PATH: deps\n" }, `app/deps/${INSTALLED}`],
  [
    "the app's setting before the environment",
    { BUNDLE_PATH: "b" },
    { "app/.bundle/config": "BUNDLE_PATH: a\n", [`app/b/${INSTALLED}`]: GADGET },
    `app/a/${INSTALLED}`,
  ],
  [
    "path.system before a path",
    { BUNDLE_PATH: "b", GEM_HOME: "@/system" },
    { "app/.bundle/config": 'BUNDLE_PATH__SYSTEM: "true"\n', [`app/b/${INSTALLED}`]: GADGET },
    `system/${IN_HOME}`,
  ],
  ["default_install_uses_path", { BUNDLE_DEFAULT_INSTALL_USES_PATH: "true" }, {}, `app/.bundle/${INSTALLED}`],
  ["RBENV_ROOT", { RBENV_ROOT: "@/r" }, {}, `r/versions/3.3.6/lib/ruby/gems/3.3.0/${IN_HOME}`],
  ["ASDF_DATA_DIR", { ASDF_DATA_DIR: "@/r" }, {}, `r/installs/ruby/3.3.6/lib/ruby/gems/3.3.0/${IN_HOME}`],
  ["MISE_DATA_DIR", { MISE_DATA_DIR: "@/r" }, {}, `r/installs/ruby/3.3.6/lib/ruby/gems/3.3.0/${IN_HOME}`],
  ["XDG_DATA_HOME", { XDG_DATA_HOME: "@/r" }, {}, `r/mise/installs/ruby/3.3.6/lib/ruby/gems/3.3.0/${IN_HOME}`],
  ["the Ruby on the PATH", { PATH: "@/r/bin" }, {}, `r/lib/ruby/gems/3.3.0/${IN_HOME}`],
])("finds a gem by %s", async (_, env, files, place) => {
  const { project, found } = await open(REGISTRY, { ...files, [place]: GADGET }, env);
  expect(found).toEqual([place]);
  expect(project.files.map((file) => file.path)).toEqual(["extra.rb"]);
});

test("a build for this machine comes first, then pure Ruby, then any other", async () => {
  const here = `-universal-${process.platform === "win32" ? "mingw32" : process.platform}`;
  const place = (build) => `app/vendor/bundle/ruby/3.3.0/gems/gadget-1.0.0${build}/lib/gadget.rb`;
  const chosen = async (builds, env) =>
    (await open(REGISTRY, Object.fromEntries(builds.map((build) => [place(build), GADGET])), env)).found;
  expect(await chosen(["", "-java", here])).toEqual([place(here)]);
  expect(await chosen(["", "-java"])).toEqual([place("")]);
  expect(await chosen(["-java", ".rc1", "1"])).toEqual([place("-java")]);
  expect(await chosen(["", here], { BUNDLE_FORCE_RUBY_PLATFORM: "true" })).toEqual([place("")]);
});

test.each([
  ["an address without a slash", git("git@example.com:box.git"), `${CHECKOUTS}/box-0123456789ab`, "lib"],
  ["an address that ends in a slash", git("file:///srv/box/"), `${CHECKOUTS}/-0123456789ab`, "lib"],
  ["a glob", git("/srv/box", "  glob: a/b/*.gemspec\n"), `${CHECKOUTS}/box-0123456789ab/a/b`, "code"],
  ["a local override", git("/srv/box"), "work/ruby", "lib", { BUNDLE_LOCAL__GADGET: "../work" }],
  ["a configured cache", git("/srv/box"), "app/deps/box-0123456789ab", "lib", { BUNDLE_CACHE_PATH: "deps" }],
  [
    "a folder of several gems",
    path("../all"),
    "all/second",
    "source",
    {},
    { "all/all.gemspec": "", "all/lib/all.rb": "" },
  ],
  ["a folder in the user's home", path("~/box"), "home/box", "lib"],
  ["the cached copy of a folder", path("../gone"), "app/vendor/cache/gadget", "lib"],
  ["a folder in the cache", path("vendor/cache/box"), "app/vendor/cache/box", "lib"],
])("finds a gem from %s", async (_, lockfile, folder, requirePath, env, more = {}) => {
  const gemspec = `Gem::Specification.new do |s|\n  s.name = "gadget"\n  s.require_paths = %w[${requirePath}]\nend\n`;
  const place = `${folder}/${requirePath}/gadget.rb`;
  const { project, found } = await open(
    lockfile,
    { ...more, [`${folder}/package.gemspec`]: gemspec, [place]: GADGET },
    env,
  );
  expect(found).toEqual([place]);
  expect(project.files.map((file) => file.path)).toEqual(["extra.rb"]);
});

describe("Bundler's cache", () => {
  const tar = (members) =>
    Buffer.concat(
      Object.entries(members).map(([name, content]) => {
        const block = Buffer.alloc(512 + Math.ceil(content.length / 512) * 512);
        block.write(name);
        block.write(content.length.toString(8), 124);
        Buffer.from(content).copy(block, 512);
        return block;
      }),
    );
  const ARCHIVE = "app/vendor/cache/gadget-1.0.0.gem";
  const PACKED = tar({
    "metadata.gz": gzipSync('files:\n- ".rspec"\n- code/gadget.rb\nhomepage:\nrequire_paths:\n- code\n'),
    "data.tar.gz": gzipSync(tar({ ".rspec": "", "code/gadget.rb": GADGET })),
  });

  test("gives a gem that is not installed, unless its archive is damaged", async () => {
    expect((await open(REGISTRY, { [ARCHIVE]: PACKED })).found).toEqual([`${ARCHIVE}/code/gadget.rb`]);
    expect((await open(REGISTRY, { [ARCHIVE]: PACKED.subarray(0, 1560) })).found).toEqual([]);
    expect((await open(REGISTRY, { [ARCHIVE]: "version 1\n" })).found).toEqual([]);
  });

  test("is no part of the project, but a namespace of that name is", async () => {
    const files = [
      "vendor/cache/a/a.rb",
      "site/Gemfile",
      "site/vendor/cache/a/a.rb",
      "old/a/.bundlecache",
      "old/a/a.rb",
      "lib/vendor/cache/a.rb",
    ];
    const { project } = await open(REGISTRY, Object.fromEntries(files.map((each) => [`app/${each}`, ""])));
    expect(project.paths).toEqual(["Gemfile.lock", "extra.rb", "lib/vendor/cache/a.rb", "site/Gemfile"]);
  });
});
