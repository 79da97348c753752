/**
 * Some forms have no value of their own, and hand on that of a part: `c ? a : b` gives `a` or `b`. Such a part is a
 * *result*. What is selected of the form is selected of its results, while its other parts, such as `c`, are
 * evaluated whole. Selection, laziness and cost all take that rule from here.
 */
import type { Expr } from "../plan.js";

/**
 * What becomes of a failure in a result. `covered`: a `catch`, or the next wire to the same path, stands in for it.
 * `recovery` is the value after `catch` itself.
 */
export type ResultRole = "plain" | "covered" | "recovery";

/** `expr` with each of its results replaced. */
export function mapResults(expr: Expr, replace: (result: Expr, role: ResultRole) => Expr): Expr {
  switch (expr.kind) {
    case "chain": {
      const role = expr.catch ? "covered" : "plain";
      return {
        ...expr,
        first: replace(expr.first, role),
        fallbacks: expr.fallbacks.map((fallback) => ({ ...fallback, value: replace(fallback.value, role) })),
        catch: expr.catch && replace(expr.catch, "recovery"),
      };
    }
    case "alternatives":
      return { ...expr, values: expr.values.map((value) => replace(value, "covered")) };
    case "ternary":
      return { ...expr, whenTrue: replace(expr.whenTrue, "plain"), whenFalse: replace(expr.whenFalse, "plain") };
    case "forced":
    case "branch":
    case "covered":
      return { ...expr, value: replace(expr.value, "plain") };
    case "literal":
    case "input":
    case "context":
    case "item":
    case "argument":
    case "parent":
    case "path":
    case "read":
    case "outer":
    case "within":
    case "operation":
    case "truth":
    case "signal":
    case "fail":
    case "template":
    case "object":
    case "mapping":
    case "define":
    case "open":
      return expr;
  }
}

export function resultsOf(expr: Expr, role?: ResultRole): Expr[] {
  const results: Expr[] = [];
  mapResults(expr, (result, found) => {
    if (found === (role ?? found)) results.push(result);
    return result;
  });
  return results;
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
