import { isRecord, setOwn } from "../../../support/keys.js";
import { percentEncode } from "../../../support/percent-encode.js";
import { refuse } from "../errors.js";
import { TOKEN } from "../settings.js";
import { checkMembers, textOf } from "./values.js";

/** Names are in lower case. */
export type HeaderRecord = Record<string, string>;

/** The part of `Headers` that we read of a reply. A name must be asked for in lower case. */
export interface ReplyHeaders {
  get(name: string): string | null;
  has(name: string): boolean;
  keys(): Iterable<string>;
  /** A mock may lack it. */
  getSetCookie?(): string[];
}

/** These describe one connection. Forwarded from an incoming request, they would break the outgoing one. */
const OF_THE_CONNECTION =
  /^(?::.*|host|(?:proxy-)?connection|keep-alive|content-length|transfer-encoding|te|trailer|upgrade|expect)$/;

/** A browser accepts encodings, such as zstd, that not every `fetch` can undo. */
const OTHER_ENCODING = /(?:^|,)\s*(?!(?:gzip|deflate|br|identity)\s*(?:[;,]|$))[^\s,]/i;

export function requestHeadersOf(wired: unknown): HeaderRecord {
  if (wired == null) return {};
  if (!isRecord(wired)) refuse('"headers" must be an object');
  if (!(Symbol.iterator in wired)) checkMembers(wired, "headers");
  const headers: HeaderRecord = {};
  for (const [written, value] of Symbol.iterator in wired
    ? (wired as Iterable<[string, unknown]>)
    : Object.entries(wired)) {
    const name = written.toLowerCase();
    if (OF_THE_CONNECTION.test(name)) continue;
    if (!TOKEN.test(name)) refuse("a header's name has a character that HTTP does not allow");
    if (value == null) Reflect.deleteProperty(headers, name);
    else setOwn(headers, name, headerText(name, value));
  }
  if (OTHER_ENCODING.test(headers["accept-encoding"] ?? "")) delete headers["accept-encoding"];
  return headers;
}

function headerText(name: string, value: unknown): string {
  const itemText = (item: unknown): string =>
    textOf(item, name) ?? refuse(`the header "${name}" must be a scalar or a list of them`);
  const text = Array.isArray(value)
    ? value
        .filter((item) => item != null)
        .map(itemText)
        .join(", ")
    : itemText(value);
  if (!/[^\t -~\x80-\xff]/.test(text)) return text;
  refuse(`the header "${name}" has ${/[\r\n]/.test(text) ? "a line break" : "a character that HTTP does not allow"}`);
}

/** The wired headers, with `cookies` added to their `Cookie`. A list gives one cookie, with commas between its items. */
export function withCookies(wired: unknown, cookies: Record<string, unknown>): HeaderRecord {
  checkMembers(cookies, "cookies");
  const headers = requestHeadersOf(wired);
  const pairs = Object.entries(cookies).flatMap(([name, value]) => {
    if (value == null) return [];
    if (!TOKEN.test(name)) refuse("a cookie's name has a character that HTTP does not allow");
    const items = [value]
      .flat()
      .map((item) => textOf(item, name) ?? refuse(`the cookie "${name}" must be a scalar or a list of them`));
    // Only what could end the value is encoded, so a session's id goes as its server wrote it.
    return `${name}=${items.map((text) => text.replace(/[^!-~]+|[",;\\]/g, percentEncode)).join()}`;
  });
  return pairs.length === 0 ? headers : { ...headers, cookie: [headers.cookie ?? [], pairs].flat().join("; ") };
}

export function recordOf(headers: ReplyHeaders): HeaderRecord {
  // `get` joins the values of Set-Cookie, which iteration gives one at a time.
  return Object.fromEntries(Array.from(headers.keys(), (name) => [name.toLowerCase(), headers.get(name)!]));
}

export function fetchHeadersOf(headers: ReplyHeaders): Headers {
  return Symbol.iterator in headers ? (headers as Headers) : new Headers(recordOf(headers));
}

export function without(headers: HeaderRecord, isDropped: (name: string) => boolean): HeaderRecord {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !isDropped(name)));
}

export function describesBody(name: string): boolean {
  return name.startsWith("content-");
}
