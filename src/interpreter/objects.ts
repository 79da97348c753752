import type { ObjectExpr } from "../plan/plan.js";
import { shapeOf, type Shape } from "../plan/shape.js";
import { Halt } from "../runtime/halt.js";
import { finishObject } from "../runtime/objects.js";
import type { Evaluate, Run } from "../runtime/run.js";
import { internalized } from "../support/keys.js";

type Build = (values: unknown[]) => unknown;

/** `wires` are the closures of the object's entries. */
export function objectOf(object: ObjectExpr, wires: Evaluate[], markStarted?: (run: Run) => void): Evaluate {
  const shape = shapeOf(object);
  const build = shape && builderOf(shape);
  return (frame) => {
    markStarted?.(frame.run);
    const outcomes = new Array<unknown>(wires.length);
    let isHalted = false;
    for (let position = 0; position < wires.length; position++) {
      if ((outcomes[position] = wires[position]!(frame)) instanceof Halt) isHalted = true;
    }
    return build && !isHalted ? build(outcomes) : finishObject(frame, object, outcomes, wires);
  };
}

function builderOf(shape: Shape): Build {
  const keys = [...shape.keys()].map(internalized);
  const members = [...shape.values()].map((member) => (typeof member === "number" ? member : builderOf(member)));
  return (values) => {
    const object: Record<string, unknown> = {};
    for (let position = 0; position < keys.length; position++) {
      const member = members[position]!;
      object[keys[position]!] = typeof member === "number" ? values[member] : member(values);
    }
    return object;
  };
}
