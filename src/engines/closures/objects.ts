import { isFixed, treeOf, type OutputNode } from "../../plan/output/tree.js";
import type { ObjectExpr } from "../../plan/plan.js";
import { Halt, type Outcome, type Value } from "../../runtime/scheduler/halt.js";
import { finishObject } from "../../runtime/values/objects.js";
import { Pending } from "../../runtime/scheduler/pending.js";
import type { Evaluate, Frame, Run } from "../../runtime/run.js";
import { internalized } from "../../support/keys.js";

type Build = (values: Value[]) => Value;

/** `wires` are the closures of the object's entries. `awaited` read the slots that `awaitedBy` found for it. */
export function objectOf(
  object: ObjectExpr,
  wires: Evaluate[],
  awaited: Evaluate[],
  markStarted?: (run: Run) => void,
): Evaluate {
  const root = treeOf(object);
  const build = isFixed(root) && builderOf(root);
  return (frame) => {
    markStarted?.(frame.run);
    const wait = frame.run.filling ? undefined : lastWait(awaited, frame);
    if (wait) return wait;
    const outcomes = new Array<Outcome>(wires.length);
    let isHalted = false;
    for (let position = 0; position < wires.length; position++) {
      if ((outcomes[position] = wires[position]!(frame)) instanceof Halt) isHalted = true;
    }
    return build && !isHalted ? build(outcomes as Value[]) : finishObject(frame, object, outcomes, wires);
  };
}

/**
 * Starts all the slots, and gives the last that is pending: it is the likeliest to need the others, and so to end last.
 */
function lastWait(awaited: Evaluate[], frame: Frame): Pending | undefined {
  let wait: Pending | undefined;
  for (const read of awaited) {
    const outcome = read(frame);
    if (outcome instanceof Pending) wait = outcome;
  }
  return wait;
}

function builderOf({ children }: OutputNode): Build {
  const keys = [...children.keys()].map(internalized);
  const members = [...children.values()].map((child) => child.soleWire?.position ?? builderOf(child));
  return (values) => {
    const object: Record<string, Value> = {};
    for (let position = 0; position < keys.length; position++) {
      const member = members[position]!;
      object[keys[position]!] = typeof member === "number" ? values[member] : member(values);
    }
    return object;
  };
}
