import { urlInHeader } from "../../header-url.js";
import { hasDotSegment } from "../request/dot-segments.js";
import { refuse } from "../errors.js";
import { describesBody, without, type ReplyHeaders } from "../request/headers.js";
import type { Outgoing } from "../request/request.js";
import { parseUrl } from "../request/url.js";

export const MAX_REDIRECTS = 5;

const REDIRECTS = new Set([301, 302, 303, 307, 308]);

export function locationOf({ status, headers }: { status: number; headers: ReplyHeaders }): string | null {
  return REDIRECTS.has(status) ? headers.get("location") : null;
}

/** The next request, by the rules of `fetch`, except that any header may be a credential. */
export function redirected(request: Outgoing, status: number, location: string): Outgoing {
  const url = parseUrl(urlInHeader(location), "a redirect's target", request.url.href);
  const becomesGet = status === 303 ? request.method !== "HEAD" : status <= 302 && request.method === "POST";
  const body = becomesGet ? undefined : request.body;
  const isSameOrigin = url.origin === request.url.origin;
  // The parser has resolved the plain dot segments. One that is left was encoded, as when an upstream echoes an id.
  if (isSameOrigin && hasDotSegment(url.pathname)) {
    refuse(`a redirect's target has an encoded "." or ".." segment`, {
      status,
      method: request.method,
      url: request.url.href,
    });
  }
  const headers = without(request.headers, (name) =>
    isSameOrigin ? becomesGet && describesBody(name) : body === undefined || name !== "content-type",
  );
  return { method: becomesGet ? "GET" : request.method, url, headers, body };
}
