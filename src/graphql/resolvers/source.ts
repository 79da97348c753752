import type { View } from "../../runtime/output/view.js";
import { Failure, Signal } from "../../runtime/scheduler/halt.js";
import { Pending } from "../../runtime/scheduler/pending.js";
import { createAttachment } from "../../support/attachment.js";
import { reportedError } from "../errors.js";
import { answeringUnknownKeys, isProbe, snapshotOf, snapshotOfField } from "./snapshot.js";

/**
 * A bridge's object (a view) as the `source` argument of the resolvers below it. Middleware that is added after the
 * transform sees it too, so it shows nothing of the run, and reading a field gives the value or throws. It never gives
 * `undefined` for a field that is still to come: a check such as `if (source.isPrivate)` would let the request through.
 */
export class Source {
  readonly #view: View;

  constructor(view: View) {
    this.#view = view;
  }

  static viewOf(value: unknown): View | undefined {
    return typeof value === "object" && value !== null && #view in value ? value.#view : undefined;
  }
}

/** For a view whose keys depend on the data. Only for those, since a proxy slows every test that an executor makes. */
class OpenSource extends Source {
  static {
    Object.setPrototypeOf(this.prototype, answeringUnknownKeys(readNow));
  }
}

/** A class for each object that a bridge's text writes, so that `"isAdmin" in source` holds only where it is wired. */
const classes = new WeakMap<object, typeof Source>();

export function sourceOf(view: View): Source {
  const { fields } = view;
  if (!fields) return new OpenSource(view);
  return new (classes.get(fields) ?? createClass(fields))(view);
}

function createClass(fields: ReadonlyMap<string, unknown>): typeof Source {
  class FixedSource extends Source {}
  for (const key of fields.keys()) {
    if (key in Source.prototype || isProbe(key)) continue;
    Object.defineProperty(FixedSource.prototype, key, {
      get(this: Source) {
        return readNow(key, this);
      },
      // Middleware may assign a key that is also wired.
      set(this: Source, value: unknown) {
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
export function snapshotOfSource(source: Source): object | Pending {
  const known = snapshots.get(source);
  if (known) return known;
  const snapshot = snapshotOf(Source.viewOf(source)!);
  if (!(snapshot instanceof Pending)) snapshots.set(source, snapshot);
  return snapshot;
}

function readNow(key: string, source: unknown): unknown {
  const view = Source.viewOf(source);
  const value = view && snapshotOfField(view, key);
  if (value instanceof Failure) throw reportedError(value, view!.frame.run);
  if (!(value instanceof Pending)) return value instanceof Signal ? undefined : value;
  throw new Error(
    `"${key}" of a bridged object is not there yet. A resolver that reads it must be on the schema before bridgeTransform.`,
  );
}
