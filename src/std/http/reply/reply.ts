/** Turns a reply into a call's result. */
import { isRecord } from "../../../support/keys.js";
import { JSON_TYPE, type ReplyContent } from "./content.js";
import { UpstreamError } from "../errors.js";
import { recordOf, type ReplyHeaders } from "../request/headers.js";
import { readAs } from "./formats.js";
import { parseJson } from "./json.js";
import type { HttpCallInput } from "../settings.js";

/** It holds text, not parsed data, so that callers who share it cannot change one another's results. */
export interface Reply extends ReplyContent {
  /** Absent if the reply is from the cache. */
  method?: string;
  url: string;
  status: number;
  headers: ReplyHeaders;
  isRedirected: boolean;
}

export function isSuccess({ status }: Reply): boolean {
  return status >= 200 && status < 300;
}

/** `select` picks the caller's part of a successful reply. */
export function resultOf(reply: Reply, call: HttpCallInput, select = successBodyOf): unknown {
  const { nullOn, envelope } = call.http;
  const { status } = reply;
  if (nullOn?.includes(status)) return null;
  if (!envelope && !isSuccess(reply)) throw failureOf(reply, `The upstream answered with status ${status}`);
  const body = isSuccess(reply) ? select(reply, call) : bodyOf(reply);
  return envelope ? envelopeOf(reply, body) : body;
}

/** `httpCall` goes by what the body looks like, and `std.rest` by its setting `reply`. */
export function successBodyOf(reply: Reply, { front }: HttpCallInput): unknown {
  if (!front) return bodyOf(reply);
  return readAs(front.reply, reply, (message) => {
    throw failureOf(reply, message, reply.text);
  });
}

function envelopeOf({ status, headers }: Reply, body: unknown): object {
  const envelope = { status, headers: recordOf(headers), body };
  // A cookie's date has a comma in it, so the joined header can't be split again.
  const setCookies = headers.getSetCookie?.();
  return setCookies?.length ? { ...envelope, setCookies } : envelope;
}

/** Bad JSON is an error only in a success. A proxy's error page must not hide its status. */
export function bodyOf(reply: Reply): unknown {
  const { text } = reply;
  if (text === "") return null;
  if (reply.isBase64) return text;
  try {
    const value = parseJson(text);
    // Plain text such as the version 1.10 or the hash 12e3 is valid JSON only by chance.
    return isRecord(value) || Array.isArray(value) || claimsJson(reply) || JSON.stringify(value) === text
      ? value
      : text;
  } catch {
    if (!isSuccess(reply) || !claimsJson(reply)) return text;
    // The parser's error is left out: its message quotes the body.
    throw failureOf(reply, "The upstream's reply is not valid JSON", text);
  }
}

function claimsJson({ headers }: Reply): boolean {
  return JSON_TYPE.test(headers.get("content-type") ?? "");
}

export function isReadable(reply: Reply, call: HttpCallInput): boolean {
  try {
    successBodyOf(reply, call);
    return true;
  } catch {
    return false;
  }
}

export function failureOf(reply: Reply, message: string, body = bodyOf(reply)): UpstreamError {
  // The only stored replies that can still fail are those of a batch or of `std.rest`, which are GETs.
  const { status, method = "GET", url } = reply;
  return new UpstreamError(message, { status, method, url, headers: recordOf(reply.headers), body });
}
