import type { Chain, Expr } from "../../plan/plan.js";
import { isAbsorbable } from "../../runtime/scheduler/halt.js";
import { longChain, MOST_PARTS_RETRIED } from "../../runtime/scheduler/many-parts.js";
import type { Evaluate } from "../../runtime/run.js";

/** A halt is an object, so neither operator takes it for a missing value, and it ends the chain. */
export function chainOf(chain: Chain, termOf: (term: Expr) => Evaluate): Evaluate {
  const recover = chain.catch && termOf(chain.catch);
  const first = termOf(chain.first);
  const fallbacks = chain.fallbacks.map(({ operator, value }) => ({ onFalsy: operator === "||", term: termOf(value) }));
  if (fallbacks.length > MOST_PARTS_RETRIED) {
    const terms = [first, ...fallbacks.map(({ term }) => term)];
    const operators = fallbacks.map(({ onFalsy }) => onFalsy);
    return (frame, demand) => {
      const outcome = longChain(terms, operators, frame, demand);
      return recover && isAbsorbable(outcome) ? recover(frame, demand) : outcome;
    };
  }
  return (frame, demand) => {
    let outcome = first(frame, demand);
    for (const { onFalsy, term } of fallbacks) {
      if (outcome) break;
      if (onFalsy || outcome === null || outcome === undefined) outcome = term(frame, demand);
    }
    return recover && isAbsorbable(outcome) ? recover(frame, demand) : outcome;
  };
}
