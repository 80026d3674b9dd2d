import * as renest from "../../src/index.js";

const TRANSFORMS = Object.fromEntries(
  Object.values(renest)
    .filter((each) => each.run)
    .map((each) => [each.name, each]),
);

export async function planIn(root, { settings }) {
  const project = await renest.openProject(root, { assume: settings.assume, cache: false });
  return renest.plan(project, TRANSFORMS[settings.transform], settings.options);
}

/** The notes of a plan, in the form of fixture.json. */
export function notesOf({ skipped, review, refused }) {
  const brief = (list) => list.map(({ code, path, line }) => `${code} ${path}:${line}`);
  return { skipped: brief(skipped), review: brief(review), refused };
}
