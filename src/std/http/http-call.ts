import { detailsOf, type Exchange } from "../../runtime/calls/call-details.js";
import { codeOf } from "../../runtime/errors.js";
import { rejection } from "../../support/promises.js";
import type { Builtin, Input } from "../builtin.js";
import { Batches } from "./batch.js";
import { Cache, CacheableExchange } from "./cache/cache.js";
import type { CacheStore } from "./cache/stores.js";
import { refuse, type RequestTarget } from "./errors.js";
import { ExchangeLog } from "./exchange-log.js";
import { ownHttpCalls } from "./front.js";
import { withLifetime, type CallContext } from "./transport/lifetime.js";
import { limitsOf, type HttpCallOptions } from "./options.js";
import { resultOf, type Reply } from "./reply/reply.js";
import { exchangeOf, headOf, withBody, type Outgoing } from "./request/request.js";
import { isMissingRequired, isRead, readCall, type HttpCallInput } from "./settings.js";
import { sendOrShare } from "./shared-reads.js";
import type { Fetch } from "./transport/fetch.js";
import { Transport } from "./transport/transport.js";

/** Direct calls that bring no context count as one run. */
const NO_CONTEXT: CallContext = {};

/**
 * Makes an `httpCall` tool with a cache and limits of its own.
 *
 * @param fetch Default: the global `fetch`, looked up at each call. Wrap it to sign requests or renew tokens.
 * @param cacheStore Default: 64 MiB in memory.
 * @example
 * const httpCall = createHttpCall(undefined, redisCacheStore(redis), { allowedOrigins: ["https://api.example.com"] });
 * bridgeTransform(schema, document, { tools: { "std.httpCall": httpCall } });
 */
export function createHttpCall(
  fetch?: Fetch | null,
  cacheStore?: CacheStore | null,
  options?: HttpCallOptions,
): Builtin<Promise<unknown>> {
  if (fetch != null && typeof fetch !== "function") throw new TypeError('createHttpCall: "fetch" must be a function');
  if (cacheStore != null && !(typeof cacheStore.get === "function" && typeof cacheStore.set === "function")) {
    throw new TypeError('createHttpCall: "cacheStore" must have the methods "get" and "set"');
  }
  const transport = new Transport(fetch ?? undefined, limitsOf(options ?? {}));
  const cache = new Cache(transport, cacheStore ?? undefined);
  const batches = new Batches(send);

  function send(call: HttpCallInput, context: CallContext): Promise<Reply> {
    const head = headOf(call);
    transport.checkOrigin(head);
    return sendOrShare(call, head, context, () => sendAlone(call, head, context));
  }

  function sendAlone(call: HttpCallInput, head: Outgoing, context: CallContext): Promise<Reply> {
    const { isWrite, onExchange } = detailsOf(context);
    return withLifetime(context, call, (lifetime) => {
      const ask = (request: Outgoing): Promise<Reply> =>
        cache.answer(new CacheableExchange(call, request, lifetime, context.logger, isWrite));
      const answer = onExchange ? (request: Outgoing) => askObserved(ask, request, onExchange) : ask;
      return isRead(call.method) ? answer(head) : lifetime.wait(withBody(head, call)).then(answer);
    });
  }

  function start(input: Input, context: CallContext): Promise<unknown> {
    const call = readCall(input);
    const { http } = call;
    call.front?.onReceived();
    if (isMissingRequired(http, call.fields)) return Promise.resolve(null);
    if (http.batch) return batches.join(call, http.batch, context).catch(failWithCode);
    return send(call, context).then((reply) => resultOf(reply, call), failWithCode);
  }

  function httpCall(input: Input, context = NO_CONTEXT): Promise<unknown> {
    try {
      return start(input, context);
    } catch (error) {
      return rejection(error).catch(failWithCode);
    }
  }

  ownHttpCalls.add(httpCall);
  return Object.assign(httpCall, { bridge: { urlPaths: ["path"], describedAs: "httpCall" as const, requestOf } });
}

/** What is not ours came from the input: a getter that throws, or an object that contains itself. */
function failWithCode(error: unknown): never {
  if (codeOf(error) === "TOOL_ERROR") refuse("the input cannot be written as a request", { cause: error });
  throw error;
}

/** The transport reports each request that it sends. If it reports none, the cache has answered. */
async function askObserved(
  ask: (request: Outgoing) => Promise<Reply>,
  request: Outgoing,
  listener: (exchange: Exchange) => void,
): Promise<Reply> {
  const log = new ExchangeLog(listener);
  const reply = await ask({ ...request, log });
  if (log.isEmpty) listener({ ...exchangeOf(request, reply), isCached: true });
  return reply;
}

/** If the call would be refused for a field, a header or a setting, its method and address still tell which it is. */
function requestOf(input: unknown): RequestTarget | undefined {
  const addressOf = ({ method, baseUrl, path }: Input): Input => ({ method, baseUrl, path });
  for (const pick of [(whole: Input) => whole, addressOf]) {
    try {
      const { method, url } = headOf(readCall(pick(input as Input)));
      return { method, url: url.href };
    } catch {
      // The call itself reports why it is refused.
    }
  }
  return undefined;
}
