interface Store<Key, Result> {
  get(key: Key): Result | undefined;
  set(key: Key, result: Result): unknown;
}

/**
 * Memoises a function. In a trace that also saves nodes, which count against a program's limit each
 * time that they are made.
 */
export function remembered<Key = number, Result = unknown>(
  compute: (key: Key) => Result,
  store: Store<Key, Result> = new Map(),
): (key: Key) => Result {
  return (key) => {
    const result = store.get(key) ?? compute(key);
    store.set(key, result);
    return result;
  };
}
