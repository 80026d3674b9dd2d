import { indentUnit } from "../../changes/indentation.js";
import { definedAt, mainSite } from "../../project/sites.js";
import { opensNamespace } from "../../ruby/facts/facts.js";
import { indentAt, lineAt, lineEnd, nextLineStart } from "../../ruby/text/lines.js";
import type { Span } from "../../ruby/text/spans.js";
import type { Renaming } from "../renaming.js";

/** Writes the statements that rules have asked for at the top of their classes, ahead of any `private` or macro. */
export function writeAdditions(renaming: Renaming): void {
  for (const [constant, additions] of renaming.additions) {
    const site = mainSite(renaming.project, constant);
    const change = additions[0]?.change;
    if (!change) continue;
    if (!site || !opensNamespace(site.definition)) {
      const cause = `${constant.name} needs settings that keep its old names, and has no class body to hold them`;
      renaming.fail(change, definedAt(renaming.project, constant), {
        code: "shared-statement",
        cause,
        remedy: "Define it with the `class` keyword first.",
      });
      continue;
    }
    const { file, definition } = site;
    const { text } = file;
    const { headerEnd, end, statements } = definition;
    const indent = indentAt(text, definition.start);
    const unit = indentUnit(file);
    const indented = (line: string): string =>
      line && indent + unit + line.replace(/^( {2})+/, (blanks) => unit.repeat(blanks.length / 2));
    const write = (span: Span, ending: string): void => {
      additions.forEach(({ lines, why, topic }, at) => {
        const code = `${at > 0 ? "\n" : ""}\n${lines.map(indented).join("\n")}`;
        const isLast = at === additions.length - 1;
        renaming.edit(
          change,
          file.path,
          isLast ? span : { start: span.start, end: span.start },
          isLast ? code + ending : code,
          why,
          topic,
        );
      });
    };
    const rest = text.slice(headerEnd, lineEnd(text, headerEnd));

    if (statements === 0 && end <= lineEnd(text, headerEnd)) {
      write({ start: headerEnd, end }, `\n${indent}end`);
    } else if (/^[\s;]*(#|$)/.test(rest)) {
      const at = lineEnd(text, headerEnd);
      const needsGap = statements > 0 && lineAt(text, nextLineStart(text, at)).trim() !== "";
      write({ start: at, end: at }, needsGap ? "\n" : "");
    } else {
      const separator = /^[\s;]*/.exec(rest)?.[0] ?? "";
      write({ start: headerEnd, end: headerEnd + separator.length }, `\n\n${indent}${unit}`);
    }
  }
}
