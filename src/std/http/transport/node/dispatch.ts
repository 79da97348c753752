import type { Bytes } from "../../reply/bytes.js";
import type { HeaderRecord } from "../../request/headers.js";
import type { Outgoing } from "../../request/request.js";
import { locationOf } from "../redirects.js";
import { tooLarge, type Received, type Sending } from "../sending.js";
import type { Dispatcher, Handler } from "../undici.js";
import { sinkFor, type BodyListener, type Sink } from "./body.js";
import { RawHeaders, type RawList } from "./raw-headers.js";
import { endOfTurn } from "./turn.js";

const WITHOUT_BODY = new Set([204, 205, 304]);
const PROXY_AUTHENTICATION_REQUIRED = 407;
const MISDIRECTED = 421;
/** A larger body gains nothing by company, and many of them should not be parsed and held at once. */
const LARGEST_PUT_OFF = 2 ** 16;

/** One request on a dispatcher. Undici calls `onConnect`, `onHeaders`, `onData` and `onComplete`, or `onError`. */
export class Dispatch implements Sending, Handler, BodyListener {
  readonly received: Promise<Received>;
  private resolve!: (received: Received | Promise<Received>) => void;
  private reject!: (error: Error) => void;
  private isSettled = false;
  /** Present from when the request has a connection until the reply has left it. */
  private abort: (() => void) | undefined = undefined;
  private status = 0;
  private headers: RawHeaders | undefined = undefined;
  private body: Sink | undefined = undefined;
  /** The request that was sent in this one's place. */
  private repeat: Dispatch | undefined = undefined;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly request: Outgoing,
    private readonly sentHeaders: HeaderRecord,
    private readonly maxBytes: number,
    private readonly isRepeat = false,
  ) {
    this.received = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    void endOfTurn().then(this.send.bind(this));
  }

  private send(): void {
    if (this.isSettled) return;
    const { dispatcher, request, sentHeaders } = this;
    const { method, url, body = null } = request;
    const path = url.pathname + url.search;
    try {
      // A dispatcher may be set up to follow redirects, which would take them past `allowedOrigins`.
      dispatcher.dispatch({ origin: url.origin, path, method, headers: sentHeaders, body, maxRedirections: 0 }, this);
    } catch (error) {
      this.onError(error as Error);
    }
  }

  cancel(): void {
    this.repeat?.cancel();
    this.onError(new Error("The request was cancelled"));
  }

  onConnect(abort: () => void): void {
    if (this.isSettled) abort();
    else this.abort = abort;
  }

  onHeaders(status: number, list: RawList): boolean {
    // A status such as 103 comes ahead of the real one.
    if (status < 200 || this.isSettled) return true;
    const headers = (this.headers = new RawHeaders(list));
    this.status = status;
    // `fetch` does the same with these two statuses.
    if (status === PROXY_AUTHENTICATION_REQUIRED) this.onError(new Error("The proxy asks for authentication"));
    else if (status === MISDIRECTED && !this.isRepeat) this.sendAgain();
    else if (WITHOUT_BODY.has(status) || locationOf({ status, headers }) !== null) this.onBody(new Uint8Array(), false);
    else this.body = sinkFor(headers.get("content-encoding"), this.maxBytes, this);
    return true;
  }

  onData(chunk: Bytes): boolean {
    if (!this.isSettled) this.body!.write(chunk);
    return true;
  }

  onComplete(): void {
    this.abort = undefined;
    if (!this.isSettled) this.body!.end(false);
  }

  onBody(bytes: Bytes, isCutShort: boolean): void {
    if (!this.settle()) return;
    const received: Received = { status: this.status, headers: this.headers!, bytes, isRedirected: false };
    if (isCutShort) received.isCutShort = () => true;
    if (bytes.length > LARGEST_PUT_OFF) this.resolve(received);
    else void endOfTurn().then(this.resolve.bind(undefined, received));
  }

  onTooLarge(): void {
    if (this.settle()) this.reject(tooLarge(this.request, this.status, this.maxBytes));
  }

  /** Wrapped as `fetch` wraps it, so that a code such as ECONNREFUSED is in the same place in the chain of causes. */
  onError(cause: Error): void {
    if (this.settle()) this.reject(new TypeError("fetch failed", { cause }));
  }

  private sendAgain(): void {
    this.settle();
    this.repeat = new Dispatch(this.dispatcher, this.request, this.sentHeaders, this.maxBytes, true);
    this.resolve(this.repeat.received);
  }

  /** Lets go of what is left of the reply. False if the outcome has been decided before. */
  private settle(): boolean {
    if (this.isSettled) return false;
    this.isSettled = true;
    this.body?.destroy();
    // Not at once: the rest of a short reply is usually in the same packet, and then the connection can be kept.
    if (this.abort) queueMicrotask(() => this.abort?.());
    return true;
  }
}
