/** Whether a file is, by Ruby's custom, loaded only when the tests run. */
export function isTestPath(path: string): boolean {
  return /(^|\/)(test|spec|features)\//.test(path);
}
