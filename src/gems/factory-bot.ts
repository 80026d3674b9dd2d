import type { Renaming } from "../changes/renaming.js";
import { setOption } from "../rails/options.js";
import { walk } from "../ruby/tree/navigate.js";
import { methodName, option, readCall, textOf } from "../ruby/tree/values.js";

/** Names the class of each factory that derives it from its own name, in factory_bot and Fabrication. */
export async function keepFactories(renaming: Renaming): Promise<void> {
  const { project } = renaming;
  for (const file of project.files) {
    if (file.problem || !/\b(factory[ (]+[:"']|Fabricator[ (])/.test(file.text)) continue;
    walk((await project.tree(file)).root, (node, parents) => {
      const call =
        node.type === "call" && /^(factory|Fabricator)$/.test(methodName(node, file.text))
          ? readCall(node, file.text)
          : undefined;
      if (!call) return;
      const key = call.name === "factory" ? "class" : "class_name";
      const given = option(call, key) ?? (call.name === "Fabricator" ? option(call, "from") : undefined);
      const inherits =
        option(call, "parent") ??
        parents.find((parent) => parent.type === "call" && methodName(parent, file.text) === "factory");
      const name = textOf(given ?? (inherits ? undefined : call.args[0])) ?? "";
      // A name that is spelled as a constant is followed like any other.
      const renamed = /^\p{Ll}/u.test(name)
        ? renaming.of(project.index.get(project.layout.inflector.camelize(name)))
        : undefined;
      if (renamed && (!given || option(call, key)))
        setOption(renaming, renamed.change, file, call, key, renamed.newName);
    });
  }
}
