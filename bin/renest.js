#!/usr/bin/env node
const { existsSync } = require("fs");
const { dirname, join } = require("path");

const root = dirname(__dirname);

if (existsSync(join(root, "dist/cli.cjs"))) {
  require("../dist/cli.cjs")
    .main(process.argv.slice(2))
    .then((code) => (process.exitCode = code));
} else {
  console.error(`renest: This clone is not built. Run \`npm ci\` in ${root}.`);
  process.exitCode = 2;
}
