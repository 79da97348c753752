/** OAuth's client credentials grant (RFC 6749, section 4.4). Tokens are kept in this memory and nowhere else. */
import { CALL_DETAILS, detailsOf, type Exchange } from "../../runtime/calls/call-details.js";
import { codeOf } from "../../runtime/errors.js";
import { boundedEntryOf } from "../../support/collections.js";
import { REDACTED } from "../../support/secrets.js";
import { UpstreamError } from "../http/errors.js";
import { memberOf } from "../http/settings.js";
import type { CallContext } from "../http/transport/lifetime.js";
import type { OAuthClient } from "./auth.js";
import type { HttpInput } from "./input.js";

const MOST_CLIENTS = 10_000;
/** A token is renewed this long before it expires, or halfway through a life that is shorter than twice this. */
const RENEWAL_MARGIN_MS = 30_000;

export type SendTokenRequest = (call: HttpInput, context: CallContext) => Promise<unknown>;

export interface AccessToken {
  value: Promise<string>;
  /** As a `Date.now()`. It is infinite while the token is on its way, and if the server states no lifetime. */
  renewAt: number;
}

export class Tokens {
  private readonly known = new Map<string, AccessToken>();

  constructor(private readonly send: SendTokenRequest) {}

  /** Calls that had the same token `refused` get the same new one, so a burst of 401s costs one renewal. */
  get(client: OAuthClient, context: CallContext, refused?: AccessToken): AccessToken {
    const key = `${client.tokenUrl} ${client.authorization} ${client.scope}`;
    const current = this.known.get(key);
    if (current && current !== refused && Date.now() < current.renewAt) return current;
    this.known.delete(key);
    return boundedEntryOf(this.known, key, MOST_CLIENTS, () => {
      const askedAt = Date.now();
      const value = this.request(client, context).then(
        ({ accessToken, lifeMs }) => {
          token.renewAt = askedAt + lifeMs - Math.min(RENEWAL_MARGIN_MS, lifeMs / 2);
          return accessToken;
        },
        (error: unknown) => {
          token.renewAt = -Infinity;
          throw error;
        },
      );
      const token: AccessToken = { value, renewAt: Infinity };
      return token;
    });
  }

  private async request(
    { tokenUrl, authorization, scope }: OAuthClient,
    context: CallContext,
  ): Promise<{ accessToken: string; lifeMs: number }> {
    const call: HttpInput = {
      baseUrl: tokenUrl,
      method: "POST",
      headers: { authorization, accept: "application/json", "content-type": "application/x-www-form-urlencoded" },
      cache: 0,
      http: { body: { grant_type: "client_credentials", ...(scope && { scope }) } },
    };
    const target = { method: "POST", url: tokenUrl };
    const reply = await this.send(call, detached(context)).catch((error: unknown) => {
      throw codeOf(error) === "UPSTREAM_ERROR"
        ? new UpstreamError(failureMessageOf(error as UpstreamError), target)
        : error;
    });
    const accessToken = memberOf(reply, "access_token");
    if (typeof accessToken !== "string" || accessToken === "") {
      throw new UpstreamError(`The token server's reply has no "access_token"`, target);
    }
    const seconds = Number(memberOf(reply, "expires_in") ?? NaN);
    return { accessToken, lifeMs: seconds >= 0 ? seconds * 1000 : Infinity };
  }
}

/** Other requests may wait for the same token, so it is fetched without the signal and time limit of the one that asked first. */
function detached(context: CallContext): CallContext {
  const { onExchange } = detailsOf(context);
  const withoutSecrets = ({ method, url, reply, timing }: Exchange): void =>
    onExchange?.({
      method,
      url,
      timing,
      headers: {},
      reply: reply && { ...reply, headers: new Headers(), text: REDACTED },
    });
  return { logger: context.logger, [CALL_DETAILS]: { owner: {}, onExchange: onExchange && withoutSecrets } };
}

/** RFC 6749, section 5.2. Any other text of the reply might quote a credential. */
const STANDARD_ERROR = /^(?:invalid_(?:request|client|grant|scope)|unauthorized_client|unsupported_grant_type)$/;

/** The status goes only in the message. As `extensions.status`, a 401 would tell a client that its own login is wrong. */
function failureMessageOf({ message, body }: UpstreamError): string {
  const reason = memberOf(body, "error");
  const suffix = typeof reason === "string" && STANDARD_ERROR.test(reason) ? ` (${reason})` : "";
  return `No OAuth token could be had. ${message}${suffix}`;
}
