/** What a bridge may use when it runs, read from its plan. */
import { reach } from "../../check/facts/graph.js";
import type { CallSlot, Expr, Plan } from "../../plan/plan.js";
import { expressionsOf, partsOf } from "../../plan/traverse.js";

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
  }
  return { calls: [...calls], contextKeys: [...contextKeys].sort(), raises: [...raises] };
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
