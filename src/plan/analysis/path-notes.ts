/** What the log needs to know about the paths of a plan, to explain one that finds nothing. No result depends on it. */
import type { Expr, Path } from "../plan.js";
import { factsOf } from "../traverse.js";

/** Fills in `from` and `hasFallback` of the paths that `expr` is or holds directly. */
export function notePaths(expr: Expr): void {
  if (expr.kind === "parent") expr.path.from = { kind: "other", name: "parent" };
  if (expr.kind === "path") {
    const from = originOf(expr.base);
    if (from) expr.path.from = from;
  }
  for (const part of factsOf(expr).tested?.(expr) ?? []) markFallback(part);
}

function originOf(base: Expr): Path["from"] {
  if (base.kind === "context" || base.kind === "input") return { kind: base.kind, name: base.kind };
  if (base.kind === "item") return { kind: "other", name: "element" };
  if (base.kind !== "read") return undefined;
  const { kind, name, value } = base.slot;
  return { kind: kind === "call" ? "call" : value.kind === "argument" ? "input" : "other", name };
}

function markFallback(expr: Expr): void {
  if (expr.kind === "branch" || expr.kind === "outer" || expr.kind === "within") markFallback(expr.value);
  if (expr.kind === "path" || expr.kind === "parent") expr.path.hasFallback = true;
}
