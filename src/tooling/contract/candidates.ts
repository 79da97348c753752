/** The values that a key of an object may have, as far as the text tells. */
import { reach } from "../../check/facts/graph.js";
import { handedOnBy, WiredObject } from "../../plan/analysis/wired-object.js";
import { NOTHING, type Expr } from "../../plan/plan.js";

/** One possible value: what is at `keys` within the value of `expr`. */
export interface Candidate {
  expr: Expr;
  keys: readonly string[];
}

/** Past this many steps a search gives up, as it must in wiring that has a cycle. */
const MOST_STEPS = 10_000;

/** What the contract lists for a value that only a run knows. */
export const COMPUTED = "(computed)";

/** The candidates, followed through fallbacks, branches, aliases and defines. */
export function valuesOf(candidates: Candidate[]): Candidate[] {
  const values: Candidate[] = [];
  let steps = 0;
  reach(candidates, (candidate) => {
    const next = steps++ < MOST_STEPS ? follow(candidate) : undefined;
    if (!next) values.push(candidate);
    return next ?? [];
  });
  return values;
}

/** What the candidate passes on, or `undefined` if it makes a value of its own. */
function follow({ expr, keys }: Candidate): Candidate[] | undefined {
  if (expr.kind === "fail" || expr.kind === "raise" || expr.kind === "signal") return [];
  if (expr.kind === "lookup") return entriesOf(expr.base, keys);
  if (expr.kind === "path") return [{ expr: expr.base, keys: [...expr.path.keys, ...keys] }];
  if (expr.kind === "object" && keys.length > 0) return candidatesIn(new WiredObject(expr), keys);
  if (expr.kind === "argument") return expr.sources.map((source) => ({ expr: source, keys }));
  const parts = expr.kind === "define" ? [expr.output] : handedOnBy(expr);
  return parts.length > 0 ? parts.map((part) => ({ expr: part, keys })) : undefined;
}

/** A computed step into a constant table, such as `const.hosts[input.region]`, may give any of its entries, or nothing. */
function entriesOf(table: Expr, keys: readonly string[]): Candidate[] | undefined {
  const value = table.kind === "literal" ? table.value : undefined;
  if (!value || typeof value !== "object") return undefined;
  return [...Object.keys(value).map((key) => ({ expr: table, keys: [key, ...keys] })), { expr: NOTHING, keys }];
}

export function candidatesIn(object: WiredObject, keys: readonly string[]): Candidate[] {
  return object.writersOf(keys).map(({ entry, rest }) => ({ expr: entry.value, keys: rest }));
}
