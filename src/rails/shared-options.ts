import type { Project } from "../project/project.js";
import type { SourceFile } from "../project/reading/source-file.js";
import { walk } from "../ruby/tree/navigate.js";
import { methodName, option, readCall, type CallValue, type Value } from "../ruby/tree/values.js";
import type { Declaration } from "./classes.js";

/** The options of macro calls, with those that a `with_options` block around them supplies. */
export class SharedOptions {
  /** For each file, by the start of a call: the `with_options` calls around it, innermost first. */
  private readonly suppliers = new Map<SourceFile, Map<number, CallValue[]>>();

  static async read(project: Project, macro: RegExp): Promise<SharedOptions> {
    const options = new SharedOptions();
    for (const file of project.files) {
      const { text, facts, problem } = file;
      if (problem || !facts.calls.some(({ name }) => macro.test(name)) || !text.includes("with_options")) continue;
      const byStart = new Map<number, CallValue[]>();
      walk((await project.tree(file)).root, (node, parents) => {
        if (node.type !== "call" || !macro.test(methodName(node, text))) return;
        const around = parents.filter((each) => each.type === "call" && methodName(each, text) === "with_options");
        byStart.set(
          node.start,
          around.reverse().flatMap((each) => readCall(each, text) ?? []),
        );
      });
      options.suppliers.set(file, byStart);
    }
    return options;
  }

  get({ file, call }: Declaration, key: string): Value | undefined {
    const calls = [call, ...(this.suppliers.get(file)?.get(call.start) ?? [])];
    return calls.map((each) => option(each, key)).find((value) => value !== undefined);
  }
}
