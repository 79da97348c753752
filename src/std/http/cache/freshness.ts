/**
 * The rules of RFC 9111 for a shared cache. A key covers every request header, so whatever a reply `Vary`s by
 * has matched already, and how long it is fresh can be settled once, when it is stored.
 */
import CachePolicy from "http-cache-semantics";
import { describesBody, recordOf, without, type HeaderRecord } from "../headers.js";
import type { Reply } from "../reply.js";
import type { Outgoing } from "../request.js";
import type { Entry } from "./entry.js";

/** How long a stale reply is kept in the hope of a 304. */
const REVALIDATION_SECONDS = 3600;

/** An API that gives no lifetime has promised none, so none is guessed. */
const NO_GUESSES = { shared: true, cacheHeuristic: 0, immutableMinTimeToLive: 0 };

/** In seconds: how long the reply may be used as it is, and how long it is worth keeping. */
export function termsOf(request: Outgoing, reply: Reply): { freshFor: number; keepFor: number } | undefined {
  const hasValidator = reply.headers.has("etag") || reply.headers.has("last-modified");
  if (!hasValidator && !reply.headers.has("cache-control") && !reply.headers.has("expires")) return undefined;

  const asked = normalised(request.headers);
  const headers = normalised(recordOf(reply.headers));
  const policy = new CachePolicy(
    { method: request.method, headers: asked },
    { status: reply.status, headers },
    NO_GUESSES,
  );
  if (!policy.storable() || headers.vary?.includes("*")) return undefined;
  // Not `timeToLive()`, which counts the time in which a reply may be served stale.
  const freshFor = Math.max(0, Math.min(policy.maxAge(), oldestAcceptedBy(asked)) - policy.age());
  const keepFor = freshFor + (hasValidator ? REVALIDATION_SECONDS : 0);
  return keepFor > 0 ? { freshFor, keepFor } : undefined;
}

/** Directives may be in any letter case, and the library knows only one. */
function normalised(headers: HeaderRecord): HeaderRecord {
  const directives = headers["cache-control"];
  return directives ? { ...headers, "cache-control": directives.toLowerCase() } : headers;
}

function oldestAcceptedBy(headers: HeaderRecord): number {
  const directives = headers["cache-control"] ?? headers.pragma ?? "";
  return directives.includes("no-cache") ? 0 : Number(/max-age=(\d+)/.exec(directives)?.[1] ?? Infinity);
}

/** The headers that ask whether `entry` still holds. A caller who sets conditions gets the answer to those. */
export function conditionsFor({ headers }: Entry, request: Outgoing): HeaderRecord | undefined {
  const { etag, "last-modified": lastModified } = headers;
  if (!(etag || lastModified) || Object.keys(request.headers).some((name) => name.startsWith("if-"))) return undefined;
  return {
    ...(etag && { "if-none-match": etag }),
    ...(lastModified && { "if-modified-since": lastModified }),
    // Otherwise `fetch` adds "no-cache", to which Express and others never answer 304.
    "cache-control": "max-age=0",
  };
}

/** The stored reply, with the headers of the 304 that confirmed it. */
export function confirmed(entry: Entry, notModified: Reply): Reply {
  const kept = without(entry.headers, (name) => name === "age" || name === "date");
  const headers = new Headers({ ...kept, ...without(recordOf(notModified.headers), describesBody) });
  return { ...notModified, status: entry.status, headers, text: entry.text, isBase64: entry.isBase64 };
}
