/** Sends one request through `fetch`. */
import type { Limits } from "../options.js";
import { concat, type Bytes } from "../reply/bytes.js";
import { isResponse, responseOf, type MockResponse } from "../reply/mock-response.js";
import type { Outgoing } from "../request/request.js";
import { CompressionWatch } from "./compression-watch.js";
import { locationOf } from "./redirects.js";
import { targetOf, tooLarge, type Received, type Sending } from "./sending.js";

/** What `httpCall` passes to `fetch`. */
export type Fetch = (url: string, init: RequestInit) => Promise<Response | MockResponse>;

/** `own` is the user's `fetch`, if there is one. */
export function sendByFetch(request: Outgoing, limits: Limits, own: Fetch | undefined): Sending {
  const controller = new AbortController();
  return { received: receive(request, limits, own, controller.signal), cancel: () => controller.abort() };
}

async function receive(
  request: Outgoing,
  { dispatcher, maxResponseBytes }: Limits,
  own: Fetch | undefined,
  signal: AbortSignal,
): Promise<Received> {
  const { method, url, body } = request;
  // The headers are a copy, since a wrapper of fetch may add to them.
  const init: RequestInit = { method, headers: { ...request.headers }, body, signal, redirect: "manual" };
  if (dispatcher) Object.assign(init, { dispatcher });
  const watch = own ? undefined : CompressionWatch.attach(init, maxResponseBytes, dispatcher);
  const given = await (own ?? fetch)(url.href, init);
  const response = isResponse(given) ? given : await responseOf(given, targetOf(request));
  const { status, headers, redirected: isRedirected } = response;
  const encoding = locationOf(response) === null ? headers.get("content-encoding") : null;
  if (!encoding) watch?.stop();
  const bytes = await read(response, maxResponseBytes);
  if (!bytes) throw tooLarge(request, status, maxResponseBytes);
  const isCutShort = watch && encoding ? () => watch.isCutShort(encoding) : undefined;
  return { status, headers, bytes, isRedirected, isCutShort };
}

/** Gives `undefined` if the body has more than `maxBytes`. */
async function read(response: Response, maxBytes: number): Promise<Bytes | undefined> {
  const reader = (response.body as ReadableStream<Bytes> | null)?.getReader();
  const chunks: Bytes[] = [];
  const isWanted = locationOf(response) === null;
  let size = 0;
  while (reader && isWanted && size <= maxBytes) {
    const { done, value } = await reader.read();
    if (done) return concat(chunks);
    chunks.push(value);
    size += value.length;
  }
  reader?.cancel().catch(() => undefined);
  return size === 0 ? new Uint8Array() : undefined;
}
