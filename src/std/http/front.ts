/**
 * What `std.rest` asks of the client beyond the public input of `httpCall`. It travels under a symbol of `http`, so it
 * survives a user's function that wraps `httpCall` and copies the input.
 */
import type { SharedReads } from "../../runtime/calls/tool-scope.js";

/** Registered, because an application may load both the CommonJS and the module build. */
export const FRONT = Symbol.for("bridgewire.front");

/** The functions that `createHttpCall` has made. A wrapper may have copied all the properties of one. */
export const ownHttpCalls = new WeakSet<object>();

export type ReplyFormat = "json" | "text" | "base64" | "ndjson" | "none";

export interface RateLimit {
  /** The calls that give the same `baseUrl` are counted together. */
  baseUrl: string;
  concurrency?: number | null;
  perSecond?: number | null;
}

/** A call that has one has had its settings checked, and its multipart objects are JSON parts. */
export class Front {
  /** The wait for a token and earlier pages count towards the call's time limit. */
  readonly startedAt = Date.now();

  constructor(
    readonly reply: ReplyFormat,
    readonly limit: RateLimit | undefined,
    /** The run's reads so far. Absent in a direct call. */
    public sharedReads: SharedReads | undefined,
    /** Tells `std.rest` that the function which it called leads to this client. */
    readonly onReceived: () => void,
  ) {}
}
