/** Tells whoever listens to a call about its requests. None of this is made unless something does. */
import type { Exchange } from "../../runtime/calls/call-details.js";
import type { Reply } from "./reply/reply.js";
import { exchangeOf, type Outgoing } from "./request/request.js";

type Listen = (exchange: Exchange) => void;

/** Times each try of one request, and each redirect that it follows. */
export class ExchangeLog {
  isEmpty = true;
  private queuedAt = performance.now();
  private sentAt = this.queuedAt;
  private retry = 0;

  constructor(private readonly listen: Listen) {}

  /** `attempt` makes one try, which starts with the wait for its turn. */
  countingTries<Result>(attempt: () => Result): () => Result {
    let tries = 0;
    return () => {
      this.queuedAt = performance.now();
      this.retry = tries++;
      return attempt();
    };
  }

  sending(): void {
    this.sentAt = performance.now();
  }

  ended(exchange: Exchange): void {
    const { queuedAt, sentAt, retry } = this;
    this.isEmpty = false;
    this.queuedAt = performance.now();
    this.listen({ ...exchange, timing: { queuedAt, sentAt, endedAt: this.queuedAt, retry } });
  }
}

/** For a call that waits for another call's request. `request` is asked for last, since a batch grows until it is sent. */
export async function reportingJoined(
  joined: NonNullable<Exchange["joined"]>,
  request: () => Outgoing,
  answer: Promise<Reply>,
  listen: Listen,
): Promise<Reply> {
  let reply: Reply | undefined;
  try {
    return (reply = await answer);
  } finally {
    listen({ ...exchangeOf(request(), reply), isCached: true, joined });
  }
}
