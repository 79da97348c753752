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

/**
 * An array that may be kept during a wait. V8 watches each literal and each `new Array`, and if under load most of its
 * objects outlive a collection, it makes all later ones in the old generation. Each then keeps what it holds, such as a
 * whole reply, until the next full collection, which took a tenth of a gateway's time. V8 doesn't watch a call like
 * this one, or the instances of a class.
 */
export function youngArray<Item>(length: number): Item[] {
  return Array<Item>(length);
}

/** `entryOf` for keys that clients choose: past `limit` entries, the oldest is dropped. */
export function boundedEntryOf<Key, Value>(map: Map<Key, Value>, key: Key, limit: number, create: () => Value): Value {
  const value = entryOf(map, key, create);
  if (map.size > limit) map.delete(map.keys().next().value as Key);
  return value;
}
