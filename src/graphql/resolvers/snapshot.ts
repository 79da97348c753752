/** Plain objects for code that knows nothing of views. A field that failed throws when it is read. */
import { EVERY_FIELD, gather, LazyList, UNKNOWN_KEYS, View } from "../../runtime/output/view.js";
import { Failure, Signal, type Outcome } from "../../runtime/scheduler/halt.js";
import { Pending } from "../../runtime/scheduler/pending.js";
import type { Run } from "../../runtime/run.js";
import { reportedError } from "../errors.js";

/** The view's fields, or those of `keys`, once none of them is pending. */
export function snapshotOf(view: View, keys: readonly string[] = view.keys()): object | Pending {
  const outcomes = gather(keys.length, (position) => snapshotOfField(view, keys[position]!));
  if (outcomes instanceof Pending) return outcomes;

  const object = {};
  keys.forEach((key, position) => {
    const value = outcomes[position];
    if (value instanceof Signal) return;
    if (!(value instanceof Failure)) {
      Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
      return;
    }
    const fail = (): never => {
      throw reportedError(value, view.frame.run);
    };
    if (key === UNKNOWN_KEYS) Object.setPrototypeOf(object, answeringUnknownKeys(fail));
    else Object.defineProperty(object, key, { get: fail, enumerable: true, configurable: true });
  });
  return object;
}

/** One field as plain data, or a halt. */
export function snapshotOfField(view: View, key: string): Outcome {
  return snapshotOfValue(view.get(key, EVERY_FIELD), view.frame.run);
}

function snapshotOfValue(value: Outcome, run: Run): Outcome {
  if (value instanceof View) return snapshotOf(value);
  if (!(value instanceof LazyList)) return value;
  const items = gather(value.items.length, (position) => snapshotOfValue(value.items[position], run));
  if (items instanceof Pending) return items;
  return items.map((item) => (item instanceof Failure ? reportedError(item, run) : item));
}

/** Keys that libraries try on any object, to see what kind of thing it is. */
export function isProbe(key: string): boolean {
  return key === "then" || key === "toJSON";
}

/** A prototype that gives every key which its object lacks to `answer`. */
export function answeringUnknownKeys(answer: (key: string, object: unknown) => unknown): object {
  return new Proxy(
    {},
    {
      get: (plain, key, object): unknown =>
        typeof key === "symbol" || key in plain || isProbe(key) ? Reflect.get(plain, key, object) : answer(key, object),
    },
  );
}
