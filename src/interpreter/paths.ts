import type { Expr, Path } from "../plan/plan.js";
import { Halt } from "../runtime/halt.js";
import { follow, followAfresh, isOrdinary } from "../runtime/paths.js";
import type { Evaluate, Frame } from "../runtime/run.js";
import { internalized, isProtectedKey } from "../support/keys.js";

type Holder = Record<string, unknown> | null | undefined;

/**
 * Most paths are one key of an object that has it, which needs none of `follow`'s care. The context is where
 * getters that load something are found, and only `follow` is sure not to call such a getter twice.
 */
export function pathOf(base: Expr, evaluateBase: Evaluate, path: Path): Evaluate {
  if (path.keys.length !== 1 || path.keys.some(isProtectedKey) || base.kind === "context") {
    return (frame) => follow(evaluateBase(frame), path, frame);
  }
  const key = internalized(path.keys[0]!);
  if (base.kind === "item" && base.hops === 0) return (frame) => followKey(frame.item, key, path, frame);
  return (frame) => {
    const object = evaluateBase(frame);
    return object instanceof Halt ? follow(object, path, frame) : followKey(object, key, path, frame);
  };
}

function followKey(object: unknown, key: string, path: Path, frame: Frame): unknown {
  let value: unknown;
  try {
    if ((object as Holder)?.then === undefined) value = (object as Holder)?.[key];
    if (typeof value === "object" ? (value as Holder)?.then === undefined : isOrdinary(value)) return value;
  } catch {
    // The getter will throw again in `follow`, which knows what that means.
  }
  return followAfresh(object, path, frame, value);
}
