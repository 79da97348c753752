export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === "function";
}

/** For a function that must reject and not throw, but would be too costly as an async one. */
export function rejection(thrown: unknown): Promise<never> {
  // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- It passes on whatever was thrown.
  return Promise.reject(thrown);
}

/** How many quiet microtasks count as the end of a turn where there is no `process.nextTick`. */
const QUIET_MICROTASKS = 32;

/**
 * Calls `act` when the promise jobs that are ready have run, without waiting for a timer or for I/O.
 * `progress` changes whenever there is a reason to wait longer.
 */
export function afterMicrotasks(progress: () => number, act: () => void): void {
  const { process } = globalThis as { process?: { nextTick?: (act: () => void) => void } };
  let seen = progress();
  let quiet = 0;
  const check = (): void => {
    if (seen !== progress()) [seen, quiet] = [progress(), 0];
    if (++quiet < QUIET_MICROTASKS) void Promise.resolve().then(check);
    // On Node, a tick that is asked for from a promise job runs after all the promise jobs.
    else if (process?.nextTick) process.nextTick(act);
    else act();
  };
  check();
}
