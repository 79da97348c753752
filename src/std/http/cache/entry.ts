/** What the cache keeps of a request and its reply. Neither the key nor the entry gives a credential away. */
import { isRecord } from "../../../support/keys.js";
import { sha256, utf8 } from "../reply/bytes.js";
import type { ReplyContent } from "../reply/content.js";
import { parseHttpDate } from "../dates.js";
import { describesBody, recordOf, without, type HeaderRecord } from "../request/headers.js";
import type { Reply } from "../reply/reply.js";
import type { Outgoing } from "../request/request.js";
import { MOST_SECONDS } from "./directives.js";

export interface CacheEntry extends ReplyContent {
  status: number;
  headers: HeaderRecord;
  /** The headers that had the same value as the request's. That may be a credential, so only their names are kept. */
  echoed?: string[];
  /** When the request began, to compare with the last write to its URL. */
  askedAt: number;
  storedAt: number;
  /** Seconds from `storedAt`, by the reply's headers. Absent if they had no say, and then `"auto"` must not use it. */
  freshFor?: number;
}

/** Replicas that run different versions may share a store, so the number changes if one would misread an entry. */
const KEY_PREFIX = "bridgewire:http:1:";

export async function keyOf({ method, url, headers, body = "" }: Outgoing): Promise<string> {
  const sorted = Object.entries(headers).sort(([a], [b]) => (a < b ? -1 : 1));
  const head = utf8(JSON.stringify([method, url.href, sorted]));
  return KEY_PREFIX + (await sha256([head, typeof body === "string" ? utf8(body) : body]));
}

const GRANTS_ACCESS = /^(?:set-cookie2?|(?:proxy-)?(?:authorization|authentication-info))$/;
/** These are about one connection or one proxy, as are those that `Connection` lists (RFC 9111, section 3.1). */
const OF_ONE_HOP = /^(?:(?:proxy-)?connection|keep-alive|te|transfer-encoding|upgrade|proxy-authenticate)$/;

export function entryOf(request: Outgoing, reply: Reply, askedAt: number, freshFor?: number): CacheEntry {
  const { status, text, isBase64 } = reply;
  const received = recordOf(reply.headers);
  const listed = (received.connection ?? "").split(",").map((name) => name.trim().toLowerCase());
  const kept = without(received, (name) => GRANTS_ACCESS.test(name) || OF_ONE_HOP.test(name) || listed.includes(name));
  const echoed = Object.keys(kept).filter(
    (name) => kept[name] === request.headers[name] && !describesBody(name) && name !== "cache-control",
  );
  const headers = without(kept, (name) => echoed.includes(name));
  const entry: CacheEntry = { status, headers, text, isBase64, askedAt, storedAt: Date.now(), freshFor };
  if (reply.base64 !== undefined) entry.base64 = reply.base64;
  return echoed.length > 0 ? { ...entry, echoed } : entry;
}

/** Puts the echoed headers back. A request that finds an entry has the same headers as the one that made it. */
export function withEchoes(entry: CacheEntry, request: Outgoing): CacheEntry {
  const { echoed } = entry;
  if (!echoed) return entry;
  return { ...entry, headers: { ...entry.headers, ...without(request.headers, (name) => !echoed.includes(name)) } };
}

/** For a caller whose request another made. A session that the upstream opened belongs to that one alone. */
export function withoutGrants(reply: Reply): Reply {
  return { ...reply, headers: new Headers(without(recordOf(reply.headers), (name) => GRANTS_ACCESS.test(name))) };
}

export function isEntry(value: unknown): value is CacheEntry {
  return isRecord(value) && typeof value.text === "string" && isRecord(value.headers);
}

export function secondsInStore({ storedAt }: Pick<CacheEntry, "storedAt">): number {
  return Math.max(0, Date.now() - storedAt) / 1000;
}

/** The seconds since the upstream made the reply, by its `Date` or its `Age`, whichever says more (section 4.2.3). */
export function ageOf(entry: Pick<CacheEntry, "headers" | "askedAt" | "storedAt">): number {
  const { headers, askedAt, storedAt } = entry;
  // A date has no fractions. A reply that is made and received at 12:00:00.9 says 12:00:00, and is not 0.9 seconds old.
  const byDate = Math.floor((storedAt - (parseHttpDate(headers.date) ?? storedAt)) / 1000);
  // Section 5.1: of a list the first member counts, and one that is not a whole number is ignored.
  const stated = Number(/^(\d+)[ \t]*(?:,|$)/.exec(headers.age ?? "")?.[1] ?? 0);
  const byAge = stated + Math.max(0, storedAt - askedAt) / 1000;
  return Math.min(Math.max(byDate, byAge) + secondsInStore(entry), MOST_SECONDS);
}

export function replyOf(entry: CacheEntry, request: Outgoing): Reply {
  const { status, text, isBase64, base64 } = entry;
  const age = Math.floor(ageOf(entry));
  const headers = new Headers({ ...entry.headers, age: String(age) });
  return { url: request.url.href, status, headers, text, isBase64, base64, isRedirected: false };
}
