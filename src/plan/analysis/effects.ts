/** Finds the calls that a mutation is run for, which no cache may answer in their place. */
import type { Call, Expr, Forced, ObjectExpr, Slot } from "../plan.js";
import { partsOf } from "../traverse.js";

/**
 * Marks the calls that the forces and the root wires name, also by way of aliases, defines, mappings and pipes.
 * A call that only supplies another's input is left alone, so that a token fetched by a cached POST stays cached.
 */
export function markEffects(forces: Forced["forces"], output: ObjectExpr, effect: Call["effect"]): void {
  const rootWires = output.entries.filter(({ path }) => path.length === 0);
  const work = [...forces, ...rootWires].map(({ value }) => value);
  const seen = new Set<Slot>();
  for (let expr = work.pop(); expr; expr = work.pop()) {
    if (expr.kind === "read") {
      if (seen.has(expr.slot)) continue;
      seen.add(expr.slot);
      if (expr.slot.kind === "call") expr.slot.call.effect = effect;
    }
    for (const source of ingredientsOf(expr)) work.push(source);
  }
}

/** What a value is made of. A call's input is no part of its result, except for what is piped in. */
export function ingredientsOf(expr: Expr): Expr[] {
  if (expr.kind === "argument") return expr.sources;
  if (expr.kind !== "read") return partsOf(expr);
  const { slot } = expr;
  if (slot.kind !== "call") return [slot.value];
  return slot.pipedValue ? [slot.pipedValue] : [];
}
