import type { Entry, ObjectExpr } from "../plan/plan.js";
import { isProtectedKey } from "../support/keys.js";
import { assemble } from "./assemble.js";
import { Failure, Halt, Signal } from "./halt.js";
import { failureAmong } from "./operators.js";
import { allPending, Pending } from "./pending.js";
import type { Evaluate, Frame } from "./run.js";

/** An object's plan without its expressions. */
export interface Blueprint extends Pick<ObjectExpr, "role" | "tolerant" | "site"> {
  entries: readonly Pick<Entry, "action" | "path">[];
}

const isFailure = (outcome: unknown): boolean => outcome instanceof Failure;
const never = (): boolean => false;

/**
 * Builds an object from what its wires gave, or says what stops it. Engines call this unless
 * every wire gave a value and the object has a fixed shape.
 */
export function finishObject(
  frame: Frame,
  blueprint: Blueprint,
  wires: readonly Evaluate[],
  outcomes: unknown[],
): unknown {
  const halt = findHalt(frame, blueprint, wires, outcomes);
  if (halt) return halt;
  try {
    return assemble(blueprint, outcomes, frame.run.environment.document);
  } catch (thrown) {
    return Failure.of(thrown, blueprint.site);
  }
}

export function findHalt(
  frame: Frame,
  blueprint: Blueprint,
  wires: readonly Evaluate[],
  outcomes: unknown[],
): Halt | undefined {
  const { role, tolerant } = blueprint;
  const first = outcomes[0];
  // The usual wait: every wire that has no value yet needs the same call.
  if (first instanceof Pending && outcomes.every((outcome) => outcome === first || !(outcome instanceof Halt))) {
    return first;
  }

  const failure = failureAmong(tolerant ? outcomes.filter((_, at) => !hasOwnField(blueprint.entries[at]!)) : outcomes);
  // An output waits for all its wires, so that the error it reports doesn't depend on timing.
  const failsEarly = role !== "output" && !tolerant;
  if (failure && failsEarly) return failure;
  const pending = allPending(outcomes, (position) => wires[position]!(frame), failsEarly ? isFailure : never);
  return pending ?? failure ?? (role === "output" ? undefined : outcomes.find((outcome) => outcome instanceof Signal));
}

function hasOwnField({ action, path }: Blueprint["entries"][number]): boolean {
  return action !== "spread" && path.length > 0 && !path.some(isProtectedKey);
}
