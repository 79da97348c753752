/** Reads the fields of both kinds of object: a bridge's views, and data that a wire passed through. */
import { View, WHOLE, type Demand } from "../../runtime/output/view.js";
import { Failure } from "../../runtime/scheduler/halt.js";
import { Pending } from "../../runtime/scheduler/pending.js";
import { isProtectedKey } from "../../support/keys.js";

/** The value or a halt. Of plain data, a class's getters count, but no method, nor what every object inherits. */
export function memberOf(object: object, key: string, demand: Demand): unknown {
  if (object instanceof View) return object.get(key, demand);
  if (!Object.hasOwn(object, key) && isProtectedKey(key)) return undefined;
  try {
    const value: unknown = Reflect.get(object, key);
    return typeof value === "function" ? undefined : value;
  } catch (thrown) {
    return Failure.of(thrown);
  }
}

export function typeNameOf(object: object): string | undefined | Pending | Failure {
  const name = memberOf(object, "__typename", WHOLE);
  if (typeof name === "string" || name instanceof Pending) return name;
  if (!(name instanceof Failure)) return undefined;
  // If `... <- api` failed, every key that is not wired reads as that failure. The wired ones must still be answered.
  return object instanceof View && !object.keys().includes("__typename") ? undefined : name;
}
