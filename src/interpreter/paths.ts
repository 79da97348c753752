import type { Expr, Path } from "../plan/plan.js";
import { Halt } from "../runtime/halt.js";
import { follow, isOrdinary } from "../runtime/paths.js";
import type { Evaluate } from "../runtime/run.js";
import { internalized, isProtectedKey } from "../support/keys.js";

/** Most paths are one key of an object that has it, which needs none of `follow`'s care. */
export function pathOf(base: Expr, evaluateBase: Evaluate, path: Path): Evaluate {
  if (path.keys.length !== 1 || path.keys.some(isProtectedKey)) return (frame) => follow(evaluateBase(frame), path);
  const key = internalized(path.keys[0]!);
  if (base.kind === "item" && base.hops === 0) return (frame) => followKey(frame.item, key, path);
  return (frame) => {
    const object = evaluateBase(frame);
    return object instanceof Halt ? follow(object, path) : followKey(object, key, path);
  };
}

function followKey(object: unknown, key: string, path: Path): unknown {
  try {
    const value = (object as Record<string, unknown> | null | undefined)?.[key];
    if (isOrdinary(value)) return value;
  } catch {
    // The getter will throw again in `follow`, which knows what that means.
  }
  return follow(object, path);
}
