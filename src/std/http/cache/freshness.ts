/**
 * The rules of RFC 9111 for a shared cache; the sections named here are its own. A key covers every request header,
 * so whatever a reply `Vary`s by has matched already.
 */
import { parseHttpDate } from "../dates.js";
import { recordOf, without, type HeaderRecord } from "../request/headers.js";
import type { Reply } from "../reply/reply.js";
import type { Outgoing } from "../request/request.js";
import { Directives, MOST_SECONDS } from "./directives.js";
import { ageOf, secondsInStore, type CacheEntry } from "./entry.js";

/** How long a stale reply is kept in the hope of a 304. */
const REVALIDATION_SECONDS = 3600;

/** The successes that are a whole and final answer. A 202 is not final, and a 206 is not whole. */
const STORED_STATUSES = new Set([200, 203, 204]);

/** In seconds: how long the reply may be used as it is, and how long it is worth keeping. */
export function termsOf(
  request: Outgoing,
  reply: Reply,
  askedAt: number,
): { freshFor: number; keepFor: number } | undefined {
  const hasValidator = reply.headers.has("etag") || reply.headers.has("last-modified");
  if (!hasValidator && !reply.headers.has("cache-control") && !reply.headers.has("expires")) return undefined;

  const received = { headers: recordOf(reply.headers), askedAt, storedAt: Date.now() };
  const asked = new Directives(request.headers);
  const answered = new Directives(received.headers);
  if (!STORED_STATUSES.has(reply.status) || received.headers.vary?.includes("*")) return undefined;
  if (asked.has("no-store") || answered.has("no-store") || answered.has("private")) return undefined;
  // Section 3.5.
  const isForAnyone = ["public", "s-maxage", "must-revalidate"].some((name) => answered.has(name));
  if (request.headers.authorization && !isForAnyone) return undefined;

  // The cookie is not stored, so a caller who was answered from the store would go without one.
  const needsOwnCookie = reply.headers.has("set-cookie") && !answered.has("public");
  const lifetime = needsOwnCookie || asked.has("no-cache") ? 0 : lifetimeOf(received, answered);
  const oldestAccepted = Math.min(lifetime - (asked.seconds("min-fresh") ?? 0), asked.seconds("max-age") ?? Infinity);
  const freshFor = Math.max(0, oldestAccepted - ageOf(received));
  const keepFor = freshFor + (hasValidator ? REVALIDATION_SECONDS : 0);
  return keepFor > 0 ? { freshFor, keepFor } : undefined;
}

/** The headers are judged again, since a shared store may hold entries of a release that read them more leniently. */
export function isFresh(entry: CacheEntry): boolean {
  return secondsInStore(entry) < (entry.freshFor ?? 0) && ageOf(entry) < lifetimeOf(entry);
}

/** In seconds, by section 4.2.1. An API that gives no lifetime has promised none, so none is guessed. */
function lifetimeOf(
  { headers, storedAt }: Pick<CacheEntry, "headers" | "storedAt">,
  directives = new Directives(headers),
): number {
  if (directives.has("no-cache")) return 0;
  const maxAge = directives.seconds("s-maxage") ?? directives.seconds("max-age");
  if (maxAge !== undefined) return maxAge;
  // Section 5.3: an invalid date, such as "0" or "3600", is in the past.
  const expires = parseHttpDate(headers.expires);
  if (expires === undefined) return 0;
  const date = parseHttpDate(headers.date) ?? storedAt;
  // `ageOf` leaves out this part of a second, which would keep the reply fresh past its `Expires`.
  const fractionMs = Math.max(0, storedAt - date) % 1000;
  return Math.min((expires - date - fractionMs) / 1000, MOST_SECONDS);
}

/** The headers that ask whether `entry` still holds. A caller who sets conditions gets the answer to those. */
export function conditionsFor({ headers }: CacheEntry, request: Outgoing): HeaderRecord | undefined {
  const { etag, "last-modified": lastModified } = headers;
  if (!(etag || lastModified) || Object.keys(request.headers).some((name) => name.startsWith("if-"))) return undefined;
  return {
    ...(etag && { "if-none-match": etag }),
    ...(lastModified && { "if-modified-since": lastModified }),
    // Otherwise `fetch` adds "no-cache", to which Express and others never answer 304.
    "cache-control": "max-age=0",
  };
}

/** The stored body was read according to these, so a 304 can't change them (section 3.2). */
const OF_THE_STORED_BODY = /^content-(?:length|encoding|range|type)$/;

/** The stored reply, with the headers of the 304 that confirmed it. Undefined if the 304 is about another version. */
export function confirmed(entry: CacheEntry, notModified: Reply): Reply | undefined {
  const updates = without(recordOf(notModified.headers), (name) => OF_THE_STORED_BODY.test(name));
  if (!isSameVersion(entry.headers, updates)) return undefined;
  const kept = without(entry.headers, (name) => name === "age" || name === "date");
  const headers = new Headers({ ...kept, ...updates });
  const { status, text, isBase64, base64 } = entry;
  return { ...notModified, status, headers, text, isBase64, base64 };
}

/** Section 4.3.4. A proxy that compresses marks the tag of a 200 as weak and not that of a 304, so `W/` is ignored. */
function isSameVersion(stored: HeaderRecord, updates: HeaderRecord): boolean {
  if (stored.etag && updates.etag) return stored.etag.replace(/^W\//, "") === updates.etag.replace(/^W\//, "");
  const [before, after] = [stored["last-modified"], updates["last-modified"]];
  return !before || !after || before === after;
}
