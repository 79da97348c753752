/** How long work goes on: until its caller aborts, or until the engine has stopped waiting for it. */
import { detailsOf, TOOL_TIMEOUT_MS, type DetailedContext } from "../../../runtime/calls/call-details.js";
import { BridgeAbortError, BridgeTimeoutError } from "../../../runtime/errors.js";
import { entryOf } from "../../../support/collections.js";
import { youngArray } from "../../../support/young.js";
import { rejection } from "../../../support/promises.js";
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

/** Work that must stop when its lifetime ends. */
export interface Follower {
  fail(reason: Error): void;
}

/** Like an `AbortSignal`, at a small part of its cost. */
export class Lifetime {
  private reason: Error | undefined = undefined;
  private readonly followers = new Set<Follower>();
  /** Set by the queue in which the work waits. */
  onNewOwner: ((owner: object) => void) | undefined = undefined;

  constructor(
    /** When it will end at the latest, as a `Date.now()`. */
    readonly deadline: number,
    /** The runs or GraphQL requests that the work is for: one, unless several share a request. */
    readonly owners: Iterable<object>,
  ) {}

  /** Whether there is time for another attempt. */
  waitsOut({ until }: Setback): boolean {
    return until < this.deadline;
  }

  end(reason: Error): void {
    this.reason ??= reason;
    for (const follower of this.followers) follower.fail(this.reason);
  }

  throwIfEnded(): void {
    if (this.reason) throw this.reason;
  }

  add(follower: Follower): void {
    this.followers.add(follower);
  }

  delete(follower: Follower): void {
    this.followers.delete(follower);
  }

  /** Settles as `work` does, or rejects when the lifetime ends, whether or not `work` takes notice. */
  wait<Value>(work: Promise<Value>): Promise<Value> {
    return new Promise((resolve, fail) => {
      if (this.reason) fail(this.reason);
      const follower = { fail };
      this.add(follower);
      void work.then(resolve, fail).then(() => this.delete(follower));
    });
  }

  async sleep(ms: number): Promise<void> {
    let timer: Timer;
    await this.wait(new Promise<void>((wake) => (timer = after(ms, wake)))).finally(() => clearTimeout(timer));
  }
}

/**
 * The lifetime of the calls that one run or query starts in the same millisecond. They share its timer, so it
 * must not be taken for one call's identity.
 */
class CallsLifetime extends Lifetime {
  private static latest: CallsLifetime | undefined;
  private openCalls = 0;
  private readonly timer: Timer;

  private constructor(
    deadline: number,
    private readonly owner: object,
    private readonly signal: AbortSignal | undefined,
    private readonly limit: number,
  ) {
    super(deadline, youngArray<object>(1).fill(owner));
    this.timer = after(deadline - Date.now() + GRACE_MS, () => this.end(timedOut(limit)));
    if (signal) follow(signal, this);
  }

  /** The caller must `release` it. */
  static acquire(deadline: number, owner: object, signal: AbortSignal | undefined, limit: number): CallsLifetime {
    const { latest } = this;
    const isSame = latest?.deadline === deadline && latest.owner === owner && latest.signal === signal;
    const lifetime = isSame && latest.limit === limit ? latest : new CallsLifetime(deadline, owner, signal, limit);
    lifetime.openCalls++;
    return (this.latest = lifetime);
  }

  readonly release = (): void => {
    if (--this.openCalls > 0) return;
    if (CallsLifetime.latest === this) CallsLifetime.latest = undefined;
    clearTimeout(this.timer);
    if (this.signal) unfollow(this.signal, this);
  };
}

export function withLifetime<Value>(
  context: CallContext,
  { http: { timeoutMs }, front }: HttpCallInput,
  work: (lifetime: Lifetime) => Promise<Value>,
): Promise<Value> {
  const { signal } = context;
  if (signal?.aborted) return Promise.reject(new BridgeAbortError());
  const details = detailsOf(context);
  const toolTimeoutMs = details.timeoutMs ?? Math.max(TOOL_TIMEOUT_MS, timeoutMs ?? 0);
  const limit = toolTimeoutMs > 0 ? toolTimeoutMs : Infinity;
  const now = Date.now();
  const deadline = (front?.startedAt ?? now) + limit;
  if (deadline <= now) return Promise.reject(timedOut(limit));
  const lifetime = CallsLifetime.acquire(deadline, details.owner, signal, limit);
  try {
    const result = work(lifetime);
    result.then(lifetime.release, lifetime.release);
    return result;
  } catch (error) {
    lifetime.release();
    return rejection(error);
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

export type Timer = ReturnType<typeof setTimeout> | undefined;

/** `setTimeout` would fire at once for 25 days or more, which is as good as never. */
export function after(ms: number, act: () => void): Timer {
  return ms < 2 ** 31 ? setTimeout(act, ms) : undefined;
}

/**
 * All the calls under one signal share one listener: each is slow to add to Yoga's signal, and Node warns of
 * more than ten. Not `AbortSignal.any`, which on Node 20 silences Yoga's signal for every other listener.
 */
class SignalWatch {
  readonly lifetimes = new Set<Lifetime>();

  readonly abort = (): void => {
    for (const lifetime of this.lifetimes) lifetime.end(new BridgeAbortError());
  };
}

const watches = new WeakMap<AbortSignal, SignalWatch>();

function follow(signal: AbortSignal, lifetime: Lifetime): void {
  const { lifetimes, abort } = entryOf(watches, signal, () => new SignalWatch());
  if (lifetimes.add(lifetime).size === 1) signal.addEventListener("abort", abort);
}

function unfollow(signal: AbortSignal, lifetime: Lifetime): void {
  const { lifetimes, abort } = watches.get(signal)!;
  lifetimes.delete(lifetime);
  if (lifetimes.size > 0) return;
  signal.removeEventListener("abort", abort);
  watches.delete(signal);
}
