import { isRecord } from "../../support/keys.js";
import { builtin, type Builtin, type Input } from "../builtin.js";

/** A tool that translates `in` by `table`, and each item if it is a list. What is not found becomes `default`. */
function translating(name: string, find: (table: Input, wanted: unknown) => unknown): Builtin<unknown> {
  return builtin(({ in: given, table, default: fallback }) => {
    if (!isRecord(table)) throw new Error(`table.${name}: expected "table" to be an object`);
    const translate = (value: unknown): unknown => {
      if (value == null) return value;
      const found = find(table, value);
      return found === undefined ? fallback : found;
    };
    return Array.isArray(given) ? given.map(translate) : translate(given);
  });
}

export const table = {
  lookup: translating("lookup", (entries, key) =>
    typeof key !== "object" && Object.hasOwn(entries, key as string) ? entries[key as string] : undefined,
  ),
  reverseLookup: translating("reverseLookup", (entries, value) =>
    Object.keys(entries).find((key) => entries[key] === value),
  ),
};
