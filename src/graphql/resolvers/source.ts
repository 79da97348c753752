import { View, EVERY_FIELD, gather, LazyList, UNKNOWN_KEYS } from "../../runtime/output/view.js";
import type { Run } from "../../runtime/run.js";
import { Failure, Signal, type Outcome } from "../../runtime/scheduler/halt.js";
import { Pending } from "../../runtime/scheduler/pending.js";
import { createAttachment } from "../../support/attachment.js";
import { reportedError } from "../errors.js";

/**
 * A bridge's object (a view) as the `source` argument of the resolvers below it. Middleware that is added after the
 * transform sees it too, so it shows nothing of the run, and reading a field gives the value or throws. It never gives
 * `undefined` for a field that is still to come: a check such as `if (source.isPrivate)` would let the request through.
 */
export class ViewSource {
  readonly #view: View;

  constructor(view: View) {
    this.#view = view;
  }

  static viewOf(value: unknown): View | undefined {
    return typeof value === "object" && value !== null && #view in value ? value.#view : undefined;
  }
}

/** For a view whose keys depend on the data. Only for those, since a proxy slows every test that an executor makes. */
class OpenSource extends ViewSource {
  static {
    Object.setPrototypeOf(this.prototype, answeringUnknownKeys(readNow));
  }
}

/** A class for each object that a bridge's text writes, so that `"isAdmin" in source` holds only where it is wired. */
const classes = new WeakMap<object, typeof ViewSource>();

export function sourceOf(view: View): ViewSource {
  const { fields } = view;
  if (!fields) return new OpenSource(view);
  return new (classes.get(fields) ?? createClass(fields))(view);
}

/** What a resolver is to get as its source, where our executor has taken a view as it is. */
export function asSource(value: unknown): unknown {
  return value instanceof View ? sourceOf(value) : value;
}

function createClass(fields: ReadonlyMap<string, unknown>): typeof ViewSource {
  class FixedSource extends ViewSource {}
  for (const key of fields.keys()) {
    if (key in ViewSource.prototype || isProbe(key)) continue;
    Object.defineProperty(FixedSource.prototype, key, {
      get(this: ViewSource) {
        return readNow(key, this);
      },
      // Middleware may assign a key that is also wired.
      set(this: ViewSource, value: unknown) {
        Object.defineProperty(this, key, { value, enumerable: true, writable: true, configurable: true });
      },
    });
  }
  classes.set(fields, FixedSource);
  return FixedSource;
}

/** The value of a source's `__typename` wire, where its field's type is an interface or a union. */
export const wiredTypeNames = createAttachment<string>();

const snapshots = createAttachment<object>();

/** All of a source's fields as a plain object, the same one for every reader. */
export function snapshotOfSource(source: ViewSource): object | Pending {
  const known = snapshots.get(source);
  if (known) return known;
  const snapshot = snapshotOf(ViewSource.viewOf(source)!);
  if (!(snapshot instanceof Pending)) snapshots.set(source, snapshot);
  return snapshot;
}

function readNow(key: string, source: unknown): unknown {
  const view = ViewSource.viewOf(source);
  const value = view && snapshotOfField(view, key);
  if (value instanceof Failure) throw reportedError(value, view!.frame.run);
  if (!(value instanceof Pending)) return value instanceof Signal ? undefined : value;
  throw new Error(
    `"${key}" of a bridged object is not there yet. A resolver that reads it must be on the schema before bridgeTransform.`,
  );
}

/** A plain object of the view's fields, or of `keys`, once none is pending. One that failed throws when it is read. */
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
function snapshotOfField(view: View, key: string): Outcome {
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
function isProbe(key: string): boolean {
  return key === "then" || key === "toJSON";
}

/** A prototype that gives every key which its object lacks to `answer`. */
function answeringUnknownKeys(answer: (key: string, object: unknown) => unknown): object {
  return new Proxy(
    {},
    {
      get: (plain, key, object): unknown =>
        typeof key === "symbol" || key in plain || isProbe(key) ? Reflect.get(plain, key, object) : answer(key, object),
    },
  );
}
