import { isHeaders } from "./headers.js";

/** What a trace or a record shows in place of an object that JSON would write as `{}`. It throws if `toJSON` does. */
export function asData(object: object): unknown {
  if (isHeaders(object) || object instanceof URLSearchParams || object instanceof Map)
    return Object.fromEntries(object);
  if (object instanceof Set) return [...object];
  if (object instanceof Error) return { name: object.name, message: object.message };
  if (ArrayBuffer.isView(object)) return `[${object.byteLength} bytes]`;
  const { toJSON } = object as { toJSON?: unknown };
  return typeof toJSON === "function" ? toJSON.call(object) : object;
}
