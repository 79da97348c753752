/** The `limit` of `std.rest`: how many requests to one `baseUrl` may be in flight, and how many may start in a second. */
import { boundedEntryOf } from "../../../support/collections.js";
import type { RateLimit } from "../front.js";
import { Gate } from "./gate.js";
import type { Lifetime } from "./lifetime.js";

/** A little over a second. The first requests of a burst wait for their connections, and so arrive late. */
const SECOND_MS = 1050;
const MOST_BASE_URLS = 10_000;

export class Throttle {
  private readonly inFlight = new Gate(Infinity);
  /** Only the request whose turn is next watches the clock, so the others keep their order. */
  private readonly nextToStart = new Gate(1);
  /** When the latest requests started, oldest first, as `performance.now()`. */
  private readonly starts = new Map<string, number[]>();

  async run<Result>(limit: RateLimit, lifetime: Lifetime, send: () => Promise<Result>): Promise<Result> {
    const { baseUrl, concurrency, perSecond } = limit;
    const turn = this.inFlight.enter(baseUrl, lifetime, concurrency ?? Infinity);
    if (turn) await turn;
    try {
      lifetime.throwIfEnded();
      if (perSecond) await this.pace(baseUrl, perSecond, lifetime);
      return await send();
    } finally {
      this.inFlight.leave(baseUrl);
    }
  }

  private async pace(baseUrl: string, perSecond: number, lifetime: Lifetime): Promise<void> {
    // At 0.5 a second, one request may start in any two seconds.
    const most = Math.max(1, Math.floor(perSecond));
    const periodMs = (SECOND_MS * most) / perSecond;
    await this.nextToStart.enter(baseUrl, lifetime);
    try {
      const starts = boundedEntryOf(this.starts, baseUrl, MOST_BASE_URLS, () => []);
      const waitMs = (starts.at(-most) ?? -Infinity) + periodMs - performance.now();
      if (waitMs > 0) await lifetime.sleep(waitMs);
      lifetime.throwIfEnded();
      const now = performance.now();
      while (starts.length > 0 && starts[0]! + periodMs <= now) starts.shift();
      starts.push(now);
    } finally {
      this.nextToStart.leave(baseUrl);
    }
  }
}
