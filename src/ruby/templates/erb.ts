import { EmbeddedCode } from "./embedded-code.js";

/** The Ruby in an ERB template. */
export function erbCode(template: string): EmbeddedCode {
  const embedded = new EmbeddedCode(template);
  addErbTags(embedded, template, 0);
  return embedded;
}

/** Adds the code of the tags that `template` has from `from` on. */
export function addErbTags(embedded: EmbeddedCode, template: string, from: number): void {
  for (let open = template.indexOf("<%", from); open >= 0;) {
    if (template[open + 2] === "%") {
      open = template.indexOf("<%", open + 3);
      continue;
    }
    const close = template.indexOf("%>", open + 2);
    if (close < 0) break;
    const marker = /^(==?|-|#)?/.exec(template.slice(open + 2, open + 4))?.[0] ?? "";
    const start = open + 2 + marker.length;
    const end = close > start && /[-=]/.test(template[close - 1] ?? "") ? close - 1 : close;
    if (marker !== "#") {
      embedded.copy(start, end);
      // The newline ends a comment, and the semicolon keeps the next tag from continuing this one.
      embedded.add("\n;");
    }
    open = template.indexOf("<%", close + 2);
  }
}
