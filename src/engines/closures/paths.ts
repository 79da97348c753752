import type { Expr, Path } from "../../plan/plan.js";
import { isAwaitable } from "../../runtime/scheduler/awaiting.js";
import { Halt, type Outcome, type Value } from "../../runtime/scheduler/halt.js";
import { follow, followAfresh, isOrdinary, needsCare } from "../../runtime/values/paths.js";
import type { Evaluate, Frame } from "../../runtime/run.js";
import { internalized } from "../../support/keys.js";

type Holder = Record<string, Value> | null | undefined;

/** Most paths go through objects that have their keys, which needs none of `follow`'s care. */
export function pathOf(base: Expr, evaluateBase: Evaluate, path: Path): Evaluate {
  if (path.keys.length === 0 || needsCare(base, path)) return (frame) => follow(evaluateBase(frame), path, frame);
  const [key, ...rest] = path.keys.map(internalized) as [string, ...string[]];

  /** `object` is known not to be a promise. */
  const followKeys = (object: Value, frame: Frame): Outcome => {
    let value: Value;
    try {
      value = (object as Holder)?.[key];
      for (let step = 0; isData(value); step++) {
        if (step === rest.length) return value;
        value = (value as Holder)?.[rest[step]!];
      }
    } catch {
      // The getter will throw again in `follow`, which knows what that means.
    }
    return followAfresh(object, path, frame, value);
  };

  if (base.kind === "item" && base.hops === 0) {
    return (frame) => {
      const { item } = frame;
      if (item !== frame.plainItem) {
        if (isAwaitable(item)) return follow(item, path, frame);
        frame.plainItem = item;
      }
      return followKeys(item, frame);
    };
  }
  // What a slot holds has been awaited already.
  const mayBePromise = base.kind !== "read";
  return (frame) => {
    const object = evaluateBase(frame);
    if (object instanceof Halt || (mayBePromise && isAwaitable(object))) return follow(object, path, frame);
    return followKeys(object, frame);
  };
}

function isData(value: Value): boolean {
  return typeof value === "object" ? (value as Holder)?.then === undefined : isOrdinary(value);
}
