/** Whether a file is, by Ruby's custom, loaded only when the tests run. `app/models/test/run.rb` is not. */
export function isTestPath(path: string): boolean {
  const folder = /(?:^|\/)(?:test|spec|features(?!\/(?:.*\/)?app\/))\//.exec(path);
  if (!folder) return false;
  const above = `/${path.slice(0, folder.index)}/`;
  if (/\/app\/./.test(above) || (above.endsWith("/app/") && folder[0].includes("features"))) return false;
  return !/\/(lib|config)\//.test(above) || /(_test|_spec|(test|spec)_helper)\.rb$/.test(path);
}

/** Whether a file is a migration of the schema or of data. */
export function isMigration(path: string): boolean {
  return /(^|\/)db\/(\w*migrate\/|data\/\d+_\w+\.rb$|.*\/\d{14}_\w+\.rb$)/.test(path);
}

export function isYamlLocale(path: string): boolean {
  return /(^|\/)locales\/.*\.ya?ml$/.test(path);
}
