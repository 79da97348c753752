/** What the cache keeps of a request and its reply. Neither the key nor the entry gives a credential away. */
import { isRecord } from "../../../support/keys.js";
import { sha256, utf8 } from "../bytes.js";
import type { Content } from "../content.js";
import { describesBody, recordOf, without, type HeaderRecord } from "../headers.js";
import type { Reply } from "../reply.js";
import type { Outgoing } from "../request.js";

export interface Entry extends Content {
  status: number;
  headers: HeaderRecord;
  /** When the request began, to compare with the last write to its URL. */
  askedAt: number;
  storedAt: number;
  /** Seconds from `storedAt`, by the reply's headers. Absent if they had no say, and then `"auto"` must not use it. */
  freshFor?: number;
}

/** Replicas that run different versions may share a store, so the number changes with the shape of `Entry`. */
const KEY_PREFIX = "bridgewire:http:1:";

export async function keyOf({ method, url, headers, body = "" }: Outgoing): Promise<string> {
  const sorted = Object.entries(headers).sort(([a], [b]) => (a < b ? -1 : 1));
  const head = utf8(JSON.stringify([method, url.href, sorted]));
  return KEY_PREFIX + (await sha256([head, typeof body === "string" ? utf8(body) : body]));
}

const GRANTS_ACCESS = /^(?:set-cookie2?|(?:proxy-)?(?:authorization|authentication-info))$/;

export function entryOf(request: Outgoing, reply: Reply, askedAt: number, freshFor?: number): Entry {
  const { status, text, isBase64 } = reply;
  const received = recordOf(reply.headers);
  const isEcho = (name: string): boolean =>
    received[name] === request.headers[name] && !describesBody(name) && name !== "cache-control";
  const headers = without(received, (name) => GRANTS_ACCESS.test(name) || isEcho(name));
  return { status, headers, text, isBase64, askedAt, storedAt: Date.now(), freshFor };
}

/** For a caller whose request another made. A session that the upstream opened belongs to that one alone. */
export function withoutGrants(reply: Reply): Reply {
  return { ...reply, headers: new Headers(without(recordOf(reply.headers), (name) => GRANTS_ACCESS.test(name))) };
}

export function isEntry(value: unknown): value is Entry {
  return isRecord(value) && typeof value.text === "string" && isRecord(value.headers);
}

/** In seconds. */
export function ageOf(entry: Entry): number {
  return Math.max(0, Date.now() - entry.storedAt) / 1000;
}

export function replyOf(entry: Entry, request: Outgoing): Reply {
  const { status, text, isBase64 } = entry;
  const age = Math.floor((Number(entry.headers.age) || 0) + ageOf(entry));
  const headers = new Headers({ ...entry.headers, age: String(age) });
  return { url: request.url.href, status, headers, text, isBase64, isRedirected: false };
}
