/** `std.rest`: a closed input, credentials and paging in front of the run's `httpCall`, which sends every request. */
import { scopeOf } from "../../runtime/calls/call-details.js";
import type { ToolScope } from "../../runtime/calls/tool-scope.js";
import type { Tool } from "../../runtime/calls/tool.js";
import { isRecord } from "../../support/keys.js";
import { rejection } from "../../support/promises.js";
import type { Builtin, Input } from "../builtin.js";
import { refuse, type RequestTarget } from "../http/errors.js";
import { Front, ownHttpCalls, type RateLimit } from "../http/front.js";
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
import { secretsSentBy, withoutCredentials } from "./secrets.js";
import type { AccessToken } from "./tokens.js";

const NO_CONTEXT: CallContext = {};

/** `standard` is the `httpCall` of a direct call, and of a run whose tools have none. */
export function createRest(standard: Tool): Builtin<Promise<unknown>> {
  function start(input: Input, context: CallContext): unknown {
    checkInput(input);
    const call = new RestCall(input, context, standard);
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
      return Promise.resolve(start(input, context)).catch(failInOurWords);
    } catch (error) {
      return rejection(error).catch(failInOurWords);
    }
  }

  /** A wrapper of this tool or of `httpCall` must see every call, even if it has copied their metadata. */
  function isSharedRead(called: Tool, input: unknown, scope: ToolScope): boolean {
    return called === rest && ownHttpCalls.has(scope.httpCall ?? standard) && isOneGet(input);
  }

  return Object.assign(rest, {
    bridge: { urlPaths: VERBS, describedAs: "rest" as const, requestOf, withoutCredentials, isSharedRead },
  });
}

function isOneGet(input: unknown): boolean {
  return isRecord(input) && input.get != null && !("all" in input || "connection" in input);
}

/** One call of the tool, which may take several requests: for a token, after a 401, and for pages. */
class RestCall {
  private readonly client: Client;
  private readonly front: Front;
  private readonly call: HttpInput;
  /** The latest request, with its credentials. */
  private sent: HttpInput;

  constructor(
    private readonly input: RestInput,
    private readonly context: CallContext,
    standard: Tool,
  ) {
    const scope = scopeOf(context);
    this.client = clientOf(scope?.httpCall ?? standard);
    this.sent = this.call = httpInputOf(input);
    const limit = input.limit ? rateLimitOf(input, this.call) : undefined;
    this.front = new Front(input.reply ?? "json", limit, scope?.sharedReads, this.client.onReceived);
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
