import type { View } from "../../runtime/output/view.js";
import { Failure, Signal } from "../../runtime/scheduler/halt.js";
import { Pending } from "../../runtime/scheduler/pending.js";
import { reportedError } from "../errors.js";
import { answeringUnknownKeys, isProbe, snapshotOf, snapshotOfField } from "./snapshot.js";

/**
 * A view as GraphQL passes it from one resolver to the next. Middleware that is put on after ours sees it too, so
 * it shows nothing of the run, and reading a field gives the value or throws. It never gives `undefined` for a
 * field that is still to come: a guard such as `if (source.isPrivate)` would let the request through.
 */
export class Source {
  readonly #view: View;
  readonly #typeName: string | undefined;
  #snapshot: object | undefined = undefined;

  constructor(view: View, typeName?: string) {
    this.#view = view;
    this.#typeName = typeName;
  }

  static viewOf(value: unknown): View | undefined {
    return typeof value === "object" && value !== null && #view in value ? value.#view : undefined;
  }

  static typeNameOf(source: Source): string | undefined {
    return source.#typeName;
  }

  /** All its fields as a plain object, the same one for every reader. */
  static snapshotOf(source: Source): object | Pending {
    const snapshot = source.#snapshot ?? snapshotOf(source.#view);
    return snapshot instanceof Pending ? snapshot : (source.#snapshot = snapshot);
  }
}

/** For a view whose keys depend on the data. A proxy among its prototypes slows every test that an executor makes. */
class OpenSource extends Source {
  static {
    Object.setPrototypeOf(this.prototype, answeringUnknownKeys(readNow));
  }
}

const withGetters = new WeakSet<object>();

/** `typeName` is the value of the `__typename` wire, where the field's type is abstract. */
export function sourceOf(view: View, typeName?: string): Source {
  const { fields } = view;
  if (!fields) return new OpenSource(view, typeName);
  if (!withGetters.has(fields)) {
    withGetters.add(fields);
    for (const key of fields.keys()) addGetter(key);
  }
  return new Source(view, typeName);
}

/** All views share one prototype, which keeps the resolvers' own reads fast. A view that lacks the key says so. */
function addGetter(key: string): void {
  if (key in Source.prototype || isProbe(key)) return;
  Object.defineProperty(Source.prototype, key, {
    get(this: Source) {
      return readNow(key, this);
    },
    // Without this, no middleware could assign a key that any bridge in the process wires.
    set(this: Source, value: unknown) {
      Object.defineProperty(this, key, { value, enumerable: true, writable: true, configurable: true });
    },
  });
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
