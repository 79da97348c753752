/**
 * What the engine tells a built-in tool about one call, beyond the public `ToolContext`. It travels under a symbol of
 * the context, so it survives a user's tool that wraps `httpCall` and passes its context on.
 */
import { createAttachment, type Attachment } from "../../support/attachment.js";
import type { ToolScope } from "./tool-scope.js";
import type { ToolContext } from "./tool.js";

export const TOOL_TIMEOUT_MS = 15_000;

/** Registered, because a module built ahead of time carries its own copy of the runtime. */
export const CALL_DETAILS = Symbol.for("bridgewire.callDetails");

const SCOPES = Symbol.for("bridgewire.toolScopes");

/**
 * The scope of each session, by its context, on which a user's tool then sees only what is documented. Defining a
 * hidden property instead took a sixth of a small run. All copies of the runtime must use the same one.
 */
export function toolScopes(): Attachment<ToolScope> {
  return ((globalThis as { [SCOPES]?: Attachment<ToolScope> })[SCOPES] ??= createAttachment());
}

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
  return toolScopes().get(context[CALL_DETAILS]?.owner ?? (Object(context) as object));
}
