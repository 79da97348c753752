interface Keyed<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** The entry of a `Map` or `WeakMap`, made by `create` on first use. */
export function entryOf<Key, Value>(map: Keyed<Key, Value>, key: Key, create: () => NoInfer<Value>): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}

/** `entryOf` for keys that clients choose: past `limit` entries, the oldest is dropped. */
export function boundedEntryOf<Key, Value>(map: Map<Key, Value>, key: Key, limit: number, create: () => Value): Value {
  const value = entryOf(map, key, create);
  if (map.size > limit) map.delete(map.keys().next().value as Key);
  return value;
}
