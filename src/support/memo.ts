/** Works a value out once for each key. The memory goes when the key does. */
export function memoized<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => cached(known, key, compute);
}

/** The value that `store` holds for `key`, which is worked out the first time. */
export function cached<K, V>(
  store: Pick<Map<K, V>, "has" | "get"> & { set(key: K, value: V): unknown },
  key: K,
  compute: (key: K) => V,
): V {
  const known = store.get(key);
  if (known !== undefined || store.has(key)) return known as V;
  const value = compute(key);
  store.set(key, value);
  return value;
}
