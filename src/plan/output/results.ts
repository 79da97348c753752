/**
 * Some forms have no value of their own, and hand on that of a part: `c ? a : b` gives `a` or `b`. Such a part is a
 * *result*. What is selected of the form is selected of its results, while its other parts, such as `c`, are
 * evaluated whole. Selection, laziness and cost all take that rule from here.
 */
import type { Expr } from "../plan.js";
import { factsOf, type ReplaceResult, type ResultRole } from "../traverse.js";

/** `expr` with each of its results replaced. */
export function mapResults(expr: Expr, replace: ReplaceResult): Expr {
  return factsOf(expr).mapResults?.(expr, replace) ?? expr;
}

export function resultsOf(expr: Expr, role?: ResultRole): Expr[] {
  const results: Expr[] = [];
  mapResults(expr, (result, found) => {
    if (role === undefined || role === found) results.push(result);
    return result;
  });
  return results;
}

/** The results that may be its whole value. That leaves out the items of a list. */
export function wholeResultsOf(expr: Expr): Expr[] {
  return expr.kind === "list" ? [] : resultsOf(expr);
}

/** Whether its value may be an object or a list that wires build, of which a part can be selected. */
export function mayBeBuilt(expr: Expr): boolean {
  return (
    expr.kind === "object" || expr.kind === "mapping" || expr.kind === "define" || resultsOf(expr).some(mayBeBuilt)
  );
}

/** Whether it may give a view, and so has to be told what is demanded of it. */
export function mayBeOpen(expr: Expr): boolean {
  if (expr.kind === "covered") return expr.selection === undefined;
  return expr.kind === "open" || resultsOf(expr).some(mayBeOpen);
}
