import type { Expr } from "../plan.js";
import { mayBeBuilt, resultsOf } from "./results.js";
import { isFixed, treeOf } from "./tree.js";

/**
 * Finds out whether a value has wires that may be evaluated and yet not show in it. In `.a <- x` followed by
 * `... <- y`, a key `a` of `y` hides `x`. Without such wires, building the value whole and reading it a field at a
 * time come to the same.
 */
export class HidingSearch {
  private readonly cleared = new Set<Expr>();

  isIn(value: Expr): boolean {
    // A set that grows while it is walked, since defines may use each other in chains of any length.
    const reached = new Set([value]);
    for (const expr of reached) {
      if (this.cleared.has(expr)) continue;
      if (mayHide(expr)) return true;
      for (const inner of builtInside(expr)) reached.add(inner);
    }
    for (const expr of reached) this.cleared.add(expr);
    return false;
  }
}

function mayHide(expr: Expr): boolean {
  // `requestedFields` doesn't narrow the value after `catch`, so some of its wires may not be selected.
  if (expr.kind !== "object") return resultsOf(expr, "recovery").some(mayBeBuilt);
  const root = treeOf(expr);
  return !root.soleWire && !isFixed(root);
}

function builtInside(expr: Expr): Expr[] {
  if (expr.kind === "object") return expr.entries.map(({ value }) => value);
  if (expr.kind === "mapping") return [expr.element];
  return expr.kind === "define" ? [expr.output.slot.value] : resultsOf(expr);
}
