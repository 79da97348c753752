/** Makes a `Response` of what a test's `fetch` gives in place of one, such as `{ json, headers }`. */
import { isRecord } from "../../../support/keys.js";
import { JSON_TYPE } from "./content.js";
import { refuse, type RequestTarget } from "../errors.js";

export interface MockResponse {
  /** Default: 200, or 500 if `ok` is `false`. */
  status?: number;
  ok?: boolean;
  headers?: object;
  json?: () => unknown;
  text?: () => string | PromiseLike<string>;
}

/** Headers that have only `get` can't be listed, so these are asked for by name. */
const USUAL_HEADERS = ["cache-control", "content-type", "expires", "link", "location", "retry-after"];
const WITHOUT_BODY = new Set([204, 205, 304]);

/** Not `instanceof Response`: Yoga has its own class. */
export function isResponse(given: unknown): given is Response {
  const { status, headers, body, json, arrayBuffer } = (given ?? {}) as Partial<Response>;
  if (typeof status !== "number" || typeof headers?.get !== "function") return false;
  // A mock that has `json()` beside `body: null` must not pass for an empty reply.
  return body === null ? json === undefined || arrayBuffer !== undefined : typeof body?.getReader === "function";
}

export async function responseOf(mock: MockResponse | undefined, target: RequestTarget): Promise<Response> {
  if (typeof mock?.json !== "function" && typeof mock?.text !== "function") {
    refuse('"fetch" must give a Response, or an object with the method "json" or "text"', target);
  }
  const status = mock.status ?? (mock.ok === false ? 500 : 200);
  const headers = headersOf(mock.headers);
  if (WITHOUT_BODY.has(status)) return new Response(null, { status, headers });
  if (mock.json && !JSON_TYPE.test(headers.get("content-type") ?? "")) headers.set("content-type", "application/json");
  const text = await textIn(mock).catch((error: unknown) => {
    // An error page that is not JSON must not hide its status.
    if (status < 300) throw error;
  });
  return new Response(text ?? null, { status, headers });
}

async function textIn(mock: MockResponse): Promise<string | undefined> {
  return mock.json ? JSON.stringify(await mock.json()) : mock.text?.();
}

function headersOf(given: object | undefined): Headers {
  if (!isRecord(given) || Symbol.iterator in given || typeof given.get !== "function") {
    return new Headers((given ?? {}) as Record<string, string>);
  }
  const source = given as Pick<Headers, "get">;
  const headers = new Headers();
  for (const name of USUAL_HEADERS) {
    const value = source.get(name);
    if (value) headers.set(name, value);
  }
  return headers;
}
