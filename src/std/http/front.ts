/**
 * What `std.rest` asks of the client beyond the public input of `httpCall`. It travels under a symbol of `http`, so it
 * survives a user's function that wraps `httpCall` and copies the input.
 */

/** Registered, because an application may load both the CommonJS and the module build. */
export const FRONT = Symbol.for("bridgewire.front");

export type ReplyFormat = "json" | "text" | "base64" | "ndjson" | "none";

export interface RateLimit {
  /** The calls that give the same `baseUrl` are counted together. */
  baseUrl: string;
  concurrency?: number | null;
  perSecond?: number | null;
}

/** A call that has one has had its settings checked, and its multipart objects are JSON parts. */
export interface Front {
  reply: ReplyFormat;
  limit: RateLimit | undefined;
  /** The run's reads so far, by request. Absent in a direct call. */
  sharedReads: Map<string, Promise<unknown>> | undefined;
  /** As a `Date.now()`. The wait for a token and earlier pages count towards the call's time limit. */
  startedAt: number;
  /** Tells `std.rest` that the function which it called leads to this client. */
  onReceived: () => void;
}
