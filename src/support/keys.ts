/** Keys through which data could reach or change a prototype. No path reads or writes them. */
export function isProtectedKey(key: string | number): boolean {
  return key === "__proto__" || key === "constructor" || key === "prototype";
}

/** An "object" of the language: not null and not a list. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A list or an object that is no instance of a class. */
export function isPlainData(value: object): value is unknown[] | Record<string, unknown> {
  const prototype: unknown = Object.getPrototypeOf(value);
  return Array.isArray(value) || prototype === Object.prototype || prototype === null;
}

/** The same text as the JavaScript engine keeps it for property names. A slice of a file is slower to use as one. */
export function internalized(key: string): string {
  return Object.keys({ [key]: true })[0]!;
}

/** `record[key] = value`, which for the key "__proto__" would change the prototype instead. */
export function setOwn<Value>(record: Record<string, Value>, key: string, value: Value): void {
  if (key !== "__proto__") record[key] = value;
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
}

/** `Object.keys(record).sort()`. V8's sort allocates a kilobyte even for two keys, so a few are sorted by insertion. */
export function sortedKeys(record: object): string[] {
  const keys = Object.keys(record);
  if (keys.length > 8) return keys.sort();
  for (let next = 1; next < keys.length; next++) {
    const key = keys[next]!;
    let at = next;
    for (; at > 0 && keys[at - 1]! > key; at--) keys[at] = keys[at - 1]!;
    keys[at] = key;
  }
  return keys;
}
