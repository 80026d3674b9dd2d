import { spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { afterAll } from "vitest";
import { rubyEnvironment } from "./bundles.js";
import { REPOSITORY } from "./files.js";

function startServer(rails) {
  const script = join(REPOSITORY, "test/support/rails-server.rb");
  const child = spawn("ruby", [script], { env: rubyEnvironment(rails), stdio: ["pipe", "pipe", "inherit"] });
  // A server that has ended is reported by its missing answer.
  child.stdin.on("error", () => {});
  return { requests: child.stdin, answers: createInterface(child.stdout)[Symbol.asyncIterator]() };
}

/**
 * Gives a function that boots the app in a folder on one Rails, and tells what its probe printed and what rows it
 * left. Each Rails is loaded when it is first needed, and ends with the surrounding tests.
 */
export function railsBooter() {
  const servers = new Map();
  afterAll(() => servers.forEach(({ requests }) => requests.end()));
  return async (rails, root) => {
    if (!servers.has(rails)) servers.set(rails, startServer(rails));
    const { requests, answers } = servers.get(rails);
    requests.write(`${JSON.stringify({ root })}\n`);
    const { value, done } = await answers.next();
    if (done) throw new Error(`The Ruby that runs Rails ${rails} has ended. Its own message is above.`);
    return JSON.parse(value);
  };
}
