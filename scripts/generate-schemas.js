// Writes the JSON Schemas for editors from the ones that renest checks files against.
import { mkdirSync, writeFileSync } from "node:fs";
import { createJiti } from "jiti";

const { JSON_SCHEMAS } = await createJiti(import.meta.url, { fsCache: false }).import("../src/batch/recipe-schema.ts");
mkdirSync("schemas", { recursive: true });
for (const [name, schema] of Object.entries(JSON_SCHEMAS)) {
  const document = { $schema: "http://json-schema.org/draft-07/schema#", ...schema };
  writeFileSync(`schemas/${name}`, `${JSON.stringify(document, null, 2)}\n`);
}
