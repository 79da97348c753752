/** Sends a request and reads its whole reply, within the limits that the options set. */
import { base64, concat, type Bytes } from "../reply/bytes.js";
import { CompressionWatch } from "./compression-watch.js";
import { contentOf, JSON_TYPE } from "../reply/content.js";
import { NetworkError, refuse, UpstreamError, type Target } from "../errors.js";
import { Gate } from "./gate.js";
import type { HeaderRecord } from "../request/headers.js";
import { timedOut, within, type Lifetime } from "./lifetime.js";
import { isResponse, responseOf, type MockResponse } from "../reply/mock-response.js";
import type { Limits } from "../options.js";
import { locationOf, MAX_REDIRECTS, redirected } from "./redirects.js";
import { failureOf, type Reply } from "../reply/reply.js";
import { exchangeOf, type Outgoing } from "../request/request.js";
import { isRepeatable, withRetries } from "./retries.js";
import type { Call } from "../settings.js";
import { Throttle } from "./throttle.js";

/** What `httpCall` passes to `fetch`. */
export type Fetch = (url: string, init: RequestInit) => Promise<Response | MockResponse>;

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
  send(request: Outgoing, call: Call, lifetime: Lifetime, conditions?: HeaderRecord): Promise<Reply> {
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

      const controller = new AbortController();
      let sent: Outgoing | undefined;
      let reply: Reply | undefined;
      try {
        lifetime.throwIfEnded();
        sent = conditions && !redirects ? { ...request, headers: { ...conditions, ...request.headers } } : request;
        first.log?.sending();
        let exchange = lifetime.wait(this.exchange(sent, controller.signal, first.keepsBytes));
        if (timeoutMs) {
          // From here, so that a burst of calls doesn't time out in our own queue.
          deadline ??= Date.now() + timeoutMs;
          exchange = within(deadline - Date.now(), exchange, () => timedOut(timeoutMs));
        }
        reply = await exchange;
      } catch (error) {
        controller.abort();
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

  private async exchange(request: Outgoing, signal: AbortSignal, keepsBytes = false): Promise<Reply> {
    const { method, body } = request;
    const url = request.url.href;
    const target = { method, url };
    // Called without `this`, which a platform's own fetch insists on.
    const send = this.fetch ?? fetch;
    try {
      // The headers are a copy, since a wrapper of fetch may add to them.
      const init: RequestInit = { method, headers: { ...request.headers }, body, signal, redirect: "manual" };
      const { dispatcher, maxResponseBytes } = this.limits;
      if (dispatcher) Object.assign(init, { dispatcher });
      const watch = this.fetch ? undefined : CompressionWatch.attach(init, maxResponseBytes, dispatcher);
      const given = await send(url, init);
      const response = isResponse(given) ? given : await responseOf(given, target);
      const { status, headers, redirected: isRedirected } = response;
      const type = headers.get("content-type") ?? "";
      const encoding = locationOf(response) === null ? headers.get("content-encoding") : null;
      if (!encoding) watch?.stop();
      const bytes = await this.read(response, target);
      const { text, isBase64 } = contentOf(bytes, type);
      if (encoding && !showsItsEnd(text, type) && (await watch?.isCutShort(encoding))) {
        throw new NetworkError(target, undefined, "The upstream's compressed reply was cut short");
      }
      const reply: Reply = { method, url, status, headers, text, isBase64, isRedirected };
      if (keepsBytes && !isBase64) reply.base64 = base64(bytes);
      return reply;
    } catch (error) {
      throw error instanceof UpstreamError ? error : new NetworkError(target, error);
    }
  }

  private async read(response: Response, target: Target): Promise<Bytes> {
    const { maxResponseBytes } = this.limits;
    const reader = (response.body as ReadableStream<Bytes> | null)?.getReader();
    const chunks: Bytes[] = [];
    const isWanted = locationOf(response) === null;
    let size = 0;
    while (reader && isWanted && size <= maxResponseBytes) {
      const { done, value } = await reader.read();
      if (done) return concat(chunks);
      chunks.push(value);
      size += value.length;
    }
    reader?.cancel().catch(() => undefined);
    if (size === 0) return new Uint8Array();
    const message = `The upstream's reply is larger than "maxResponseBytes" (${maxResponseBytes})`;
    throw new UpstreamError(message, { status: response.status, ...target });
  }
}

/** A JSON object or list that is cut short fails to parse, so most replies need no second decompression. */
function showsItsEnd(text: string, type: string): boolean {
  return JSON_TYPE.test(type) && (text.startsWith("{") || text.startsWith("["));
}
