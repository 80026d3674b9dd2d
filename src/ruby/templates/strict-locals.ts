import type { EmbeddedCode } from "./embedded-code.js";

const DECLARATION = /#\s+locals:\s+\((?=\s*\w+:)/;

/** From Rails 7.1, a comment such as `# locals: (size: Size::SMALL)` is the template's list of parameters. */
export function addStrictLocals(template: string, embedded: EmbeddedCode): EmbeddedCode {
  const declaration = template.includes("locals:") ? DECLARATION.exec(template) : null;
  if (!declaration) return embedded;
  const start = declaration.index + declaration[0].length;
  const length = template.slice(start).search(/\)[ \t]*(-?%>|\r?$)/m);
  // Only a default that names a constant matters here, and in an older Rails the comment may be prose.
  if (length < 0 || !/\p{Lu}/u.test(template.slice(start, start + length))) return embedded;
  embedded.add("\n->(");
  embedded.copy(start, start + length);
  embedded.add("\n) {}\n");
  return embedded;
}
