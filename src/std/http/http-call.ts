import { codeOf } from "../../runtime/errors.js";
import type { Builtin, Input } from "../builtin.js";
import { Batches } from "./batch.js";
import { Cache } from "./cache/cache.js";
import type { CacheStore } from "./cache/stores.js";
import { refuse } from "./errors.js";
import { withLifetime, type CallContext } from "./lifetime.js";
import { limitsOf, type HttpCallOptions } from "./options.js";
import { resultOf, type Reply } from "./reply.js";
import { headOf, withBody, type Outgoing } from "./request.js";
import { fieldOf, isRead, readCall, type Call } from "./settings.js";
import { Transport, type Fetch } from "./transport.js";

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

  function send(call: Call, context: CallContext): Promise<Reply> {
    const head = headOf(call);
    transport.checkOrigin(head.url);
    return withLifetime(context, call.http, (lifetime) => {
      const answer = (request: Outgoing): Promise<Reply> =>
        cache.answer({ call, request, lifetime, logger: context.logger });
      return isRead(call.method) ? answer(head) : lifetime.wait(withBody(head, call)).then(answer);
    });
  }

  async function httpCall(input: Input, context = NO_CONTEXT): Promise<unknown> {
    try {
      const call = readCall(input);
      const { http } = call;
      if (http.required?.some((name) => fieldOf(call, name) == null)) return null;
      return http.batch ? await batches.join(call, http.batch, context) : resultOf(await send(call, context), http);
    } catch (error) {
      // What is not ours came from the input: a getter that throws, or an object that contains itself.
      if (codeOf(error) === "TOOL_ERROR") refuse("the input cannot be written as a request", { cause: error });
      throw error;
    }
  }

  return Object.assign(httpCall, { bridge: { urlPaths: ["path"] } });
}
