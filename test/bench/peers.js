// Installs the tools that renest is compared with into a scratch folder. Each function gives a tool's name with its
// version and the start of its command, or a name and the reason why it is `missing`.
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";

/** The newest gems may need a newer Ruby than the one on the PATH. `PEER_RUBY` is the path of another. */
const { PEER_RUBY, PATH } = process.env;
const RUBY_ENV = PEER_RUBY ? { PATH: `${dirname(PEER_RUBY)}${delimiter}${PATH}` } : {};

/** What a command prints. Throws with its complaint if it fails. */
function output([program, ...args], { cwd, env } = {}) {
  const run = spawnSync(program, args, { cwd, env: { ...process.env, ...env }, encoding: "utf8", timeout: 900_000 });
  if (run.status !== 0) throw new Error(run.error?.message ?? run.stderr.trim());
  return run.stdout.trim();
}

function attempt(name, install) {
  try {
    return install();
  } catch (error) {
    return { name, missing: error.message };
  }
}

export function astGrep(folder) {
  return attempt("ast-grep", () => {
    output(["npm", "install", "--prefix", folder, "@ast-grep/cli"]);
    const command = [join(folder, "node_modules/.bin/ast-grep")];
    return { name: output([...command, "--version"]), command };
  });
}

export function installedRuboCop() {
  return attempt("RuboCop", () => ({ name: `RuboCop ${output(["rubocop", "--version"])}`, command: ["rubocop"] }));
}

/** The newest release that installs on the peers' Ruby. A standalone bundle loads without the cost of Bundler. */
function newestGem(folder, gem, title, program) {
  return attempt(`the newest ${title}`, () => {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "Gemfile"), `source "https://rubygems.org"\ngem "${gem}"\n`);
    const bundler = { BUNDLE_GEMFILE: join(folder, "Gemfile"), BUNDLE_PATH: join(folder, "bundle") };
    output(["bundle", "install", "--standalone"], { cwd: folder, env: { ...RUBY_ENV, ...bundler } });
    const ruby = [PEER_RUBY ?? "ruby", "-r", join(folder, "bundle/bundler/setup.rb"), "-r", gem, "-e"];
    const versions = output([...ruby, `print "#{${program.version}} on Ruby #{RUBY_VERSION}"`]);
    return { name: `${title} ${versions}`, command: [...ruby, program.code, "--"] };
  });
}

export function newestRuboCop(folder) {
  const program = { version: "RuboCop::Version::STRING", code: "exit RuboCop::CLI.new.run(ARGV)" };
  return newestGem(folder, "rubocop", "RuboCop", program);
}

/** Its command indexes the working folder, and resolves every constant in it. */
export function rubydex(folder) {
  const code = `graph = Rubydex::Graph.new
    graph.index_all([Dir.pwd])
    graph.resolve
    puts "Resolved #{graph.documents.count} files and #{graph["Gem::Version"].name}."`;
  return newestGem(folder, "rubydex", "Rubydex", { version: "Rubydex::VERSION", code });
}
