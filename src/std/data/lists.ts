import { isProtectedKey, isRecord } from "../../support/keys.js";
import { builtin, type Input } from "../builtin.js";
import { BOOLEAN, TEXT } from "../http/rules.js";
import { dataTool, INTEGER, kindOf, LIST } from "./data-tool.js";

type Given<Settings = object> = { in: unknown[] } & { [Key in keyof Settings]?: Settings[Key] | null };

/** Whether an element has the value of every input key but `in`. */
function matcherOf(input: Input): (element: unknown) => boolean {
  const wanted = Object.entries(input).filter(([key]) => key !== "in");
  return (element) =>
    typeof element === "object" &&
    element !== null &&
    wanted.every(([key, value]) => (element as Input)[key] === value);
}

function listIn(input: Input): unknown[] | undefined {
  return Array.isArray(input.in) ? input.in : undefined;
}

function first(input: Input): unknown {
  const list = listIn(input);
  if (input.strict === true || input.strict === "true") {
    if (!list?.length) throw new Error("pickFirst: expected a non-empty array");
    if (list.length > 1) throw new Error(`pickFirst: expected exactly one element but got ${list.length}`);
  }
  return list?.[0];
}

function join({ in: list, separator }: Given<{ separator: string }>): string {
  if (list.flat(Infinity).some(isRecord))
    throw new Error('arr.join: expected "in" to hold strings or numbers, but it holds an object');
  return list.join(separator ?? ",");
}

function memberOf(holder: unknown, key: string): unknown {
  return typeof holder === "object" && holder !== null && !isProtectedKey(key) ? (holder as Input)[key] : undefined;
}

/** Values of two kinds have no order, and `<` would quietly find them all equal. */
function checkComparable(keys: unknown[]): void {
  const kinds = new Set(keys.map((key) => (Number.isNaN(key) ? "NaN" : kindOf(typeof key === "bigint" ? 0 : key))));
  const [kind = "a number", other] = kinds;
  if (other) throw new Error(`arr.sort: cannot compare ${kind} with ${other}`);
  if (!["a number", "a string", "a boolean", "a date"].includes(kind))
    throw new Error(`arr.sort: cannot sort by ${kind}; "by" names the member to compare`);
}

/** Elements that compare as equal keep their order, and those with nothing to compare come last. */
function sort({ in: list, by, descending }: Given<{ by: string; descending: boolean }>): unknown[] {
  const path = by ? by.split(".") : [];
  const rows = list.map((element) => ({ element, key: path.reduce(memberOf, element) }));
  const keyed = rows.filter((row): row is { element: unknown; key: number | string } => row.key != null);
  checkComparable(keyed.map(({ key }) => key));
  const direction = descending ? -1 : 1;
  keyed.sort((a, b) => (a.key < b.key ? -direction : a.key > b.key ? direction : 0));
  return [...keyed, ...rows.filter(({ key }) => key == null)].map(({ element }) => element);
}

export const arr = {
  filter: builtin((input) => listIn(input)?.filter(matcherOf(input))),
  find: builtin((input) => listIn(input)?.find(matcherOf(input))),
  first: builtin(first),
  toArray: builtin((input) => listIn(input) ?? [input.in]),
  last: dataTool({ name: "arr.last", rules: { in: LIST } }, (input: Given) => input.in.at(-1)),
  slice: dataTool(
    { name: "arr.slice", rules: { in: LIST, start: INTEGER, end: INTEGER } },
    ({ in: list, start, end }: Given<{ start: number; end: number }>) => list.slice(start ?? 0, end ?? list.length),
  ),
  flatten: dataTool({ name: "arr.flatten", rules: { in: LIST } }, (input: Given) => input.in.flat()),
  join: dataTool({ name: "arr.join", rules: { in: LIST, separator: TEXT } }, join),
  sort: dataTool({ name: "arr.sort", rules: { in: LIST, by: TEXT, descending: BOOLEAN } }, sort),
};
