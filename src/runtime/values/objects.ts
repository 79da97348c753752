import { treeOf, type Blueprint } from "../../plan/output/tree.js";
import { isProtectedKey } from "../../support/keys.js";
import { Failure, Halt, Signal, type Outcome } from "../scheduler/halt.js";
import { isFailure, MOST_PARTS_RETRIED } from "../scheduler/many-parts.js";
import { failureAmong } from "./operators.js";
import { passesAlong, valueAt } from "../output/merged-view.js";
import { withErrors } from "../output/partial-data.js";
import { EVERY_FIELD, WHOLE } from "../output/view.js";
import { allPending, anyPending, Pending } from "../scheduler/pending.js";
import type { Evaluate, Frame } from "../run.js";

/**
 * Builds an object from what its wires gave, or says what stops it. Engines call this unless
 * every wire gave a value and the object has a fixed shape.
 */
export function finishObject(
  frame: Frame,
  blueprint: Blueprint,
  outcomes: Outcome[],
  wires?: readonly Evaluate[],
): Outcome {
  if (isLoneRootWire(blueprint) && passesAlong(outcomes[0])) return outcomes[0];
  return soleWait(outcomes) ?? findHalt(frame, blueprint, outcomes, wires) ?? build(frame, blueprint, outcomes);
}

/** As in `bridge T.f <- x` and `list[] as e => x`. */
function isLoneRootWire({ role, entries }: Blueprint): boolean {
  return entries.length === 1 && entries[0]!.action === "set" && entries[0]!.path.length === 0 && role !== "input";
}

/** The usual wait: every wire that has no value yet needs the same call. */
function soleWait(outcomes: readonly Outcome[]): Pending | undefined {
  let wait: Pending | undefined;
  for (const outcome of outcomes) {
    if (outcome === wait || !(outcome instanceof Halt)) continue;
    if (wait || !(outcome instanceof Pending)) return undefined;
    wait = outcome;
  }
  return wait;
}

function findHalt(
  frame: Frame,
  blueprint: Blueprint,
  outcomes: Outcome[],
  wires?: readonly Evaluate[],
): Halt | undefined {
  const { role, tolerant } = blueprint;
  const failure = failureAmong(tolerant ? outcomes.filter((_, at) => !hasOwnField(blueprint.entries[at]!)) : outcomes);
  // An output waits for all its wires, so that the error it reports doesn't depend on timing.
  const failsEarly = role !== "output" && !tolerant;
  if (failure && failsEarly) return failure;
  const pending =
    outcomes.length > MOST_PARTS_RETRIED
      ? allPending(outcomes, (position) => wires![position]!(frame), failsEarly ? isFailure : undefined)
      : anyPending(outcomes);
  return pending ?? failure ?? (role === "output" ? undefined : outcomes.find((outcome) => outcome instanceof Signal));
}

function build(frame: Frame, blueprint: Blueprint, outcomes: readonly Outcome[]): Outcome {
  try {
    const { tolerant, site } = blueprint;
    const demand = tolerant ? EVERY_FIELD : WHOLE;
    const value = valueAt(treeOf(blueprint), frame, (position) => outcomes[position], demand);
    // Every wire has its value by now, so a failure here comes from a getter of a source that was copied.
    if (value instanceof Failure) return value.at(site);
    return tolerant ? withErrors(value, frame.run.environment.document) : value;
  } catch (thrown) {
    return Failure.of(thrown, blueprint.site);
  }
}

function hasOwnField({ action, path }: Blueprint["entries"][number]): boolean {
  return action !== "spread" && path.length > 0 && !path.some(isProtectedKey);
}
