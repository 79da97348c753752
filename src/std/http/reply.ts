/** Turns a reply into a call's result. */
import { JSON_TYPE, type Content } from "./content.js";
import { UpstreamError } from "./errors.js";
import { recordOf } from "./headers.js";
import { parseJson } from "./json.js";
import type { HttpSettings } from "./settings.js";

/** It holds text, not parsed data, so that callers who share it cannot change one another's results. */
export interface Reply extends Content {
  /** Absent if the reply is from the cache. */
  method?: string;
  url: string;
  status: number;
  headers: Headers;
  isRedirected: boolean;
}

export function isSuccess({ status }: Reply): boolean {
  return status >= 200 && status < 300;
}

/** `select` picks the caller's part of a successful reply. */
export function resultOf(reply: Reply, { nullOn, envelope }: HttpSettings, select = bodyOf): unknown {
  const { status } = reply;
  if (nullOn?.includes(status)) return null;
  if (!envelope && !isSuccess(reply)) throw failureOf(reply, `The upstream answered with status ${status}`);
  const body = isSuccess(reply) ? select(reply) : bodyOf(reply);
  return envelope ? { status, headers: recordOf(reply.headers), body } : body;
}

/** Bad JSON is an error only in a success. A proxy's error page must not hide its status. */
export function bodyOf(reply: Reply): unknown {
  const { text } = reply;
  if (text === "") return null;
  if (reply.isBase64) return text;
  try {
    return parseJson(text);
  } catch {
    if (!isSuccess(reply) || !JSON_TYPE.test(reply.headers.get("content-type") ?? "")) return text;
    // The parser's error is left out: its message quotes the body.
    throw failureOf(reply, "The upstream's reply is not valid JSON", text);
  }
}

export function isReadable(reply: Reply): boolean {
  try {
    bodyOf(reply);
    return true;
  } catch {
    return false;
  }
}

export function failureOf(reply: Reply, message: string, body = bodyOf(reply)): UpstreamError {
  // The only stored reply that can still fail is that of a batch, which is a GET.
  const { status, method = "GET", url } = reply;
  return new UpstreamError(message, { status, method, url, headers: recordOf(reply.headers), body });
}
