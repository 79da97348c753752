/**
 * The parts of a response that are not complete yet, as a tree. A value goes up it at once, with no promise for each level.
 *
 * A failure goes up slowly, one promise job for each promise that graphql-js would pass it through. Its pace decides
 * which errors are reported: once it has made an object null, those of the object's other fields are left out.
 */
import { isThenable } from "../../support/promises.js";

/** An error that is handed on as a value. */
export class Thrown {
  constructor(readonly error: unknown) {}
}

const NOW = Promise.resolve();

export function afterJobs(count: number, act: () => void): void {
  if (count === 0) act();
  else void NOW.then(() => afterJobs(count - 1, act));
}

/** A field or a list's item. */
export interface Place {
  /** Gives `null` for an error, or throws to pass the error up. */
  recover(error: unknown): null;
}

/** The wait for a promise, or for the members of an object or a list. None ends in the job in which it was made. */
export class Wait {
  /** Present if it is the value of a field or an item. */
  place: Place | undefined = undefined;
  /** For a wait with none above it. Gets the value, or a `Thrown`. */
  onEnd: ((outcome: unknown) => void) | undefined = undefined;
  private above: Wait | undefined = undefined;
  private key: string | number = 0;
  /** The object or list. Absent if it waits for a promise, and ends with the value of the one wait below it. */
  private result: object | undefined = undefined;
  private remaining = 0;
  private isFailing = false;
  private heldBack: Thrown | undefined = undefined;

  /** `promise.then(next)`, where `next` may throw or give a wait. */
  static after(promise: PromiseLike<unknown>, next: (value: unknown) => unknown): Wait {
    const wait = new Wait();
    Promise.resolve(promise).then(
      (value) => {
        let result: unknown;
        try {
          result = next(value);
        } catch (error) {
          return wait.fail(error);
        }
        wait.endWith(result);
      },
      (error: unknown) => wait.fail(error),
    );
    return wait;
  }

  add(key: string | number, member: Wait): void {
    member.above = this;
    member.key = key;
    this.remaining++;
  }

  /** It ends with `result`, which must have all its keys already, so that they keep the order of the query. */
  completing(result: object): this {
    this.result = result;
    return this;
  }

  /** It ends with `error`, once the members that were added have ended or one of them fails. */
  failingWith(error: unknown): this {
    this.heldBack = new Thrown(error);
    return this;
  }

  protected endWith(result: unknown): void {
    if (result instanceof Wait) this.add(0, result);
    else Wait.succeed(this, result);
  }

  /** A loop, since a response may be deeper than the stack. */
  private static succeed(first: Wait, firstValue: unknown): void {
    let wait = first;
    let value = firstValue;
    for (let { above } = wait; above; { above } = wait) {
      if (above.result) (above.result as Record<string | number, unknown>)[wait.key] = value;
      if (--above.remaining > 0) return;
      if (above.heldBack) return above.failSoon(undefined);
      value = above.result ?? value;
      wait = above;
    }
    wait.onEnd?.(value);
  }

  protected fail(error: unknown): void {
    const { place } = this;
    if (!place) return this.passUp(error);
    afterJobs(1, () => {
      try {
        place.recover(error);
      } catch (located) {
        return this.passUp(located);
      }
      Wait.succeed(this, null);
    });
  }

  private passUp(error: unknown): void {
    if (this.above) this.above.failSoon(error);
    else this.onEnd?.(new Thrown(error));
  }

  /** graphql-js has one promise for a list or a resolver's value, two for an object, and a third to hold an error back. */
  private failSoon(error: unknown): void {
    if (this.isFailing) return;
    this.isFailing = true;
    const { heldBack, result } = this;
    const jobs = heldBack ? 3 : result && !Array.isArray(result) ? 2 : 1;
    afterJobs(jobs, () => this.fail(heldBack ? heldBack.error : error));
  }
}

/** The wait for what a resolver has promised. Ours give no promise, but their values take as many jobs as if they did. */
export abstract class ValueWait extends Wait {
  /** Gives the finished value or a wait, or throws. */
  protected abstract complete(value: unknown): unknown;

  resolve(value: unknown): void {
    if (isThenable(value)) this.follow(new Promise((adopt) => adopt(value)));
    else void NOW.then(this.arrive.bind(this, value));
  }

  reject(error: unknown): void {
    afterJobs(1, () => this.fail(error));
  }

  protected follow(promise: Promise<unknown>): this {
    promise.then(this.arrive.bind(this), this.fail.bind(this));
    return this;
  }

  private arrive(value: unknown): void {
    let result: unknown;
    try {
      result = this.complete(value);
    } catch (error) {
      return this.fail(error);
    }
    this.endWith(result);
  }
}
