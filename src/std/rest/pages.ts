/** One page of a paged call: the same request with other parameters, or at a URL that the upstream gave. */
import { isRecord } from "../../support/keys.js";
import type { Input } from "../builtin.js";
import { UpstreamError } from "../http/errors.js";
import { urlOf } from "../http/request/url.js";
import type { HttpInput } from "./input.js";

export interface PageRequest {
  /** Added to the call's own parameters, or to those of `url`. */
  query?: Input;
  url?: string;
}

export interface FetchedPage {
  body: unknown;
  /** Names are in lower case. */
  headers: Record<string, string>;
  /** The URL that was asked for, with all its parameters. */
  url: string;
}

/** `url` is passed on as the path, and so is refused unless it lies beneath `baseUrl`. */
export function pageCallOf(call: HttpInput, { query, url }: PageRequest): HttpInput {
  const http = { ...call.http, envelope: true, required: undefined };
  if (url === undefined) return { ...call, http: { ...http, query: { ...call.http.query, ...query } } };
  const first = urlOf(call.baseUrl, call.path, "");
  const next = URL.canParse(url, first.href) ? new URL(url, first.href) : undefined;
  if (!next) throw new UpstreamError("The upstream's link to the next page is not a URL");
  const base = new URL(call.baseUrl ? urlOf(call.baseUrl, "", "").href : first.origin);
  // The parameters of `baseUrl` are added to every path, and the link may have them already.
  for (const name of next.searchParams.keys()) base.searchParams.delete(name);
  // The URL of any other scheme, such as "mailto:", would pass for a relative path.
  if (next.origin !== base.origin) throw new UpstreamError('The link to the next page leads outside "baseUrl"');
  return { ...call, baseUrl: base.href, path: next.href, http: { ...http, query } };
}

/** A mock of `httpCall` may give the body although an envelope was asked for. */
export function pageOf(result: unknown, method: string, url: string): FetchedPage | null {
  if (result === null) return null;
  const isEnvelope =
    isRecord(result) && typeof result.status === "number" && isRecord(result.headers) && "body" in result;
  if (!isEnvelope) return { body: result, headers: {}, url };
  const { status, headers, body } = result as Omit<FetchedPage, "url"> & { status: number };
  if (status >= 200 && status < 300) return { body, headers, url };
  throw new UpstreamError(`The upstream answered with status ${status}`, { status, method, url, headers, body });
}
