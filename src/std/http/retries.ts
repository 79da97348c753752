import { BridgeTimeoutError } from "../../runtime/errors.js";
import { NetworkError } from "./errors.js";
import type { Lifetime } from "./lifetime.js";
import type { Reply } from "./reply.js";
import type { Outgoing } from "./request.js";

const IDEMPOTENT = new Set(["GET", "HEAD", "OPTIONS", "PUT", "DELETE"]);
const TRANSIENT = new Set([408, 429, 502, 503, 504]);

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;

export function isRepeatable({ method, headers }: Outgoing): boolean {
  return IDEMPOTENT.has(method) || Boolean(headers["idempotency-key"]);
}

/** The last attempt's outcome stands, whatever it is. */
export async function withRetries(retries: number, lifetime: Lifetime, attempt: () => Promise<Reply>): Promise<Reply> {
  for (let retry = 0; retry < retries; retry++) {
    const reply = await attempt().catch((error: unknown) => {
      if (!(error instanceof NetworkError || error instanceof BridgeTimeoutError)) throw error;
    });
    if (reply && !TRANSIENT.has(reply.status)) return reply;
    await lifetime.sleep(Math.max(backoffMs(retry), retryAfterMs(reply?.headers.get("retry-after") ?? "")));
  }
  return attempt();
}

/** Half of it is random, so that callers who failed together don't come back together. */
function backoffMs(retry: number): number {
  return (Math.min(FIRST_PAUSE_MS * 2 ** retry, LONGEST_PAUSE_MS) * (1 + Math.random())) / 2;
}

/** The header is a number of seconds or a date. */
function retryAfterMs(header: string): number {
  return (/^[\d.]+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now()) || 0;
}
