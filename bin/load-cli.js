// Loads dist/cli.cjs from the bytecode that the build keeps of it, which spares a quarter of a short run.
const { readFileSync } = require("node:fs");
const { createRequire } = require("node:module");
const { join } = require("node:path");
const { Script } = require("node:vm");

const filename = join(__dirname, "../dist/cli.cjs");
// Bytecode holds for one build of Node. Any other compiles the source, as it would without this file.
const bytecodePath = join(__dirname, `../dist/cli-${process.version}-${process.platform}-${process.arch}.bytecode`);

function readBytecode() {
  try {
    return readFileSync(bytecodePath);
  } catch {
    return undefined;
  }
}

function loadCli(requireFromCli = createRequire(filename)) {
  const source = `(function (module, require, __filename) {${readFileSync(filename, "latin1")}\n})`;
  const script = new Script(source, { filename, cachedData: readBytecode() });
  const module = { exports: {} };
  script.runInThisContext()(module, requireFromCli, filename);
  return { main: module.exports.main, script };
}

module.exports = { bytecodePath, filename, loadCli };
