import { read, REPOSITORY } from "./files.js";

/** The fenced blocks of a page, each with the words after its fence and the heading above it. */
export function blocksOf(page) {
  const text = read(REPOSITORY, page);
  return [...text.matchAll(/^```(.+)\n([\s\S]*?)^```/gm)].map((match) => ({
    info: match[1].split(" "),
    text: match[2],
    heading: [...text.slice(0, match.index).matchAll(/^##+ (.*)/gm)].at(-1)?.[1],
  }));
}
