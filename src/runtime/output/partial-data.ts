/** Plain data from a view in which some fields have failed. */
import type { BridgeDocument } from "../../language/ast.js";
import type { SelectedKeys } from "../../plan/plan.js";
import { Failure, Halt, Signal, type Outcome } from "../scheduler/halt.js";
import { Pending } from "../scheduler/pending.js";
import type { Evaluate } from "../run.js";
import { ANY_FAILURE, settled } from "./settle.js";
import {
  ABSENT,
  EVERY_FIELD,
  gather,
  isLazy,
  LazyList,
  UNKNOWN_KEYS,
  WHOLE,
  type Demand,
  type DemandedField,
} from "./view.js";

const failures = new WeakMap<Error, Failure>();

/** For `partialSuccess`: each field that failed has its error as its value. */
export function withErrors(value: Outcome, document: BridgeDocument | undefined): Outcome {
  return dataOf(value, EVERY_FIELD, (failure) => {
    const error = failure.toError(document);
    failures.set(error, failure);
    return error;
  });
}

/** The failure, if `withErrors` left this value in a field. It is not data, so nothing is copied from it or into it. */
export function failureBehind(value: unknown): Failure | undefined {
  return value instanceof Error ? failures.get(value) : undefined;
}

/**
 * Evaluates a value that a `catch` covers. It gives a failure in any field that is demanded, and none in the others.
 * With a `selection`, that is the demand, and the value is plain data that lacks the other fields which failed.
 */
export function covering(evaluate: Evaluate, selection?: SelectedKeys): Evaluate {
  if (!selection) return (frame, demand = WHOLE) => settled(evaluate(frame, demand), demand, ANY_FAILURE);
  const demand = demandOf(selection);
  return (frame) => {
    const value = settled(evaluate(frame, demand), demand, ANY_FAILURE);
    return value instanceof Halt ? value : dataOf(value, demand, () => ABSENT);
  };
}

function demandOf(selection: SelectedKeys): Demand {
  if (selection === "all") return WHOLE;
  const parts = Object.entries(selection).map(([key, inner]) => ({ key, demand: demandOf(inner) }));
  return { demandedOf: () => parts };
}

/** `standIn` gives what takes the place of a failure. */
function dataOf(value: Outcome, demand: Demand, standIn: (failure: Failure) => Outcome): Outcome {
  if (!isLazy(value)) return value instanceof Failure ? standIn(value) : value;
  if (value instanceof LazyList) return gather(value.items.length, (at) => dataOf(value.items[at], demand, standIn));

  const demands = new Map((demand.demandedOf(value) as DemandedField[]).map((part) => [part.key, part.demand]));
  const keys = value.keys();
  const members = gather(keys.length, (at) => {
    const inner = demands.get(keys[at]!) ?? WHOLE;
    return dataOf(value.get(keys[at]!, inner), inner, standIn);
  });
  if (members instanceof Pending) return members;
  const present = keys
    .map((key, at) => [key, members[at]] as const)
    .filter(([, member]) => !(member instanceof Signal));
  // If a spread has failed, nobody knows which keys the object has, and the failure is that of the whole.
  return present.find(([key]) => key === UNKNOWN_KEYS)?.[1] ?? Object.fromEntries(present);
}
