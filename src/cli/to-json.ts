import { messageOf } from "../runtime/errors.js";
import { CommandFailure } from "./status.js";

/** JSON for whatever a tool may return. What `JSON.stringify` would refuse, or print as `{}`, is kept in the nearest form. */
export function toJson(data: unknown): string {
  try {
    // It gives `undefined` for a value that JSON cannot hold at all.
    return JSON.stringify(data, nearestJson, 2) || "null";
  } catch (error) {
    throw new CommandFailure(`The data cannot be printed as JSON. ${messageOf(error)}`);
  }
}

function nearestJson(_key: string, value: unknown): unknown {
  // As a string, since most readers of JSON would round a number.
  if (typeof value === "bigint") return String(value);
  if (value instanceof Map || value instanceof Headers) return Object.fromEntries(value);
  if (value instanceof Set || value instanceof Uint8Array) return Array.from<unknown>(value);
  return value instanceof Error ? { name: value.name, message: value.message } : value;
}
