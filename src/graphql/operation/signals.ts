/** Finds the signal that aborts a request's tools, unless the `signalMapper` option chooses one. */
import type { GraphQLResolveInfo } from "graphql";

/** graphql 17 and Yoga give resolvers a signal. graphql 16 doesn't. */
export function signalOfExecutor(info: GraphQLResolveInfo): AbortSignal | undefined {
  return (info as { getAbortSignal?: () => AbortSignal | undefined }).getAbortSignal?.();
}

/** Aborts when Yoga's client leaves, or when the executor is told to stop. */
export function signalOfHost(context: unknown, ofExecutor: AbortSignal | undefined): AbortSignal | undefined {
  const ofClient = (context as { request?: { signal?: AbortSignal } } | undefined)?.request?.signal;
  if (!ofExecutor || ofExecutor === ofClient) return ofClient;
  const execution = relayOf(ofExecutor, (reason) => !isNormalEnd(reason));
  // On Node 20, giving Yoga's own signal to `AbortSignal.any` would silence it for every other listener.
  return ofClient ? AbortSignal.any([execution, relayOf(ofClient, () => true)]) : execution;
}

/** One for each source, so that the many events of a subscription don't each add a listener to it. */
const relays = new WeakMap<AbortSignal, AbortSignal>();

/** A signal that aborts with `source`, if the reason is one to pass on. */
function relayOf(source: AbortSignal, passesOn: (reason: unknown) => boolean): AbortSignal {
  const known = relays.get(source);
  if (known) return known;
  const relay = new AbortController();
  const follow = (): void => {
    if (passesOn(source.reason)) relay.abort(source.reason);
  };
  if (source.aborted) follow();
  else source.addEventListener("abort", follow, { once: true });
  relays.set(source, relay.signal);
  return relay.signal;
}

/** The functions in which graphql 17 ends a response: a whole one, and one with `@defer` or `@stream`. */
const ENDS_A_RESPONSE = /^\s*at .*\b(?:buildResponse|_handleWorkQueueEvent) \(/m;
const HAS_FRAMES = /^\s*at /m;

/**
 * graphql 17 also calls `abort()` once its response is complete, which must not end a `force audit catch null` that
 * is still running. A caller's plain `abort()` gives just the same `AbortError`, and graphql shows resolvers nothing
 * else, so only the error's stack tells the two apart. If it has no stack, the tools are left to finish.
 */
function isNormalEnd(reason: unknown): boolean {
  const { name, stack = "" } = Object(reason) as Partial<Error>;
  return name === "AbortError" && (ENDS_A_RESPONSE.test(stack) || !HAS_FRAMES.test(stack));
}
