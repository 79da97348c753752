import { Failure, Halt, type Outcome } from "../scheduler/halt.js";
import { failureAmong } from "../values/operators.js";
import { anyPending, Pending } from "../scheduler/pending.js";
import { gather, isLazy, LazyList, type Demand, type View } from "./view.js";

/** Whether a failure in a part is the failure of the whole. */
export type Matters = (failure: Failure) => boolean;

export const ANY_FAILURE: Matters = () => true;
export const FATAL_FAILURE: Matters = (failure) => failure.isFatal;
const NO_FAILURE: Matters = () => false;

/** The value once all that is demanded of it has been evaluated, or else what stops that. */
export function settled(value: Outcome, demand: Demand, matters: Matters): Outcome {
  if (!isLazy(value)) return value;
  const halt = haltIn(value, demand, matters);
  if (!halt && matters === ANY_FAILURE) value.succeededFor = demand;
  return halt ?? value;
}

/** Waits for `blocker`, and meanwhile starts the calls that the demanded fields of `value` need. */
export function whilePrefetching(blocker: Pending, value: Outcome, demand: Demand): Pending {
  return anyPending([blocker, haltIn(value, demand, NO_FAILURE)])!;
}

/** `value`, once the critical forces have succeeded. Whichever failure is known first stands. */
export function afterForces(critical: readonly Outcome[], value: Outcome, demand?: Demand): Outcome {
  const outcomes = [...critical, value];
  const halt = failureAmong(outcomes) ?? anyPending(outcomes);
  return halt instanceof Pending && demand ? whilePrefetching(halt, value, demand) : (halt ?? value);
}

function haltIn(value: Outcome, demand: Demand, matters: Matters): Halt | undefined {
  if (value instanceof Failure) return matters(value) ? value : undefined;
  if (value instanceof Pending) return value;
  if (!isLazy(value) || value.succeededFor === demand) return undefined;
  const halts =
    value instanceof LazyList
      ? gather(value.items.length, (position) => haltIn(value.items[position], demand, matters), isFatal)
      : haltsOfFields(value, demand, matters);
  return halts instanceof Pending ? halts : failureAmong(halts);
}

function haltsOfFields(view: View, demand: Demand, matters: Matters): Outcome[] | Pending {
  const parts = demand.demandedOf(view);
  if (parts instanceof Pending) return parts;
  const haltOfField = (position: number): Halt | undefined => {
    const part = parts[position]!;
    return haltIn(view.get(part.key, part.demand), part.demand, matters);
  };
  return gather(parts.length, haltOfField, isFatal);
}

function isFatal(outcome: Outcome): boolean {
  return outcome instanceof Failure && outcome.isFatal;
}
