/** `then` for steps that are mostly synchronous: a promise comes out only if one went in. */
import { isThenable } from "../support/promises.js";

type Continuation<Result> = (value: unknown) => Result | PromiseLike<Result>;

export function after<Result>(value: unknown, next: Continuation<Result>): Result | PromiseLike<Result> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}

/** `recover` gets what `act` throws or rejects with, but not what `next` does. */
export function attempt<Result>(
  act: () => unknown,
  next: Continuation<Result>,
  recover: Continuation<Result>,
): Result | PromiseLike<Result> {
  let value: unknown;
  try {
    value = act();
  } catch (thrown) {
    return recover(thrown);
  }
  return isThenable(value) ? Promise.resolve(value).then(next, recover) : next(value);
}
