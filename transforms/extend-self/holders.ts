import { field, walk, type Project, type SyntaxNode } from "../../src/toolkit.js";
import { constantAt } from "./mixins.js";
import { messageOf, source, useAt, type Use } from "./syntax.js";

const YIELDS_ITEMS = /^(each\w*|map|flat_map|find|detect|select|reject|any\?|all\?|none\?)$/;
const YIELDS_RECEIVER = /^(tap|then)$/;

/** Where a variable, a block's parameter or a constant list that was given the module is used in its place. */
export async function usesThroughHolders(project: Project, { file, nodes }: Use): Promise<Use[]> {
  const isListed = nodes.at(-2)?.type === "array";
  const value = isListed ? nodes.slice(0, -1) : nodes;
  const parent = value.at(-2);
  const isFrozen = parent && messageOf(file, parent).name === "freeze";
  const held = await readsOf(project, { file, nodes: isFrozen ? value.slice(0, -1) : value }, isListed);
  const sources = [{ file, nodes: value }, ...held];
  return [
    ...held.filter((use) => !isListed || use.nodes.at(-2)?.type === "splat_argument"),
    ...sources.flatMap((use) => parameterReads(use, isListed ? YIELDS_ITEMS : YIELDS_RECEIVER)),
  ];
}

/** The reads of what a value is assigned to. A constant that holds the module alone is an alias, which the index knows. */
async function readsOf(project: Project, { file, nodes }: Use, isList: boolean): Promise<Use[]> {
  const [assignment, value] = nodes.slice(-2);
  const left = assignment?.type.endsWith("assignment") && value?.field === "right" && field(assignment, "left");
  if (!left) return [];
  const name = source(file, left);
  if (/^(identifier|\w+_variable)$/.test(left.type)) {
    const scope = left.type === "identifier" ? /method$|^(program|class|module)$/ : /^(program|class|module)$/;
    const around = nodes.slice(0, nodes.findLastIndex(({ type }) => scope.test(type)) + 1);
    return readsBelow({ file, nodes: around }, left);
  }
  const definition = file.facts.definitions.find(({ nameStart }) => nameStart === left.start);
  const list = isList && definition && project.index.constantOf(definition);
  if (!list) return [];
  const uses: Use[] = [];
  for (const other of project.files) {
    for (const reference of other.facts.references) {
      if (reference.path.endsWith(name) && constantAt(project, other, reference) === list)
        uses.push(await useAt(project, other, reference));
    }
  }
  return uses;
}

function parameterReads({ file, nodes }: Use, yields: RegExp): Use[] {
  const [call, receiver] = nodes.slice(-2);
  const block =
    call && receiver?.field === "receiver" && yields.test(messageOf(file, call).name) && field(call, "block");
  const parameter = block && field(block, "parameters")?.children[0];
  return parameter ? readsBelow({ file, nodes: [...nodes.slice(0, -1), block] }, parameter) : [];
}

function readsBelow({ file, nodes }: Use, variable: SyntaxNode): Use[] {
  const [root, name] = [nodes.at(-1), source(file, variable)];
  const uses: Use[] = [];
  if (!root) return uses;
  walk(root, (node, parents) => {
    const isRead = node.field !== "method" && !(node.field === "left" && parents.at(-1)?.type.endsWith("assignment"));
    if (isRead && node.type === variable.type && source(file, node) === name)
      uses.push({ file, nodes: [...nodes.slice(0, -1), ...parents, node] });
    const hidesVariable = variable.type === "identifier" ? /method$|^(class|module)$/ : /^(class|module)$/;
    return node === root || !hidesVariable.test(node.type);
  });
  return uses;
}
