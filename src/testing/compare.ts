import { AssertionError } from "node:assert";
import { isDeepStrictEqual } from "node:util";
import { isRecord } from "../support/keys.js";

/** By the length of its prototype chain, since a runner may give each test file a realm of its own. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (!isRecord(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A member of data. What all objects inherit is not one. */
export function memberOf(value: unknown, key: string | number): unknown {
  if (typeof value !== "object" || value === null) return undefined;
  return key in Object.prototype && !Object.hasOwn(value, key) ? undefined : Reflect.get(value, key);
}

export function mapValues(object: object, map: (value: unknown, key: string) => unknown): Record<string, unknown> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));
}

export function matches(text: string, pattern: RegExp): boolean {
  // Not `test`: with the flag `g` it would go on from where the last engine left it.
  return text.search(pattern) >= 0;
}

export function fail(message: string): never {
  throw new AssertionError({ message, stackStartFn: fail });
}

/** Fails with a diff unless `actual` is as `expected`, whose objects name only the keys to compare. */
export function assertContains(actual: unknown, expected: unknown, headline: string): void {
  const compared = { actual: trimTo(expected, actual), expected: trimTo(expected, expected) };
  if (isDeepStrictEqual(compared.actual, compared.expected)) return;
  // Vitest draws a diff from `actual` and `expected`; node:test shows only the one in the message.
  const diff = new AssertionError({ ...compared, operator: "deepStrictEqual" }).message.replace(/^.*\n+/, "");
  throw Object.assign(new AssertionError({ message: `${headline}\n${diff}` }), compared);
}

/** `value` with only the keys that `shape` has, in ordinary objects and lists. */
function trimTo(shape: unknown, value: unknown): unknown {
  if (Array.isArray(shape) && Array.isArray(value)) return Array.from(value, (item, at) => trimTo(shape[at], item));
  if (!isPlainObject(shape) || !isRecord(value)) return value;
  return mapValues(shape, (member, key) => trimTo(member, memberOf(value, key)));
}
