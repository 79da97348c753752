/**
 * What the engine tells a built-in tool about one call, beyond the public `ToolContext`. It travels under a symbol of
 * the context, so it survives a user's tool that wraps `httpCall` and passes its context on.
 */
import type { ToolScope } from "./tool-scope.js";
import type { ToolContext } from "./tool.js";

export const TOOL_TIMEOUT_MS = 15_000;

/** Registered, because a module built ahead of time carries its own copy of the runtime. */
export const CALL_DETAILS = Symbol.for("bridgewire.callDetails");

/** A property of a session's own context. It is not enumerable, so a user's tool sees only what is documented. */
export const TOOL_SCOPE = Symbol.for("bridgewire.toolScope");

export interface CallDetails {
  /** The same object for all the calls of one run or one GraphQL request, which may share batches. */
  owner: object;
  /** The option `toolTimeoutMs`, if it was given, so that the tool can end what nobody waits for any more. */
  timeoutMs?: number;
  /** The call is what a mutation is for: it is forced, or is the root wire. No cache may answer in its place. */
  isWrite?: boolean;
  /** Present only if something listens. To be called once for each request that the call sends or finds cached. */
  onExchange?: (exchange: Exchange) => void;
}

/** One HTTP request and how it ended. Nothing in it is redacted yet: that is for the listener to do. */
export interface Exchange {
  method: string;
  url: string;
  headers: Record<string, string>;
  body?: string | Uint8Array;
  /** Absent if no reply came. */
  reply?: { status: number; headers: Headers; text: string };
  /** The same object for all the calls that one reply answers. */
  replyIdentity?: object;
  /** `true` if the reply came from the cache, or from a request that another call had already sent. */
  isCached?: boolean;
  /** Present if the request is another call's: an equal read, or the one that sent this call's batch. */
  joined?: "shared" | "batch";
  /** Present if it was really sent. */
  timing?: ExchangeTiming;
}

/** The times are as `performance.now()` gives them. */
export interface ExchangeTiming {
  /** From here until `sentAt`, it waited for its turn under `limit` or `maxConcurrency`. */
  queuedAt: number;
  sentAt: number;
  endedAt: number;
  /** 0 for a first try, 1 for the first retry, and so on. */
  retry: number;
}

export type DetailedContext = Partial<ToolContext> & { [CALL_DETAILS]?: CallDetails };

/** Most calls have nothing special to be told, and then get the plain context that their whole run shares. */
export function detailsOf(context: DetailedContext): CallDetails {
  return context[CALL_DETAILS] ?? { owner: context };
}

/** Absent in a direct call. */
export function scopeOf(context: DetailedContext): ToolScope | undefined {
  const owner: { [TOOL_SCOPE]?: ToolScope } = context[CALL_DETAILS]?.owner ?? (context as object);
  return owner[TOOL_SCOPE];
}
