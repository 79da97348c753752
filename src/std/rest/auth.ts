/** Turns `auth` into the `Authorization` header, or into the client whose token will go there. */
import { percentEncode } from "../../support/percent-encode.js";
import { refuse } from "../http/errors.js";
import { base64, utf8 } from "../http/reply/bytes.js";
import { requestHeadersOf } from "../http/request/headers.js";
import { parseUrl } from "../http/request/url.js";
import { textOf } from "../http/request/values.js";
import type { Auth, HttpInput } from "./input.js";

export interface OAuthClient {
  tokenUrl: string;
  /** The header that carries the client's id and secret. */
  authorization: string;
  scope: string;
}

const OAUTH_KEYS = ["tokenUrl", "clientId", "clientSecret"] as const;
const KEYS_BY_KIND: (readonly (keyof Auth)[])[] = [["bearer"], ["user"], OAUTH_KEYS];

/** The kinds of `auth` that the keys belong to, each named by one of its keys. */
export function problemOfAuthKinds(isGiven: (key: keyof Auth) => boolean): string | undefined {
  const kinds = KEYS_BY_KIND.map((keys) => keys.find(isGiven)).filter((key) => key !== undefined);
  return kinds.length > 1
    ? `"auth" takes one kind of credential, but has both "${kinds[0]}" and "${kinds[1]}"`
    : undefined;
}

/** Gives `undefined` if no header is to be sent. */
export function credentialsOf(auth: Auth): string | OAuthClient | undefined {
  const problem = problemOfAuthKinds((key) => auth[key] != null);
  if (problem) refuse(problem);
  const text = (key: keyof Auth): string => textOf(auth[key], `auth.${key}`) ?? "";
  if (auth.bearer != null) return `Bearer ${text("bearer")}`;
  if (auth.user != null) {
    if (text("user").includes(":")) refuse('"auth.user" cannot have a colon, which would start the password');
    return basic(text("user"), text("password"));
  }
  // A secret that is wired but unset is a fault of the deployment. The call must not go on without a token.
  if (!OAUTH_KEYS.some((key) => key in auth)) return undefined;
  const missing = OAUTH_KEYS.find((key) => auth[key] == null);
  if (missing) refuse(`OAuth needs "auth.${missing}", which is not set`);
  return {
    tokenUrl: parseUrl(text("tokenUrl"), '"auth.tokenUrl"').href,
    // RFC 6749, section 2.3.1: both are encoded before they are joined.
    authorization: basic(percentEncode(text("clientId")), percentEncode(text("clientSecret"))),
    scope: Array.isArray(auth.scope) ? auth.scope.join(" ") : text("scope"),
  };
}

function basic(user: string, password: string): string {
  return `Basic ${base64(utf8(`${user}:${password}`))}`;
}

export function authorized(call: HttpInput, authorization: string): HttpInput {
  const headers = requestHeadersOf(call.headers);
  headers.authorization = authorization;
  return Object.assign({}, call, { headers });
}
