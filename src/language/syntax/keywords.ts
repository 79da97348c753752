import type { BuiltInSource } from "../ast.js";
import { OPERATORS } from "../operators.js";

const words = (list: string): ReadonlySet<string> => new Set(list.split(" "));

const SOFT = words("version bridge tool define const with as from alias input output context");
const HARD_IN_ANY_CASE = words("force catch memoize");
const WORD_OPERATORS = Object.keys(OPERATORS).filter((spelling) => /\w/.test(spelling));
const HARD_IN_LOWER_CASE = words(`${WORD_OPERATORS.join(" ")} not throw panic continue break true false null`);
const BUILT_IN_SOURCES = words("input output context const");

/** Whether `word` spells `keyword`. Most keywords match in any letter case. */
export function spells(word: string, keyword: string): boolean {
  if (word === keyword) return true;
  return word.length === keyword.length && !HARD_IN_LOWER_CASE.has(keyword) && word.toLowerCase() === keyword;
}

/** A hard keyword is never a name. */
export function isHardKeyword(word: string): boolean {
  return HARD_IN_LOWER_CASE.has(word) || HARD_IN_ANY_CASE.has(word.toLowerCase());
}

/** A soft keyword may not name a top-level block, nor follow the `as` of a tool handle. */
export function isSoftKeyword(word: string): boolean {
  return SOFT.has(word.toLowerCase());
}

export function builtInSource(word: string): BuiltInSource | undefined {
  const lower = word.toLowerCase();
  return BUILT_IN_SOURCES.has(lower) ? (lower as BuiltInSource) : undefined;
}

/** The name of a handle whose `with` line has no `as`. */
export function defaultHandle(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}
