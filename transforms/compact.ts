import {
  compactable,
  runOf,
  unwrap,
  type Change,
  type Project,
  type Transform,
  type TransformOptions,
  type TransformResult,
  type WrapperRun,
} from "../src/toolkit.js";

/** Rewrites `module A; class B` as `class A::B`. */
export const compact: Transform<TransformOptions> = {
  name: "compact",
  description: "Rewrite `module A; class B` as `class A::B`",

  run(project: Project, { paths }: TransformOptions): TransformResult {
    const { runs, skipped } = compactable(project, project.filesIn(paths));
    return { changes: runs.map(changeFor), skipped };
  },
};

function changeFor(run: WrapperRun): Change {
  const { file, wrappers, inner, name } = run;
  const [outermost = inner, ...others] = wrappers;
  const change: Change = {
    title: `Compact ${name}`,
    place: { path: file.path, offset: outermost.start },
    ...unwrap(run),
  };
  // If that fails, the innermost wrapper stays, and takes the longer name itself.
  const innermost = others.pop();
  if (innermost) change.retry = (): Change[] => [changeFor(runOf(file, [outermost, ...others], innermost))];
  return change;
}
