import { field, walk, type Change, type Transform } from "renest";

const defSelf: Transform = {
  name: "def-self",
  description: "Write `def Foo.bar` and `def self::bar` as `def self.bar` inside Foo",

  async run(project, { paths }) {
    const changes: Change[] = [];
    for (const file of project.filesIn(paths)) {
      if (!/\bdef +[\w:]+(\.|::)/.test(file.text)) continue;
      walk((await project.tree(file)).root, (node, parents) => {
        const [object, name] = [field(node, "object"), field(node, "name")];
        if (node.type !== "singleton_method" || !object || !name) return;
        const written = file.text.slice(object.start, name.start);
        const reference = file.facts.references.find(({ start }) => start === object.start);
        // `self` is the class only directly in its body: not in a method, a block or `class << self`.
        const around = parents.filter(({ type }) => /class$|module$|method$|block$|lambda/.test(type)).pop();
        const isOwnName =
          reference !== undefined &&
          (around?.type === "class" || around?.type === "module") &&
          project.index.resolve(file, reference).constant === project.index.scope(file, reference.scope).constant;
        if (!isOwnName && written !== "self::") return;
        changes.push({
          title: `Write def ${written}${file.text.slice(name.start, name.end)} with self`,
          edits: [{ path: file.path, start: object.start, end: name.start, text: "self." }],
        });
      });
    }
    return { changes };
  },
};

export default defSelf;
