/** One try of a request: the wait for its turn, the exchange, and the redirects that it follows. */
import { NetworkError, UpstreamError } from "../errors.js";
import { base64 } from "../reply/bytes.js";
import { contentOf, JSON_TYPE } from "../reply/content.js";
import { failureOf, type Reply } from "../reply/reply.js";
import type { HeaderRecord, ReplyHeaders } from "../request/headers.js";
import { exchangeOf, type Outgoing } from "../request/request.js";
import type { Gate } from "./gate.js";
import { after, timedOut, type Follower, type Lifetime, type Timer } from "./lifetime.js";
import { locationOf, MAX_REDIRECTS, redirected } from "./redirects.js";
import { targetOf, type Received, type Sending } from "./sending.js";

/** What an attempt needs of its transport. */
export interface Sender {
  readonly gate: Gate;
  /** Throws if the request may not go where it says. */
  checkOrigin(request: Outgoing): void;
  start(request: Outgoing): Sending;
}

/** Not an async function, which with the race against the lifetime would take six promises for each request. */
export class Attempt implements Follower {
  readonly reply: Promise<Reply>;
  private resolve!: (reply: Reply) => void;
  private reject!: (error: unknown) => void;
  private request: Outgoing;
  private redirects = 0;
  /** These two are present from when the request has left until its exchange ends. */
  private sent: Outgoing | undefined = undefined;
  private sending: Sending | undefined = undefined;
  private timer: Timer = undefined;
  private deadline: number | undefined = undefined;

  /** `conditions` are the cache's headers. They are about the first URL, so they follow no redirect. */
  constructor(
    private readonly sender: Sender,
    private readonly first: Outgoing,
    private readonly timeoutMs: number,
    private readonly lifetime: Lifetime,
    private readonly conditions: HeaderRecord | undefined,
  ) {
    this.reply = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    this.request = first;
    this.awaitTurn();
  }

  /** Also ends the exchange, if there is one. A failure that comes after the first changes nothing. */
  fail(error: unknown): void {
    this.sending?.cancel();
    this.endExchange(undefined);
    this.reject(error);
  }

  private awaitTurn(): void {
    const turn = this.sender.gate.enter(this.request.url.origin, this.lifetime);
    if (turn) turn.then(() => this.send(), this.reject);
    else this.send();
  }

  private send(): void {
    const { request, conditions, lifetime, timeoutMs } = this;
    try {
      lifetime.throwIfEnded();
    } catch (reason) {
      this.sender.gate.leave(this.request.url.origin);
      return this.reject(reason);
    }
    const isConditional = conditions && this.redirects === 0;
    this.sent = isConditional ? { ...request, headers: { ...conditions, ...request.headers } } : request;
    lifetime.add(this);
    try {
      this.first.log?.sending();
      this.sending = this.sender.start(this.sent);
    } catch (error) {
      return this.fail(error);
    }
    this.sending.received.then(this.read.bind(this), this.lose.bind(this));
    // A user's `fetch` may have aborted the call before it returned.
    if (this.hasEnded()) return this.sending.cancel();
    if (!timeoutMs) return;
    // From here, so that a burst of calls doesn't time out in our own queue.
    this.deadline ??= Date.now() + timeoutMs;
    this.timer = after(this.deadline - Date.now(), () => this.fail(timedOut(timeoutMs)));
  }

  private hasEnded(): boolean {
    return this.sent === undefined;
  }

  private read({ status, headers, bytes, isRedirected, isCutShort }: Received): void {
    if (this.hasEnded()) return;
    try {
      const { method, url } = this.request;
      const type = headers.get("content-type") ?? "";
      const { text, isBase64 } = contentOf(bytes, type);
      const reply: Reply = new ReceivedReply(method, url.href, status, headers, text, isBase64, isRedirected);
      if (this.first.keepsBytes && !isBase64) reply.base64 = base64(bytes);
      if (isCutShort && !showsItsEnd(text, type)) void this.proceedIfWhole(reply, isCutShort);
      else this.proceed(reply);
    } catch (error) {
      this.lose(error);
    }
  }

  private async proceedIfWhole(reply: Reply, isCutShort: NonNullable<Received["isCutShort"]>): Promise<void> {
    const message = "The upstream's compressed reply was cut short";
    try {
      if (await isCutShort()) throw new NetworkError(targetOf(this.request), undefined, message);
      if (!this.hasEnded()) this.proceed(reply);
    } catch (error) {
      this.lose(error);
    }
  }

  private lose(error: unknown): void {
    if (this.hasEnded()) return;
    this.fail(error instanceof UpstreamError ? error : new NetworkError(targetOf(this.request), error));
  }

  private proceed(reply: Reply): void {
    try {
      this.endExchange(reply);
      const location = locationOf(reply);
      if (location === null) return this.resolve(this.redirects ? { ...reply, isRedirected: true } : reply);
      if (this.redirects++ === MAX_REDIRECTS) {
        throw failureOf(reply, `The upstream made more than ${MAX_REDIRECTS} redirects`);
      }
      this.request = redirected(this.request, reply.status, location);
      this.sender.checkOrigin(this.request);
      this.awaitTurn();
    } catch (error) {
      this.reject(error);
    }
  }

  private endExchange(reply: Reply | undefined): void {
    const { sent } = this;
    if (!sent) return;
    this.sent = this.sending = undefined;
    if (this.timer) clearTimeout(this.timer);
    this.lifetime.delete(this);
    this.sender.gate.leave(this.request.url.origin);
    this.first.log?.ended(exchangeOf(sent, reply));
  }
}

/** A class, since a query keeps its replies for equal reads: see `support/young.ts`. */
class ReceivedReply implements Reply {
  constructor(
    readonly method: string,
    readonly url: string,
    readonly status: number,
    readonly headers: ReplyHeaders,
    readonly text: string,
    readonly isBase64: boolean,
    readonly isRedirected: boolean,
  ) {}
}

/** A JSON object or list that is cut short fails to parse, so most replies need no second decompression. */
function showsItsEnd(text: string, type: string): boolean {
  return JSON_TYPE.test(type) && (text.startsWith("{") || text.startsWith("["));
}
