/** Promises that a path reaches in the context, an argument, a parent or a tool's result. */
import { entryOf } from "../../support/collections.js";
import { isThenable } from "../../support/promises.js";
import { Halt, type Value } from "./halt.js";
import { failureOf } from "../calls/invocation.js";
import { current, fromPromise, type Pending } from "./pending.js";
import type { Session } from "../session.js";

export function isAwaitable(value: unknown): value is PromiseLike<unknown> {
  if (typeof value !== "object" && typeof value !== "function") return false;
  try {
    return isThenable(value);
  } catch {
    // A proxy that refuses unknown keys, as validated settings often are, is no promise.
    return false;
  }
}

/**
 * The promises that one session has waited for. A path is read again after its wait, and a getter on the way may
 * make a fresh promise, or a fresh object that holds one, each time. So a wait is filed under the value that the
 * path starts from and the keys that led to the promise.
 */
export class Waits {
  private readonly byOrigin = new Map<unknown, Map<string, Pending>>();

  constructor(private readonly session: Session) {}

  /** The wait for what the first `taken` keys lead to. */
  find(origin: unknown, keys: readonly string[], taken: number): Pending | undefined {
    return this.byOrigin.get(origin)?.get(routeOf(keys, taken));
  }

  start(promise: PromiseLike<unknown>, origin: unknown, keys: readonly string[], taken: number): Pending {
    // Also filed under the promise itself, because a query builder runs its query each time that it is awaited.
    const wait = entryOf(this.waitsFrom(promise), routeOf(keys, 0), () =>
      fromPromise(promise, (thrown) => failureOf(thrown, this.session)),
    );
    this.waitsFrom(origin).set(routeOf(keys, taken), wait);
    return wait;
  }

  /** The values of the promises that paths from `origin` have reached so far. */
  outcomesFrom(origin: unknown): Value[] {
    const waits = [...(this.byOrigin.get(origin)?.values() ?? [])];
    return waits.map(current).filter((outcome): outcome is Value => !(outcome instanceof Halt));
  }

  private waitsFrom(origin: unknown): Map<string, Pending> {
    return entryOf(this.byOrigin, origin, () => new Map());
  }
}

function routeOf(keys: readonly string[], taken: number): string {
  return taken === 0 ? "" : JSON.stringify(keys.slice(0, taken));
}
