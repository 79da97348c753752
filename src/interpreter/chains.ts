import type { Chain, Expr } from "../plan/plan.js";
import { isAbsorbable } from "../runtime/halt.js";
import { longChain, MOST_PARTS_RETRIED } from "../runtime/many-parts.js";
import type { Frame } from "../runtime/run.js";

/** `Extra` is what the lazy closures pass along besides the frame. */
type Term<Extra> = (frame: Frame, extra: Extra) => unknown;

/** A halt is an object, so neither operator takes it for a missing value, and it ends the chain. */
export function chainOf<Extra = void>(
  chain: Chain,
  termOf: (term: Expr) => Term<Extra>,
  recover?: Term<Extra>,
): Term<Extra> {
  const first = termOf(chain.first);
  const fallbacks = chain.fallbacks.map(({ operator, value }) => ({ onFalsy: operator === "||", term: termOf(value) }));
  if (fallbacks.length > MOST_PARTS_RETRIED) {
    const terms = [first, ...fallbacks.map(({ term }) => term)];
    const operators = fallbacks.map(({ onFalsy }) => onFalsy);
    return (frame, extra) => {
      const outcome = longChain(terms, operators, frame, extra);
      return recover && isAbsorbable(outcome) ? recover(frame, extra) : outcome;
    };
  }
  return (frame, extra) => {
    let outcome = first(frame, extra);
    for (const { onFalsy, term } of fallbacks) {
      if (outcome) break;
      if (onFalsy || outcome === null || outcome === undefined) outcome = term(frame, extra);
    }
    return recover && isAbsorbable(outcome) ? recover(frame, extra) : outcome;
  };
}
