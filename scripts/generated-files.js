import { readFileSync } from "node:fs";
import { createJiti } from "jiti";

const source = createJiti(import.meta.url, { fsCache: false });

/** The page of codes, with the table under each heading made anew. The prose around the tables stays. */
function codesPage(groups) {
  let page = readFileSync(new URL("../docs/codes.md", import.meta.url), "utf8");
  for (const [heading, codes] of Object.entries(groups)) {
    const rows = Object.entries(codes).map(([code, { level, cause, remedy }]) =>
      [`\`${code}\``, level && `\`${level}\``, cause, remedy].filter(Boolean),
    );
    const columns = ["Code", ...(rows[0].length > 3 ? ["Usual level"] : []), "Cause", "Remedy"];
    const table = [columns, columns.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |\n`).join("");
    const section = new RegExp(`(^## ${heading}\\n(?:[^|#\\n].*\\n|\\n)*)(?:\\|.*\\n)+`, "m");
    if (!section.test(page)) throw new Error(`docs/codes.md needs a heading "${heading}" with a table below it.`);
    page = page.replace(section, (_, prose) => prose + table);
  }
  return page;
}

/** The text of each file that is made from the source, by its path. */
export async function generatedFiles() {
  const { JSON_SCHEMAS } = await source.import("../src/batch/recipe-schema.ts");
  const { CODE_GROUPS } = await source.import("../src/codes.ts");
  const schemas = Object.entries(JSON_SCHEMAS).map(([name, schema]) => [
    `schemas/${name}`,
    `${JSON.stringify({ $schema: "http://json-schema.org/draft-07/schema#", ...schema }, null, 2)}\n`,
  ]);
  return { ...Object.fromEntries(schemas), "docs/codes.md": codesPage(CODE_GROUPS) };
}
