// Loads dist/cli.js from the bytecode that the build keeps of it, which spares a short run the compiling.
const { readFileSync } = require("node:fs");
const { createRequire } = require("node:module");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

const filename = join(__dirname, "../dist/cli.js");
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
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData: readBytecode() });
  const module = { exports: {} };
  script.runInThisContext()(module, requireFromCli, pathToFileURL(filename).href);
  return { main: module.exports.main, script };
}

module.exports = { bytecodePath, filename, loadCli };
