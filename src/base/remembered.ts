interface Store<Key, Result> {
  get(key: Key): Result | undefined;
  set(key: Key, result: Result): unknown;
}

/** Works out each answer once. Whatever is traced twice counts twice against a program's limit. */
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
