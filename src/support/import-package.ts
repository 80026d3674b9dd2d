/** Loads a package on demand. The build does not follow the name, so the package stays out of the bundle. */
export function importPackage<T>(name: string): Promise<T> {
  return import(name) as Promise<T>;
}
