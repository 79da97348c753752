/**
 * An expression is evaluated again after each wait. With thousands of parts that each wait, that would take quadratic
 * time, so an expression with many parts drives them by itself and is evaluated again only when they are done.
 */
import { Failure, type Outcome } from "./halt.js";
import type { Demand } from "../output/view.js";
import { allPending, eventually, Pending } from "./pending.js";
import type { Evaluate, Frame } from "../run.js";

/** The most wires, placeholders, forces or fallbacks that are simply evaluated again whenever one of them moves. */
export const MOST_PARTS_RETRIED = 24;

export const isFailure = (outcome: Outcome): boolean => outcome instanceof Failure;

/** The outcomes of parts that run side by side. Of many, those that are pending share one wait, which a failure ends. */
export function sideBySide(frame: Frame, parts: readonly Evaluate[]): Outcome[] {
  const outcomes = parts.map((part) => part(frame));
  if (parts.length <= MOST_PARTS_RETRIED || outcomes.some(isFailure)) return outcomes;
  const wait = allPending(outcomes, (position) => parts[position]!(frame), isFailure);
  return wait ? outcomes.map((outcome) => (outcome instanceof Pending ? wait : outcome)) : outcomes;
}

/** The terms of a long chain. `onFalsy` tells for each fallback whether its operator is `||` rather than `??`. */
export function longChain(
  terms: readonly Evaluate[],
  onFalsy: readonly boolean[],
  frame: Frame,
  demand?: Demand,
): Outcome {
  let position = 0;
  return eventually(() => {
    let outcome = terms[position]!(frame, demand);
    while (!outcome && position < onFalsy.length) {
      if (onFalsy[position++] || outcome === null || outcome === undefined) outcome = terms[position]!(frame, demand);
    }
    return outcome;
  });
}
