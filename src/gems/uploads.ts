import { findInAncestors, matchesInBody } from "../project/bodies.js";
import { heirsOf } from "../project/heirs.js";
import { constantAt } from "../project/sites.js";
import { macrosNamed } from "../query/macros.js";
import { RailsClasses } from "../rails/classes.js";
import { reviewQueued } from "../rails/jobs/queued-jobs.js";
import { hasUsualModelName } from "../rails/records/naming.js";
import { mentions, withGemInUse } from "../rules/conditions.js";
import type { BuiltInRule } from "../rules/rule.js";
import { groupBy } from "../support/collections.js";

const READS_NAME = /(?<![\w.])model\.class(\.base_class)?(?:\.(?:to_s|name)\b(?!\.(?:safe_)?constantize)|(?=\}))/;

/** Keeps the paths of stored files, which CarrierWave's generator builds from the name of the model's class. */
export const carrierwave: BuiltInRule = {
  name: "carrierwave",
  why: "uploaded files are stored in folders that have the model's old name",
  mirrors: "carrierwave: lib/generators/templates/uploader.rb.erb, store_dir",
  covers: "carrierwave",
  appliesTo: withGemInUse(/\bCarrierWave\b/, "carrierwave"),

  follow(names, _query, out): void {
    const { project } = names;
    const mounts = macrosNamed(project, "mount_uploader", "mount_uploaders", "mount_base64_uploader");
    const mounted = mounts.flatMap(({ file, call, holder }) => {
      const uploader = constantAt(project, file, call.args[1]);
      const models = [...new Set([holder, ...heirsOf(project).of(holder)])].filter(({ kind }) => kind === "class");
      return (uploader ? project.index.ancestors(uploader) : []).map((code) => ({ code, models }));
    });
    for (const [code, group] of groupBy(mounted, (each) => each.code)) {
      const classes = RailsClasses.of(project);
      const models = group.flatMap((each) => each.models).filter((each) => !classes.isAbstract(each));
      const change = models.flatMap((each) => names.of(each)?.change ?? [])[0];
      // Otherwise the two names differ today, and the analysis of names lists the place.
      if (!change || !models.every((each) => hasUsualModelName(project, each))) continue;
      for (const { file, start, match } of matchesInBody(project, code, READS_NAME)) {
        const owner = match[1] ? "model.class.base_class" : "model";
        out.edit(change, file.path, { start, end: start + match[0].length }, `${owner}.model_name.name`);
      }
    }
  },
};

/** Shrine stores the location of each file in its row, so only its background jobs hold the names of classes. */
export const shrine: BuiltInRule = {
  name: "shrine",
  mirrors: "shrine: lib/shrine/plugins/backgrounding.rb, promote_background",
  covers: "shrine",
  appliesTo: withGemInUse(/\bShrine\b/, "shrine"),

  follow(names, _query, out): void {
    const { project } = names;
    if (!mentions(project, /\bplugin[ (]+:backgrounding\b/)) return;
    const attaches = /\binclude[ (]+[\w:]+(::Attachment|\.attachment\b|Uploader\[)/;
    reviewQueued(
      names,
      out,
      (each) =>
        RailsClasses.of(project).inherits(each, "Shrine") || findInAncestors(project, each, attaches) !== undefined,
    );
  },
};
