import { describe, expect, test } from "vitest";
import { folderWith, renest } from "./support/files.js";

const FILES = {
  Gemfile: "",
  "lib/fee.rb":
    'class Fee\n  def path = send("#{self.class.name.underscore}_path")\n\n  def rate = Rails.cache.read(self.class.name)\nend\n',
  "lib/a_comments.rb": "# See Fee.\n".repeat(12),
  "lib/z_keys.rb": "def key(thing) = show(thing.class.name)\n",
};
const run = (flags, files = FILES) => renest(folderWith(files), ["rename", "Fee", "Billing::Levy", ...flags]);
const headings = (stderr) =>
  [...stderr.matchAll(/^(\S+):(\d+):\d+: (\w+) \[/gm)].map(([, path, line, level]) => `${level} ${path}:${line}`);

describe("the text report", () => {
  test("has act, then deploy, then the ten likeliest maybe notes and a count", () => {
    const { stderr } = run([]);
    const comments = Array.from({ length: 9 }, (_, at) => `maybe lib/a_comments.rb:${at + 1}`);
    expect(headings(stderr)).toEqual(["act lib/fee.rb:2", "deploy lib/fee.rb:4", "maybe lib/z_keys.rb:1", ...comments]);
    expect(stderr).toContain('3 more "maybe" notes are not shown. Pass --all');
    expect(stderr).toContain("15 to review (1 act, 1 deploy, 13 maybe)");
  });

  test("has every note with --all", () => {
    const { stderr } = run(["--all"]);
    expect([headings(stderr).length, stderr.includes("not shown")]).toEqual([15, false]);
  });

  test("shows each note's line, from the written file after a write", () => {
    const { stderr } = run(["--write"]);
    expect(stderr).toContain(
      'lib/billing/levy.rb:3:24: act [name-read]\n  | def path = send("#{self.class.name.underscore}_path")\n',
    );
    expect(stderr).toMatch(
      /^lib\/z_keys.rb:1:\d+: maybe \[name-read\] .* \| def key\(thing\) = show\(thing.class.name\)$/m,
    );
  });

  test("shows a line as text, and only a part of a long one", () => {
    const { stderr } = run([], {
      ...FILES,
      "lib/a_comments.rb": `# ${"x ".repeat(500)}\x1b[2J Fee ${"y ".repeat(500)}\n`,
    });
    const line = stderr.split("\n").find((each) => each.startsWith("lib/a_comments.rb"));
    expect(line).toContain(String.raw`\x1b[2J Fee`);
    expect(line.length).toBeLessThan(250);
  });
});

test("the JSON has one note for each place, with its level", () => {
  const { review } = JSON.parse(run(["--format", "json"]).stdout);
  expect(review).toHaveLength(15);
  expect(review[0]).toEqual({
    code: "mention",
    path: "lib/a_comments.rb",
    line: 1,
    column: 7,
    level: "maybe",
    message: expect.any(String),
    remedy: expect.any(String),
  });
});

test.each([
  [FILES, { act: 1, deploy: 1, maybe: 1 }],
  [
    { ...FILES, "lib/fee.rb": "class Fee\n  def rate = Rails.cache.read(self.class.name)\nend\n" },
    { act: 0, deploy: 1, maybe: 1 },
  ],
  [
    { ...FILES, "lib/fee.rb": "class Fee\nend\n" },
    { act: 0, deploy: 0, maybe: 1 },
  ],
  [{ "lib/fee.rb": "class Fee\nend\n" }, { maybe: 0 }],
])("--fail-on exits with 1 for a note of that level or above (%#)", (files, codes) => {
  const statuses = Object.keys(codes).map((level) => [level, run(["--fail-on", level], files).status]);
  expect(Object.fromEntries(statuses)).toEqual(codes);
});
