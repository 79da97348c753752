import { entryOf } from "../../support/collections.js";
import type { Entry, Expr } from "../plan.js";
import { resultsOf } from "./results.js";

/** The keys that a query's text names of an object, whatever the data turns out to be. `__typename` is never one. */
export interface Named {
  namedKeys(): readonly NamedKey[];
}

export interface NamedKey {
  key: string;
  /** What is named of its value. Absent if the value is read whole. */
  inner: Named | undefined;
}

/** An expression, which is written at `path` below the object that `named` is about. */
interface Written {
  expr: Expr;
  path: Entry["path"];
  named: Named;
  /** Whether that object is itself a selected field's value, and not the whole result or a spread. */
  isSelected: boolean;
}

/**
 * Whether a selection reads any wire of a bridge's result. `{ id }` reads `o.id <- save.id`, while `{ __typename }`,
 * `{ unwired }` and `{ a { __typename } }` with only `o.a.id <- save.id` read none.
 */
export function readsWire(result: Expr, selection: Named): boolean {
  const work: Written[] = [{ expr: result, path: [], named: selection, isSelected: false }];
  // Defines may use each other, in a circle or many times over.
  const seen = new Map<Expr, Set<Named>>();
  for (const written of work) {
    const { expr, path, named, isSelected } = written;
    const [key, ...rest] = path;
    if (key !== undefined) {
      for (const { inner } of named.namedKeys().filter((candidate) => candidate.key === key)) {
        if (!inner) return true;
        work.push({ expr, path: rest, named: inner, isSelected: true });
      }
      continue;
    }
    const askedBy = entryOf(seen, expr, () => new Set());
    if (askedBy.has(named)) continue;
    askedBy.add(named);
    const parts = wiresIn(written);
    if (!parts && (isSelected || named.namedKeys().length > 0)) return true;
    for (const part of parts ?? []) work.push(part);
  }
  return false;
}

/** The wires that make up a value, or `undefined` if it is one wire's data, which may have any key. */
function wiresIn({ expr, named, isSelected }: Written): Written[] | undefined {
  const here = (part: Expr): Written => ({ expr: part, path: [], named, isSelected });
  if (expr.kind === "object")
    return expr.entries.map(({ value, path }) => ({ expr: value, path, named, isSelected: false }));
  if (expr.kind === "mapping") return [here(expr.element)];
  if (expr.kind === "define") return [here(expr.output.slot.value)];
  // A fallback is reached only if the first term has been read.
  const results = expr.kind === "chain" ? [expr.first] : resultsOf(expr);
  return results.length > 0 ? results.map(here) : undefined;
}
