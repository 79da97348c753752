/**
 * Parts of a response that are not complete yet. A value goes up to the root at once, with no promise for each level.
 *
 * A failure goes up slowly, one promise job for each promise that graphql-js would pass it through. Its pace decides
 * which errors are reported: once it has made an object null, those of the object's other fields are left out.
 */
import { Halt, type Outcome } from "../../runtime/scheduler/halt.js";
import { Pending, type Waiter } from "../../runtime/scheduler/pending.js";

/** What a wait ends with in place of a value. */
export class Thrown extends Halt {
  constructor(readonly error: unknown) {
    super();
  }
}

export function afterJobs(count: number, act: () => void): void {
  if (count === 0) act();
  else void Promise.resolve().then(() => afterJobs(count - 1, act));
}

/** Calls `next` with what a wait ends with. */
export function whenSettled(wait: Pending, next: (outcome: Outcome) => void): void {
  wait.notify({ resume: () => next(wait.outcome) });
}

/** `promise.then(next)` as a wait. `next` may throw, or give a wait itself. */
export function afterPromise(promise: PromiseLike<unknown>, next: (value: unknown) => unknown): Pending {
  const wait = new Pending();
  const fail = (error: unknown): void => wait.settle(new Thrown(error));
  Promise.resolve(promise).then((value) => {
    let result: unknown;
    try {
      result = next(value);
    } catch (error) {
      return fail(error);
    }
    if (!(result instanceof Pending)) return wait.settle(result as Outcome);
    whenSettled(result, (outcome) => afterJobs(outcome instanceof Thrown ? 1 : 0, () => wait.settle(outcome)));
  }, fail);
  return wait;
}

/** The wait for one field or one item of a list. `recover` gives `null` for an error, or throws to pass it up. */
export class Place extends Pending implements Waiter {
  /** The object or list that it is in, and its key there. */
  container: Container | undefined = undefined;
  key: string | number = 0;

  constructor(
    private readonly value: Pending,
    private readonly recover: (error: unknown) => null,
  ) {
    super();
    value.notify(this);
  }

  resume(): void {
    const { outcome } = this.value;
    if (!(outcome instanceof Thrown)) return this.finish(outcome);
    afterJobs(1, () => {
      try {
        this.recover(outcome.error);
      } catch (error) {
        return this.finish(new Thrown(error));
      }
      this.finish(null);
    });
  }

  private finish(outcome: Outcome): void {
    if (this.container) this.container.fill(this.key, outcome);
    else this.settle(outcome);
  }
}

/** An object or a list, some of whose places are still to be filled. */
export class Container extends Pending {
  private result: object = {};
  private remaining = 0;
  private isFailing = false;
  private heldBack: Thrown | undefined = undefined;

  add(key: string | number, place: Place): this {
    place.container = this;
    place.key = key;
    this.remaining++;
    return this;
  }

  /** It ends with `result`, which must have all its keys already, so that they keep the order of the query. */
  completing(result: object): this {
    this.result = result;
    return this;
  }

  /** It ends with `error`, once the places that were added are filled or one of them fails. */
  failingWith(error: unknown): this {
    this.result = Object.create(null) as object;
    this.heldBack = new Thrown(error);
    return this;
  }

  fill(key: string | number, outcome: Outcome): void {
    if (outcome instanceof Thrown) return this.fail(this.heldBack ?? outcome);
    (this.result as Record<string | number, unknown>)[key] = outcome;
    if (--this.remaining > 0) return;
    if (this.heldBack) this.fail(this.heldBack);
    else this.settle(this.result);
  }

  private fail(thrown: Thrown): void {
    if (this.isFailing) return;
    this.isFailing = true;
    afterJobs(Array.isArray(this.result) ? 1 : this.heldBack ? 3 : 2, () => this.settle(thrown));
  }
}
