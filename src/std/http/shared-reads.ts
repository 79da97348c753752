/** Equal reads of `std.rest` in one run or one GraphQL query share a request, until something is written. */
import { detailsOf, scopeOf } from "../../runtime/calls/call-details.js";
import { sortedKeys } from "../../support/keys.js";
import { reportingJoined } from "./exchange-log.js";
import type { Reply } from "./reply/reply.js";
import type { Outgoing } from "./request/request.js";
import { isRead, isWriting, type HttpCallInput } from "./settings.js";
import type { CallContext } from "./transport/lifetime.js";

/** Callers share the reply's text, and each parses it for itself, so none can change another's result. */
export function sendOrShare(
  call: HttpCallInput,
  head: Outgoing,
  context: CallContext,
  send: () => Promise<Reply>,
): Promise<Reply> {
  if (isWriting(call)) return endingSharing(call, context, send);
  const reads = call.front?.sharedReads?.byRequest;
  if (!reads || !isRead(call.method)) return send();

  const key = sharingKeyOf(call, head);
  const shared = reads.get(key) as Promise<Reply> | undefined;
  if (!shared) {
    const own = send();
    reads.set(key, own);
    return own;
  }
  const { onExchange } = detailsOf(context);
  return onExchange ? reportingJoined("shared", () => head, shared, onExchange) : shared;
}

export function sharingKeyOf({ cache, http }: HttpCallInput, { method, url, headers, keepsBytes }: Outgoing): string {
  // No header's name or value has a line break, so different requests cannot give one key.
  let key = `${method} ${cache} ${http.timeoutMs ?? 0} ${http.retries ?? 0} ${keepsBytes} ${url.href}`;
  for (const name of sortedKeys(headers)) key += `\n${name}:${headers[name]}`;
  return key;
}

/** A read that starts while the write is on its way may or may not see it, so sharing ends both before and after. */
export function endingSharing<Result>(
  { front }: HttpCallInput,
  context: CallContext,
  write: () => Promise<Result>,
): Promise<Result> {
  const forget = (): void => {
    scopeOf(context)?.sharedReads.forget();
    // A function that wraps `httpCall` may not have passed the context on.
    front?.sharedReads?.forget();
  };
  forget();
  return write().finally(forget);
}
