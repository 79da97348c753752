/** Sends a request and reads its whole reply, within the limits that the options set. */
import { sendDirectly } from "#transport";
import { base64 } from "../reply/bytes.js";
import { contentOf, JSON_TYPE } from "../reply/content.js";
import { NetworkError, refuse, UpstreamError } from "../errors.js";
import { sendByFetch, type Fetch } from "./fetch.js";
import { Gate } from "./gate.js";
import type { HeaderRecord } from "../request/headers.js";
import { timedOut, within, type Lifetime } from "./lifetime.js";
import type { Limits } from "../options.js";
import { locationOf, MAX_REDIRECTS, redirected } from "./redirects.js";
import { failureOf, type Reply } from "../reply/reply.js";
import { exchangeOf, type Outgoing } from "../request/request.js";
import { isRepeatable, withRetries } from "./retries.js";
import { targetOf, type Sending } from "./sending.js";
import type { HttpCallInput } from "../settings.js";
import { Throttle } from "./throttle.js";

export class Transport {
  private readonly gate: Gate;
  private readonly throttle = new Throttle();

  constructor(
    private readonly fetch: Fetch | undefined,
    private readonly limits: Limits,
  ) {
    this.gate = new Gate(limits.maxConcurrency);
  }

  checkOrigin({ method, url }: Outgoing): void {
    if (this.limits.allowedOrigins?.has(url.origin) !== false) return;
    refuse('the origin is not among "allowedOrigins"', { method, url: url.href });
  }

  /** `conditions` are the cache's headers. They are about this URL, so they follow no redirect. */
  send(request: Outgoing, call: HttpCallInput, lifetime: Lifetime, conditions?: HeaderRecord): Promise<Reply> {
    const { http } = call;
    const limit = call.front?.limit;
    const atOnce = (): Promise<Reply> => this.attempt(request, http.timeoutMs ?? 0, lifetime, conditions);
    const inTurn = limit ? () => this.throttle.run(limit, lifetime, atOnce) : atOnce;
    const attempt = request.log?.countingTries(inTurn) ?? inTurn;
    return http.retries && isRepeatable(request, call) ? withRetries(http.retries, lifetime, attempt) : attempt();
  }

  private async attempt(
    first: Outgoing,
    timeoutMs: number,
    lifetime: Lifetime,
    conditions: HeaderRecord | undefined,
  ): Promise<Reply> {
    let request = first;
    let deadline: number | undefined;
    for (let redirects = 0; ; redirects++) {
      const { origin } = request.url;
      const turn = this.gate.enter(origin, lifetime);
      if (turn) await turn;

      let sending: Sending | undefined;
      let sent: Outgoing | undefined;
      let reply: Reply | undefined;
      try {
        lifetime.throwIfEnded();
        sent = conditions && !redirects ? { ...request, headers: { ...conditions, ...request.headers } } : request;
        first.log?.sending();
        sending = this.start(sent);
        let exchange = lifetime.wait(replyTo(sent, sending, first.keepsBytes));
        if (timeoutMs) {
          // From here, so that a burst of calls doesn't time out in our own queue.
          deadline ??= Date.now() + timeoutMs;
          exchange = within(deadline - Date.now(), exchange, () => timedOut(timeoutMs));
        }
        reply = await exchange;
      } catch (error) {
        sending?.cancel();
        throw error;
      } finally {
        this.gate.leave(origin);
        if (sent) first.log?.ended(exchangeOf(sent, reply));
      }

      const location = locationOf(reply);
      if (location === null) return redirects ? { ...reply, isRedirected: true } : reply;
      if (redirects === MAX_REDIRECTS) throw failureOf(reply, `The upstream made more than ${MAX_REDIRECTS} redirects`);
      request = redirected(request, reply.status, location);
      this.checkOrigin(request);
    }
  }

  private start(request: Outgoing): Sending {
    const { fetch, limits } = this;
    return (fetch ? undefined : sendDirectly(request, limits)) ?? sendByFetch(request, limits, fetch);
  }
}

async function replyTo(request: Outgoing, { received }: Sending, keepsBytes = false): Promise<Reply> {
  try {
    const { status, headers, bytes, isRedirected, isCutShort } = await received;
    const type = headers.get("content-type") ?? "";
    const { text, isBase64 } = contentOf(bytes, type);
    if (isCutShort && !showsItsEnd(text, type) && (await isCutShort())) {
      throw new NetworkError(targetOf(request), undefined, "The upstream's compressed reply was cut short");
    }
    const reply: Reply = {
      method: request.method,
      url: request.url.href,
      status,
      headers,
      text,
      isBase64,
      isRedirected,
    };
    if (keepsBytes && !isBase64) reply.base64 = base64(bytes);
    return reply;
  } catch (error) {
    throw error instanceof UpstreamError ? error : new NetworkError(targetOf(request), error);
  }
}

/** A JSON object or list that is cut short fails to parse, so most replies need no second decompression. */
function showsItsEnd(text: string, type: string): boolean {
  return JSON_TYPE.test(type) && (text.startsWith("{") || text.startsWith("["));
}
