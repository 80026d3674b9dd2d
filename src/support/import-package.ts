/** Loads a package on demand. The CLI's bundle leaves this file out: code run from V8's cache cannot use `import()`. */
export function importPackage<T>(name: string): Promise<T> {
  return import(name) as Promise<T>;
}
