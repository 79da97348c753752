/** Decides whether a request is answered from the store or sent, and what is kept of its reply. */
import type { Logger } from "../../../runtime/calls/tool.js";
import { describesBody, without } from "../request/headers.js";
import type { Lifetime } from "../transport/lifetime.js";
import { isReadable, isSuccess, type Reply } from "../reply/reply.js";
import type { Outgoing } from "../request/request.js";
import type { Address } from "../request/url.js";
import { isRead, isUnsafeMethod, isWriting, type HttpCallInput } from "../settings.js";
import type { Transport } from "../transport/transport.js";
import { entryOf, keyOf, replyOf, secondsInStore, withEchoes, type CacheEntry } from "./entry.js";
import { Flights } from "./flights.js";
import { conditionsFor, confirmed, isFresh, termsOf } from "./freshness.js";
import { GuardedStore } from "./guarded-store.js";
import { WriteLedger } from "./ledger.js";
import { memoryStore, type CacheStore } from "./stores.js";

export class CacheableExchange {
  constructor(
    readonly call: HttpCallInput,
    readonly request: Outgoing,
    readonly lifetime: Lifetime,
    readonly logger: Logger | undefined,
    /** The call is what a mutation is for. If its method is unsafe too, it is sent whatever its `cache` says. */
    readonly isWrite: boolean | undefined,
  ) {}
}

export class Cache {
  private readonly store: GuardedStore;
  /** Whether others may put entries in the store. */
  private readonly isShared: boolean;
  private readonly ledger = new WriteLedger();
  private readonly flights = new Flights();

  constructor(
    private readonly transport: Transport,
    store: CacheStore | undefined,
  ) {
    this.store = new GuardedStore(store ?? memoryStore());
    this.isShared = store !== undefined;
  }

  answer(exchange: CacheableExchange): Promise<Reply> {
    const { cache, method } = exchange.call;
    if (exchange.isWrite && isUnsafeMethod(method)) return this.send(exchange);
    if (cache === "auto") return isRead(method) ? this.answerByHeaders(exchange) : this.send(exchange);
    return cache > 0 ? this.answerForSeconds(exchange, cache) : this.send(exchange);
  }

  private answerByHeaders(exchange: CacheableExchange): Promise<Reply> {
    const { call, request, lifetime } = exchange;
    if (this.mayHold(request.url)) return this.answerFromStore(exchange);
    const askedAt = this.ledger.now();
    return this.transport.send(request, call, lifetime).then((reply) => {
      const kept = this.keepByHeaders(reply, askedAt, exchange);
      return kept ? kept.then(() => reply) : reply;
    });
  }

  private async answerFromStore(exchange: CacheableExchange): Promise<Reply> {
    const { call, request, lifetime, logger } = exchange;
    const key = await keyOf(request);
    const found = await this.find(key, exchange);
    const entry = found?.freshFor === undefined ? undefined : found;
    if (entry && isFresh(entry)) return replyOf(entry, request);

    const askedAt = this.ledger.now();
    const conditions = entry && conditionsFor(entry, request);
    let reply = await this.transport.send(request, call, lifetime, conditions);
    if (conditions && reply.status === 304 && !reply.isRedirected) {
      reply = confirmed(entry, reply) ?? (await this.transport.send(request, call, lifetime));
    }
    const kept = this.keepByHeaders(reply, askedAt, exchange, key);
    if (kept) await kept;
    else if (entry && reply.status < 500) await this.store.delete(key, logger);
    return reply;
  }

  /** Gives a promise only if the reply's headers let it be stored. */
  private keepByHeaders(
    reply: Reply,
    askedAt: number,
    exchange: CacheableExchange,
    key?: string,
  ): Promise<void> | undefined {
    const { request } = exchange;
    const terms = isStorable(reply) ? termsOf(request, reply, askedAt) : undefined;
    if (!terms) return undefined;
    const entry = entryOf(request, reply, askedAt, terms.freshFor);
    const keep = (known: string): Promise<void> => this.keep(known, entry, terms.keepFor, exchange);
    return key === undefined ? keyOf(request).then(keep) : keep(key);
  }

  private async answerForSeconds(exchange: CacheableExchange, seconds: number): Promise<Reply> {
    const { call, request } = exchange;
    const key = await keyOf(request);
    // A call made after a write must not join a request from before it.
    const flight = [
      key,
      seconds,
      call.http.timeoutMs,
      call.http.retries,
      request.keepsBytes,
      this.lastWrite(request),
    ].join();
    return this.flights.join(flight, exchange.lifetime, async (lifetime) => {
      const entry = await this.find(key, exchange);
      if (entry && secondsInStore(entry) < seconds) return replyOf(entry, request);
      const askedAt = this.ledger.now();
      const reply = await this.send(new CacheableExchange(call, request, lifetime, exchange.logger, exchange.isWrite));
      if (isStorable(reply)) await this.keep(key, entryOf(request, reply, askedAt), seconds, exchange);
      return reply;
    });
  }

  private send(exchange: CacheableExchange): Promise<Reply> {
    const { call, request, lifetime } = exchange;
    const sending = this.transport.send(request, call, lifetime);
    return isWriting(call) ? this.outdateAfter(sending, exchange) : sending;
  }

  private async outdateAfter(sending: Promise<Reply>, exchange: CacheableExchange): Promise<Reply> {
    const { request } = exchange;
    const reply = await sending.catch((error: unknown) => {
      // A write whose reply was lost may have been carried out. Its caller has no time left to wait for the store.
      void this.outdate(request.url, exchange);
      throw error;
    });
    if (reply.status < 400 || reply.isRedirected) {
      await Promise.all(urlsChangedBy(request, reply).map((url) => this.outdate(url, exchange)));
    }
    return reply;
  }

  /** The ledger outdates every caller's reads in this process. Other replicas learn only of what is deleted. */
  private async outdate(url: Address, { request, logger }: CacheableExchange): Promise<void> {
    this.ledger.noteWrite(url);
    const reads = this.mayHold(url) ? readsBy({ ...request, url }) : [];
    await Promise.all(reads.map(async (read) => this.store.delete(await keyOf(read), logger)));
  }

  /** Hashing a request costs more than all our other work on it, so it is put off until there is a point. */
  private mayHold(url: Address): boolean {
    return this.isShared || this.ledger.mayHaveStored(url);
  }

  private async find(key: string, { request, logger }: CacheableExchange): Promise<CacheEntry | undefined> {
    const entry = await this.store.get(key, logger);
    // Decoded text does not tell which bytes it came from.
    if (request.keepsBytes && entry?.isBase64 === false && entry.base64 === undefined) return undefined;
    return entry && entry.askedAt > this.lastWrite(request) ? withEchoes(entry, request) : undefined;
  }

  private async keep(
    key: string,
    entry: CacheEntry,
    seconds: number,
    { call, request, logger }: CacheableExchange,
  ): Promise<void> {
    if (entry.askedAt < this.lastWrite(request) || !isReadable(replyOf(entry, request), call)) return;
    this.ledger.noteStored(request.url);
    await this.store.set(key, entry, seconds, logger);
  }

  /** A POST that is cached is a search, and must not outdate itself. */
  private lastWrite({ method, url }: Outgoing): number {
    return isRead(method) ? this.ledger.lastWrite(url) : 0;
  }
}

function isStorable(reply: Reply): boolean {
  return isSuccess(reply) && !reply.isRedirected;
}

/** The URL of a write, and those on its origin that it was redirected to or that its reply names (RFC 9111, 4.4). */
function urlsChangedBy({ url }: Outgoing, reply: Reply): Address[] {
  const urls = new Map([[url.href, url]]);
  const names = [reply.isRedirected && reply.url, reply.headers.get("location"), reply.headers.get("content-location")];
  for (const name of names) {
    const named = name && URL.canParse(name, reply.url) ? new URL(name, reply.url) : undefined;
    if (named?.origin !== url.origin) continue;
    named.hash = "";
    urls.set(named.href, named);
  }
  return [...urls.values()];
}

/** The writer's own reads of the URL. They have a content type if their tool block sets one for all methods. */
function readsBy({ url, headers: written }: Outgoing): Outgoing[] {
  const common = without(written, (name) => describesBody(name) || /^(?:if-|idempotency-key$|prefer$)/.test(name));
  const type = written["content-type"];
  const variants = type === undefined ? [common] : [common, { ...common, "content-type": type }];
  return variants.flatMap((headers) => ["GET", "HEAD"].map((method) => ({ method, url, headers })));
}
