// Writes the JSON Schemas for editors and the tables of docs/codes.md.
import { writeFileSync } from "node:fs";
import { generatedFiles } from "./generated-files.js";

for (const [path, text] of Object.entries(await generatedFiles())) writeFileSync(path, text);
