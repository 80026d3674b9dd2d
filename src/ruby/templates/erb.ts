import { EmbeddedCode } from "./embedded-code.js";

/** Output that opens a block, which Rails does not put in parentheses. */
const OPENS_BLOCK = /(?:[\s)]do|\{)(?:\s*\|[^|]*\|)?\s*$/;
const REST_OF_LINE = /[ \t]*\r?\n/y;
/**
 * The content of the string that stands for text of several lines. In `<% a # note %>text`, the Ruby comment swallows
 * the string's opening quote. The `)]` then makes the parse fail, where the closing quote alone might pair up with a
 * later one.
 */
const SEVERAL_LINES = "\n)]";
/** A tag within `<%% … %>`, which is text to Erubi and code to ERB. Generators' templates do this. */
const TAG_IN_LITERAL = /<%%(?:(?!%>|<%)[^])*<%(?!%)/;

/** The Ruby in an ERB template: as Rails compiles a view, and as Ruby's ERB compiles configuration and generators. */
export function* erbCode(template: string): Generator<EmbeddedCode> {
  const engines = TAG_IN_LITERAL.test(template) ? [addErbTags, addRailsTags] : [addRailsTags, addErbTags];
  for (const addTags of engines) {
    const embedded = new EmbeddedCode(template);
    addTags(embedded, template, 0);
    yield embedded;
  }
}

/**
 * Adds what Action View makes of `template` from `from` on. The places of its line ends, semicolons and text
 * decide what parses: a bare `<% elsif %>` on a line of its own takes the text after it for its condition.
 */
export function addRailsTags(embedded: EmbeddedCode, template: string, from: number): void {
  let at = from;
  // Text after a whole statement changes nothing, unless a comment is open. Leaving it out saves time.
  let followsOutput = true;
  let mayBeInComment = false;
  const addText = (end: number): void => {
    if (at < end && (mayBeInComment || !followsOutput))
      embedded.addText(template.slice(at, end).includes("\n") ? SEVERAL_LINES : "");
  };
  for (let open = template.indexOf("<%", at); open >= 0;) {
    const marker = /^(?:==?|[-#%])?/.exec(template.slice(open + 2, open + 4))?.[0] ?? "";
    const start = open + 2 + marker.length;
    const close = template.indexOf("%>", start);
    if (close < 0) break;
    const end = close > start && /[-=]/.test(template[close - 1] ?? "") ? close - 1 : close;
    const code = template.slice(start, end);
    REST_OF_LINE.lastIndex = close + 2;
    const nextLine = REST_OF_LINE.test(template) ? REST_OF_LINE.lastIndex : undefined;
    if (marker.startsWith("=")) {
      addText(open);
      followsOutput = !OPENS_BLOCK.test(code);
      if (followsOutput) embedded.addOutput(start, end);
      else embedded.copy(start, end);
      mayBeInComment ||= code.includes("#");
      at = (end < close ? nextLine : undefined) ?? close + 2;
    } else if (marker !== "%") {
      let indent = open;
      while (template[indent - 1] === " " || template[indent - 1] === "\t") indent--;
      const isAlone = nextLine !== undefined && (indent === 0 || template[indent - 1] === "\n");
      addText(isAlone ? indent : open);
      if (marker !== "#") embedded.copy(start, end);
      const endsLine = marker === "#" ? nextLine !== undefined || code.includes("\n") : isAlone || code.endsWith("\n");
      embedded.add(endsLine ? "\n" : ";");
      followsOutput = false;
      mayBeInComment = !endsLine && (mayBeInComment || code.includes("#"));
      at = isAlone ? nextLine : close + 2;
    }
    open = template.indexOf("<%", close + 2);
  }
  // Rails holds back bare line ends until it has ended the last line of code.
  if (/[^\n]/.test(template.slice(at))) addText(template.length);
  embedded.add("\n");
  embedded.addText("");
}

/** Adds what Ruby's ERB makes of `template`, with the trim mode `-`. Its text never spans lines of code. */
function addErbTags(embedded: EmbeddedCode, template: string, from: number): void {
  let at = from;
  const addText = (text: string): void => {
    if (text !== "") embedded.addText("");
    if (text.includes("\n")) embedded.add("\n");
  };
  const opening = /<%(?!%)([-=#]?)/g;
  const closing = /-?(?<!%)%>/g;
  for (opening.lastIndex = at; ; opening.lastIndex = at) {
    const open = opening.exec(template);
    closing.lastIndex = opening.lastIndex;
    const close = open && closing.exec(template);
    if (!close) break;
    const [start, marker] = [opening.lastIndex, open[1]];
    const text = template.slice(at, open.index);
    addText(marker === "-" ? text.replace(/(?<=^|\n)[ \t]+$/, "") : text);
    if (marker === "=") embedded.addOutput(start, close.index);
    else if (marker !== "#") embedded.copy(start, close.index);
    at = closing.lastIndex;
    const trimmed = close[0] === "-%>" ? /^\r?\n/.exec(template.slice(at, at + 2))?.[0] : undefined;
    embedded.add(trimmed || (marker !== "#" && template[close.index - 1] === "\n") ? "\n" : ";");
    at += trimmed?.length ?? 0;
  }
  addText(template.slice(at));
}
