import { isRecord } from "../../support/keys.js";
import type { Input } from "../builtin.js";
import { OBJECT } from "../http/rules.js";
import { dataTool, LIST } from "./data-tool.js";

function pairOf(entry: unknown, index: number): [string | number, unknown] {
  if (isRecord(entry) && (typeof entry.key === "string" || typeof entry.key === "number"))
    return [entry.key, entry.value];
  throw new Error(`obj.fromEntries: expected element ${index} to be an object whose "key" is a string or a number`);
}

export const obj = {
  entries: dataTool({ name: "obj.entries", rules: { in: OBJECT } }, (input: { in: Input }) =>
    Object.entries(input.in).map(([key, value]) => ({ key, value })),
  ),
  // `Object.fromEntries` defines its keys, so `__proto__` becomes an ordinary member and sets no prototype.
  fromEntries: dataTool({ name: "obj.fromEntries", rules: { in: LIST } }, (input: { in: unknown[] }) =>
    Object.fromEntries(input.in.map(pairOf)),
  ),
};
