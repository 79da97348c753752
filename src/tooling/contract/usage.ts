/** What a bridge may use when it runs, read from its plan. */
import { reach } from "../../check/facts/graph.js";
import { memberAt, WiredObject } from "../../plan/analysis/wired-object.js";
import type { CallSlot, Expr, ObjectExpr, Plan } from "../../plan/plan.js";
import { expressionsOf, partsOf } from "../../plan/traverse.js";
import { candidatesIn, COMPUTED, valuesOf } from "./candidates.js";

export interface Usage {
  calls: CallSlot[];
  /** Dotted paths. `*` stands for the whole context. */
  contextKeys: string[];
  /** The codes of the failures that the text spells out. */
  raises: string[];
}

export function usageOf(plan: Plan): Usage {
  const calls = new Set<CallSlot>();
  const contextKeys = new Set<string>();
  const raises = new Set<string>(plan.mayPanic ? ["BRIDGE_PANIC"] : []);
  for (const expr of reach([plan.result], needsOf)) {
    const key = contextKeyOf(expr);
    if (key !== undefined) contextKeys.add(key);
    if (expr.kind === "read" && expr.slot.kind === "call") calls.add(expr.slot);
    if (expr.kind === "fail") raises.add(expr.code);
    if (expr.kind === "raise") for (const code of codesThrownWith(expr.data as ObjectExpr)) raises.add(code);
  }
  return { calls: [...calls], contextKeys: [...contextKeys].sort(), raises: [...raises] };
}

/** A `throw(…)` has the usual code if it is given none, which a computed one may turn out to be. */
function codesThrownWith(data: ObjectExpr): string[] {
  const values = valuesOf(candidatesIn(new WiredObject(data), ["code"]));
  const codes = values.flatMap(({ expr, keys }) => {
    if (expr.kind !== "literal") return [COMPUTED, "BRIDGE_THROW"];
    const code = memberAt(expr.value, keys);
    return (typeof code === "string" && code !== "") || typeof code === "number" ? String(code) : "BRIDGE_THROW";
  });
  return codes.length === 0 ? ["BRIDGE_THROW"] : codes;
}

/** The key, if the expression reads the context and nothing else. */
function contextKeyOf(expr: Expr): string | undefined {
  if (expr.kind === "context") return "*";
  return expr.kind === "path" && expr.base.kind === "context" ? expr.path.keys.join(".") || "*" : undefined;
}

function needsOf(expr: Expr): Expr[] {
  if (expr.kind === "read") return expressionsOf(expr.slot);
  return contextKeyOf(expr) === undefined ? partsOf(expr) : [];
}
