/** `std.rest`: a closed input, credentials and paging in front of the run's `httpCall`, which sends every request. */
import { detailsOf, scopeOf } from "../../runtime/calls/call-details.js";
import type { SharedReads } from "../../runtime/calls/tool-scope.js";
import type { Tool } from "../../runtime/calls/tool.js";
import { rejection } from "../../support/promises.js";
import type { Builtin, Input } from "../builtin.js";
import { refuse, type RequestTarget } from "../http/errors.js";
import type { Front, RateLimit } from "../http/front.js";
import { headOf } from "../http/request/request.js";
import { urlOf } from "../http/request/url.js";
import { queryOf } from "../http/request/values.js";
import { isMissingRequired, readCall } from "../http/settings.js";
import { timedOut, within, type CallContext } from "../http/transport/lifetime.js";
import { paged } from "../paging/index.js";
import { cannotPageWith } from "../paging/settings.js";
import { authorized, credentialsOf, type OAuthClient } from "./auth.js";
import { clientOf, withFront, type Client } from "./client.js";
import { explained, failInOurWords, statusOf } from "./failures.js";
import { checkInput, httpInputOf, VERBS, type HttpInput, type RestInput } from "./input.js";
import { pageCallOf, pageOf, type FetchedPage, type PageRequest } from "./pages.js";
import { keyOfRead, OpenRead } from "./repeats.js";
import { secretsSentBy, withoutCredentials } from "./secrets.js";
import type { AccessToken } from "./tokens.js";

const NO_CONTEXT: CallContext = {};

/** `standard` is the `httpCall` of a direct call, and of a run whose tools have none. */
export function createRest(standard: Tool): Builtin<Promise<unknown>> {
  function start(input: Input, context: CallContext, client: Client, reads: SharedReads | undefined): unknown {
    checkInput(input);
    const call = new RestCall(input, context, client, reads);
    if (!("connection" in input) && input.all == null) {
      // With `all: input.most` and no such argument, the first page would pass for the whole list.
      if ("all" in input && input.all === undefined) refuse('"all" is wired but has no value. Give it one with "??"');
      return call.result();
    }
    if (input.batch || input.envelope) refuse(cannotPageWith(input.batch ? "batch" : "envelope"));
    return paged(input, (request) => call.page(request));
  }

  // An async function would keep all that the call was made from until the reply came, for the collector to copy.
  function rest(input: Input, context = NO_CONTEXT): Promise<unknown> {
    try {
      const scope = scopeOf(context);
      const client = clientOf(scope?.httpCall ?? standard);
      const reads = scope?.sharedReads;
      // A listener is told of each call's request, so for it each call must work that out.
      const key = reads && client.isUnwrapped && !detailsOf(context).onExchange ? keyOfRead(input) : undefined;
      const repeated = key && (reads!.byInput.get(key) as OpenRead | undefined)?.repeat();
      if (repeated) return repeated;

      const outcome = Promise.resolve(start(input, context, client, reads));
      if (!key) return outcome.catch(failInOurWords);
      const read = new OpenRead(outcome);
      reads!.byInput.set(key, read);
      return read.result;
    } catch (error) {
      return rejection(error).catch(failInOurWords);
    }
  }

  return Object.assign(rest, {
    bridge: { urlPaths: VERBS, describedAs: "rest" as const, requestOf, withoutCredentials },
  });
}

/** One call of the tool, which may take several requests: for a token, after a 401, and for pages. */
class RestCall {
  private readonly front: Front;
  private readonly call: HttpInput;
  /** The latest request, with its credentials. */
  private sent: HttpInput;

  constructor(
    private readonly input: RestInput,
    private readonly context: CallContext,
    private readonly client: Client,
    sharedReads: SharedReads | undefined,
  ) {
    this.sent = this.call = httpInputOf(input);
    this.front = {
      reply: input.reply ?? "json",
      limit: input.limit ? rateLimitOf(input, this.call) : undefined,
      sharedReads,
      startedAt: Date.now(),
      onReceived: client.onReceived,
    };
  }

  result(): unknown {
    if (isMissingRequired(this.call.http)) return null;
    return this.input.errors ? this.explaining(() => this.authorize(this.call)) : this.authorize(this.call);
  }

  page(request: PageRequest): Promise<FetchedPage | null> {
    return this.explaining(async () => {
      if (isMissingRequired(this.call.http)) return null;
      const call = pageCallOf(this.call, request);
      const { url } = headOf(readCall(withFront(call, this.front)));
      return pageOf(await this.authorize(call), call.method, url.href);
    });
  }

  private async explaining<Result>(send: () => Result): Promise<Awaited<Result>> {
    try {
      return await send();
    } catch (error) {
      const { errors } = this.input;
      throw errors && statusOf(error) ? explained(error, errors, secretsSentBy(this.sent, this.input)) : error;
    }
  }

  private authorize(call: HttpInput): unknown {
    const credentials = this.input.auth ? credentialsOf(this.input.auth) : undefined;
    if (typeof credentials === "object") return this.sendWithToken(call, credentials);
    return this.send(credentials === undefined ? call : authorized(call, credentials));
  }

  private async sendWithToken(call: HttpInput, oauth: OAuthClient): Promise<unknown> {
    const { nullOn, envelope, timeoutMs } = call.http;
    const { tokens } = this.client;
    const token = tokens.get(oauth, this.context);
    const valueOf = ({ value }: AccessToken): Promise<string> =>
      timeoutMs ? within(timeoutMs, value, () => timedOut(timeoutMs)) : value;
    const bearer = `Bearer ${await valueOf(token)}`;
    // With 401 in `nullOn`, a token that has been revoked would pass for a missing record.
    const first = nullOn
      ? { ...call, http: { ...call.http, nullOn: nullOn.filter((status) => status !== 401) } }
      : call;
    try {
      const result = await this.send(authorized(first, bearer));
      if (!envelope || statusOf(result) !== 401) return result;
    } catch (error) {
      if (statusOf(error) !== 401) throw error;
    }
    const renewed = `Bearer ${await valueOf(tokens.get(oauth, this.context, token))}`;
    // A server may issue the same token again, and the call would then be given the 401 that the run has kept.
    if (renewed === bearer) this.front.sharedReads = undefined;
    return this.send(authorized(call, renewed));
  }

  private send(call: HttpInput): unknown {
    this.sent = call;
    return this.client.send(call, this.front, this.context);
  }
}

/** A call that gives a whole URL as its path has the origin in place of `baseUrl`. */
function rateLimitOf({ limit }: RestInput, { baseUrl, path }: HttpInput): RateLimit {
  const { origin, pathname } = urlOf(baseUrl, baseUrl ? "" : path, "");
  return { ...limit, baseUrl: baseUrl ? origin + pathname.replace(/\/$/, "") : origin };
}

/** If the call would be refused for its query, its method and address still tell which it is. */
function requestOf(input: unknown): RequestTarget | undefined {
  try {
    const { method, baseUrl, path, http } = httpInputOf(input as RestInput);
    const target = { method, url: urlOf(baseUrl, path, "").href };
    try {
      return { method, url: urlOf(baseUrl, path, queryOf(http.query ?? {}, http.arrays!)).href };
    } catch {
      return target;
    }
  } catch {
    // The call itself reports why it is refused.
    return undefined;
  }
}
