import { BridgeTimeoutError } from "../../../runtime/errors.js";
import { parseHttpDate } from "../dates.js";
import { NetworkError } from "../errors.js";
import type { Lifetime } from "./lifetime.js";
import type { Reply } from "../reply/reply.js";
import type { ReplyHeaders } from "../request/headers.js";
import type { Outgoing } from "../request/request.js";
import type { HttpCallInput } from "../settings.js";

const IDEMPOTENT = new Set(["GET", "HEAD", "OPTIONS", "PUT", "DELETE"]);
const TRANSIENT = new Set([408, 429, 502, 503, 504]);

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;
/** A retry is expected to take as long as the reply before it did, up to this. A slower one says little of the next. */
const LONGEST_EXPECTED_MS = 1000;

export function isRepeatable({ method, headers }: Outgoing, { http }: HttpCallInput): boolean {
  return IDEMPOTENT.has(method) || Boolean(http.batch) || Boolean(headers["idempotency-key"]);
}

/** The last attempt's outcome stands, whatever it is. An attempt is the last if there is no time for another. */
export async function withRetries(retries: number, lifetime: Lifetime, attempt: () => Promise<Reply>): Promise<Reply> {
  for (let retry = 0; retry < retries; retry++) {
    const startedAt = Date.now();
    const outcome = attempt();
    const reply = await outcome.catch((error: unknown) => {
      if (!(error instanceof NetworkError || error instanceof BridgeTimeoutError)) throw error;
    });
    if (reply && !TRANSIENT.has(reply.status)) return reply;

    const pauseMs = Math.max(backoffMs(retry), reply ? retryAfterMs(reply.headers) : 0);
    const expectedMs = reply ? Math.min(Date.now() - startedAt, LONGEST_EXPECTED_MS) : 0;
    if (!lifetime.waitsOut({ outcome, until: Date.now() + pauseMs + expectedMs })) return outcome;
    await lifetime.sleep(pauseMs);
  }
  return attempt();
}

/** Half of it is random, so that callers who failed together don't come back together. */
function backoffMs(retry: number): number {
  return (Math.min(FIRST_PAUSE_MS * 2 ** retry, LONGEST_PAUSE_MS) * (1 + Math.random())) / 2;
}

/** Not an HTTP date, but as clear as one: "2030-01-01T08:00:00Z", or "Tue, 1 Jan 2030 08:00:00 +0000". */
const TIME_WITH_ZONE = /\d:\d\d:\d\d(?:\.\d+)? ?(?:Z|UTC|GMT|[+-]\d\d:?\d\d)$/;

/** The header is a number of seconds, perhaps sent twice ("60, 60"), or a date. Anything else asks for no pause. */
function retryAfterMs(headers: ReplyHeaders): number {
  const header = headers.get("retry-after") ?? "";
  const seconds = /^(\d+(?:\.\d+)?) *(?:,|$)/.exec(header)?.[1];
  if (seconds) return Number(seconds) * 1000;
  const date = parseHttpDate(header) ?? (TIME_WITH_ZONE.test(header) ? Date.parse(header) : NaN);
  // The date is by the upstream's clock, which may differ from ours.
  return date - (parseHttpDate(headers.get("date")) ?? Date.now()) || 0;
}
