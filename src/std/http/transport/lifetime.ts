/** How long work goes on: until its caller aborts, or until the engine has stopped waiting for it. */
import { detailsOf, TOOL_TIMEOUT_MS, type DetailedContext } from "../../../runtime/calls/call-details.js";
import { BridgeAbortError, BridgeTimeoutError } from "../../../runtime/errors.js";
import { entryOf } from "../../../support/collections.js";
import type { Reply } from "../reply/reply.js";
import type { HttpCallInput } from "../settings.js";

export type CallContext = DetailedContext;

/** Lets the engine time out first, since its error has the name from the `with` line. */
const GRACE_MS = 50;

/** An attempt that has failed, and may be made again after a pause. */
export interface Setback {
  /** The failed attempt, which is the answer for whoever doesn't wait. */
  outcome: Promise<Reply>;
  /** When the next attempt can be expected to end, as a `Date.now()`. */
  until: number;
}

/** Like an `AbortSignal`, at a small part of its cost. */
export class Lifetime {
  private reason: Error | undefined = undefined;
  private readonly waiters = new Set<(reason: Error) => void>();
  /** The runs or GraphQL requests that the work is for: one, unless several share a request. */
  readonly owners: Set<object>;
  /** Set by the queue in which the work waits. */
  onNewOwner: ((owner: object) => void) | undefined = undefined;

  /** `deadline` is when it will end at the latest, as a `Date.now()`. */
  constructor(
    readonly deadline: number,
    owners: Iterable<object>,
  ) {
    this.owners = new Set(owners);
  }

  addOwner(owner: object): void {
    this.owners.add(owner);
    this.onNewOwner?.(owner);
  }

  /** Whether there is time for another attempt. */
  waitsOut({ until }: Setback): boolean {
    return until < this.deadline;
  }

  end(reason: Error): void {
    this.reason ??= reason;
    for (const reject of this.waiters) reject(this.reason);
  }

  throwIfEnded(): void {
    if (this.reason) throw this.reason;
  }

  /** Settles as `work` does, or rejects when the lifetime ends, whether or not `work` takes notice. */
  wait<Value>(work: Promise<Value>): Promise<Value> {
    return new Promise((resolve, reject) => {
      if (this.reason) reject(this.reason);
      this.waiters.add(reject);
      void work.then(resolve, reject).then(() => this.waiters.delete(reject));
    });
  }

  async sleep(ms: number): Promise<void> {
    let timer: Timer;
    await this.wait(new Promise<void>((wake) => (timer = after(ms, wake)))).finally(() => clearTimeout(timer));
  }
}

export async function withLifetime<Value>(
  context: CallContext,
  { http: { timeoutMs }, front }: HttpCallInput,
  work: (lifetime: Lifetime) => Promise<Value>,
): Promise<Value> {
  const { signal } = context;
  if (signal?.aborted) throw new BridgeAbortError();
  const details = detailsOf(context);
  const toolTimeoutMs = details.timeoutMs ?? Math.max(TOOL_TIMEOUT_MS, timeoutMs ?? 0);
  const limit = toolTimeoutMs > 0 ? toolTimeoutMs : Infinity;
  const now = Date.now();
  const deadline = (front?.startedAt ?? now) + limit;
  if (deadline <= now) throw timedOut(limit);
  const lifetime = new Lifetime(deadline, [details.owner]);
  const timer = after(deadline - now + GRACE_MS, () => lifetime.end(timedOut(limit)));
  const unfollow = signal && follow(signal, lifetime);
  try {
    return await work(lifetime);
  } finally {
    clearTimeout(timer);
    unfollow?.();
  }
}

export function timedOut(ms: number): Error {
  return new BridgeTimeoutError("httpCall", ms);
}

/** Settles as `work` does, or rejects with `late()` after `ms`. */
export function within<Value>(ms: number, work: PromiseLike<Value>, late: () => Error): Promise<Value> {
  let timer: Timer;
  return new Promise<Value>((resolve, reject) => {
    timer = after(ms, () => reject(late()));
    work.then(resolve, reject);
  }).finally(() => clearTimeout(timer));
}

type Timer = ReturnType<typeof setTimeout> | undefined;

/** `setTimeout` would fire at once for 25 days or more, which is as good as never. */
function after(ms: number, act: () => void): Timer {
  return ms < 2 ** 31 ? setTimeout(act, ms) : undefined;
}

const followers = new WeakMap<AbortSignal, { lifetimes: Set<Lifetime>; abort: () => void }>();

/**
 * All the calls under one signal share one listener: each is slow to add to Yoga's signal, and Node warns of
 * more than ten. Not `AbortSignal.any`, which on Node 20 silences Yoga's signal for every other listener.
 */
function follow(signal: AbortSignal, lifetime: Lifetime): () => void {
  const { lifetimes, abort } = entryOf(followers, signal, () => ({
    lifetimes: new Set<Lifetime>(),
    abort: () => lifetimes.forEach((follower) => follower.end(new BridgeAbortError())),
  }));
  if (lifetimes.add(lifetime).size === 1) signal.addEventListener("abort", abort);
  return () => {
    lifetimes.delete(lifetime);
    if (lifetimes.size === 0) signal.removeEventListener("abort", abort);
  };
}
