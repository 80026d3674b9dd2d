import type { Project } from "../../project/project.js";
import { isMigration } from "../../ruby/file-roles.js";

/** Hands out the names and versions of new migrations. They run in the order in which they were asked for. */
export class MigrationPaths {
  private readonly takenNames = new Set<string>();
  private latest = Number(new Date().toISOString().replace(/\D/g, "").slice(0, 14));

  constructor(project: Project) {
    for (const { path } of project.files) {
      const [, number, name] = /\/(\d+)_(\w+)[^/]*$/.exec(isMigration(path) ? path : "") ?? [];
      if (name) this.takenNames.add(name);
      if (number) this.latest = Math.max(this.latest, Number(number));
    }
  }

  freeName(wanted: string): string {
    const stem = wanted.replace(/[^a-z0-9]+/g, "_");
    let name = stem;
    for (let count = 2; this.takenNames.has(name); count++) name = `${stem}${count}`;
    this.takenNames.add(name);
    return name;
  }

  next(folder: string, name: string): string {
    return `${folder}/${this.nextVersion()}_${name}.rb`;
  }

  /** Rails 7.2 wants each version to be a valid time. */
  private nextVersion(): number {
    const [, ...parts] = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/.exec(String(this.latest)) ?? [];
    const [year = 0, month = 1, day, hour, minute, second = 0] = parts.map(Number);
    const next =
      parts.length > 0 ? new Date(Date.UTC(year, month - 1, day, hour, minute, second + 1)).toISOString() : "";
    return (this.latest = Math.max(this.latest + 1, Number(next.replace(/\D/g, "").slice(0, 14))));
  }
}
