import type { Expr, Slot } from "./plan.js";

/** The expressions directly inside `expr`. A slot that it reads is not inside it. */
export function partsOf(expr: Expr): Expr[] {
  switch (expr.kind) {
    case "path":
      return [expr.base];
    case "outer":
    case "truth":
    case "branch":
    case "covered":
      return [expr.value];
    case "open":
      return [expr.form];
    case "within":
      return [expr.frame, expr.value];
    case "define":
      return [expr.frame, expr.output];
    case "operation":
      return [expr.left, expr.right];
    case "ternary":
      return [expr.condition, expr.whenTrue, expr.whenFalse];
    case "fail":
      return expr.after ? [expr.after] : [];
    case "template":
      return expr.placeholders;
    case "chain":
      return [expr.first, ...expr.fallbacks.map(({ value }) => value), ...(expr.catch ? [expr.catch] : [])];
    case "alternatives":
      return expr.values;
    case "mapping":
      return [expr.rows, expr.element];
    case "object":
      return expr.entries.map(({ value }) => value);
    case "forced":
      return [...expr.forces.map(({ value }) => value), expr.value];
    case "literal":
    case "input":
    case "context":
    case "item":
    case "argument":
    case "parent":
    case "read":
    case "signal":
      return [];
  }
}

/** The expressions that filling a slot, or using the frame in it, may evaluate. */
export function expressionsOf(slot: Slot): Expr[] {
  if (slot.kind === "frame") return slot.arguments ?? [];
  return slot.kind === "call" && slot.onError ? [slot.value, slot.onError] : [slot.value];
}

/** Calls `visit` on `expr` and all inside it, and gives how deeply that nests. */
export function visitAll(expr: Expr, visit: (expr: Expr) => void): number {
  visit(expr);
  return partsOf(expr).reduce((height, part) => Math.max(height, visitAll(part, visit)), 0) + 1;
}

const NEVER_HALT = new Set<Expr["kind"]>(["literal", "input", "context", "item"]);

/** Whether it can give anything but a value: a failure, a signal or a wait. */
export function mayHalt(expr: Expr): boolean {
  return expr.kind === "branch" ? mayHalt(expr.value) : !NEVER_HALT.has(expr.kind);
}
