// Writes src/ruby/prism/format.json. Run it after changing the version of Prism.
import { writeFileSync } from "node:fs";
import { prismFormat } from "./prism-format.js";

writeFileSync("src/ruby/prism/format.json", `${JSON.stringify(prismFormat(), undefined, 2)}\n`);
