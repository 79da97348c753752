/** Joins `baseUrl`, `path` and the query, and keeps the result beneath `baseUrl`. */
import { boundedEntryOf } from "../../../support/collections.js";
import { BLANKS, hasDotSegment, hidesDotSegment, mayClimbOut } from "./dot-segments.js";
import { refuse } from "../errors.js";
import { textOf } from "./values.js";

/** The usual path, which needs none of the checks below. */
const PLAIN = /^\/\w[\w/-]*$/;
const ABSOLUTE = /^[a-z][a-z\d+.-]*:[/\\]{2}/i;
/** `//host.example/x`. A doubled slash before a plain word is only a careless join. */
const OTHER_HOST = /^[/\\]{2,}(?:[^/\\]*[.:@]|localhost\b)/i;

/** A query that the URL parser would leave as it is. */
const PLAIN_QUERY = /^[\w%=&,.+~-]*$/;

/** The part of a `URL` that a request needs. */
export type Address = Readonly<Pick<URL, "href" | "origin" | "protocol" | "port" | "pathname" | "search">>;

export function urlOf(baseUrl: unknown, path: unknown, query: string): Address {
  const [base, baseQuery] = split(settingText(baseUrl, "baseUrl").trim());
  const [route, routeQuery] = split(settingText(path, "path"));
  const search = baseQuery || routeQuery ? [baseQuery, routeQuery, query].filter(Boolean).join("&") : query;
  if (base && PLAIN.test(route) && PLAIN_QUERY.test(search)) return new PlainAddress(prefixOf(base), route, search);
  const subject = base ? '"baseUrl"' : `"baseUrl" is ${baseUrl == null ? "not given" : "empty"}, so "path"`;
  return parseUrl(join(base, route) + (search && `?${search}`), subject);
}

/** What the URL parser would make of a plain path and query. To call it is the dearest part of making a request. */
class PlainAddress implements Address {
  readonly origin: string;
  readonly protocol: string;
  readonly port: string;
  readonly pathname: string;
  readonly search: string;
  readonly href: string;

  constructor(prefix: Address, route: string, query: string) {
    this.origin = prefix.origin;
    this.protocol = prefix.protocol;
    this.port = prefix.port;
    this.pathname = prefix.pathname === "/" ? route : prefix.pathname + route.slice(1);
    this.search = query && `?${query}`;
    this.href = this.origin + this.pathname + this.search;
  }
}

/** `subject` is what the error calls it. */
export function parseUrl(text: string, subject: string, base?: string): URL {
  let url: URL | undefined;
  try {
    url = new URL(text, base);
  } catch {
    // Refused below, in words that don't quote it.
  }
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    refuse(`${subject} must be an http or https URL, but ${flawOf(text)}`);
  }
  if (url.username || url.password) refuse(`${subject} must not hold credentials; send them in a header`);
  return url;
}

/** Why a text is no http URL. It may hold a password, so only a scheme or a word such as "undefined" is quoted. */
function flawOf(text: string): string {
  if (text === "") return "it is empty";
  const missing = /^(?:undefined|null)\b/.exec(text)?.[0];
  if (missing) return `it starts with the word "${missing}"`;
  const scheme = /^([a-z][a-z\d+.-]{0,15}):\/\//i.exec(text)?.[1];
  if (scheme === undefined) return 'it does not start with "http://" or "https://"';
  return /^https?$/i.test(scheme) ? "its host or port is not valid" : `its scheme is "${scheme}"`;
}

function join(base: string, route: string): string {
  const prefix = base && prefixOf(base).href;
  if (route === "") return base;
  if (hasDotSegment(route)) refuse('"path" has a "." or ".." segment');
  if (!prefix) return escapeBlanks(route);
  const url = beneath(prefix, route);
  const isOutside = url === undefined || mayClimbOut(url.slice(prefix.length));
  return isOutside ? refuse('"path" leads outside the origin or the path of "baseUrl"') : url;
}

/** The URL that `route` stands for, if it starts with `prefix`. */
function beneath(prefix: string, route: string): string | undefined {
  const bare = route.replace(BLANKS, "");
  const escaped = escapeBlanks(route);
  if (!ABSOLUTE.test(bare) && !OTHER_HOST.test(bare)) return prefix + escaped.replace(/^[/\\]+/, "");
  // A link from an earlier reply, such as that to the next page.
  const link = ABSOLUTE.test(escaped) ? parseUrl(escaped, '"path"').href : "";
  return `${link}/`.startsWith(prefix) ? link : undefined;
}

function escapeBlanks(route: string): string {
  return route.replace(BLANKS, encodeURIComponent);
}

/** Most calls repeat a few bases. */
const prefixes = new Map<string, Address>();
const MAX_PREFIXES = 256;

/** The base with one final slash. It is parsed alone, or "http://" would take its host from the path. */
function prefixOf(base: string): Address {
  return boundedEntryOf(prefixes, base, MAX_PREFIXES, () => {
    const url = parseUrl(base, '"baseUrl"');
    const { origin, protocol, port } = url;
    // A template such as "{ctx.url}/tenants/{i.tenant}" puts a client's text here, and nothing has encoded it.
    if (hidesDotSegment(base)) refuse('"baseUrl" has a "." or ".." segment');
    const pathname = url.pathname.replace(/(?<!\/)\/*$/, "/");
    return { origin, protocol, port, pathname, search: "", href: origin + pathname };
  });
}

function settingText(value: unknown, name: string): string {
  return value == null ? "" : (textOf(value, name) ?? refuse(`"${name}" must be a string`));
}

/** The parts before and after the `?`. A fragment is never sent. */
function split(text: string): [string, string] {
  const sent = text.includes("#") ? text.slice(0, text.indexOf("#")) : text;
  const mark = sent.indexOf("?");
  return mark < 0 ? [sent, ""] : [sent.slice(0, mark), sent.slice(mark + 1)];
}
