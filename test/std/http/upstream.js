import { buffer } from "node:stream/consumers";
import { executeBridge, parseBridge } from "bridgewire";
import { vi } from "vitest";
import { listen } from "../../support/servers.js";

/**
 * A loopback server that records its requests. `answer(request, response)` returns `{ status, headers, json }`
 * or `{ status, headers, body }`, or nothing if it handles the response itself.
 */
export async function upstream(answer = () => ({ json: {} })) {
  const requests = [];
  const baseUrl = await listen(async (incoming, response) => {
    const { method, url, headers } = incoming;
    const bytes = await buffer(incoming).catch(() => Buffer.alloc(0));
    const query = new URL(url, "http://upstream").searchParams;
    const request = { method, url, query, headers, bytes, body: bytes.toString(), number: requests.length + 1 };
    requests.push(request);
    response.on("close", () => (request.wasCutOff = !response.writableEnded));
    const reply = await answer(request, response);
    if (!reply) return;
    const isJson = "json" in reply;
    response.writeHead(reply.status ?? 200, {
      ...(isJson && { "content-type": "application/json" }),
      ...reply.headers,
    });
    response.end(isJson ? JSON.stringify(reply.json) : reply.body);
  });
  return { baseUrl, requests, urls: () => requests.map(({ url }) => url) };
}

/** An answer that never comes. */
export const stall = () => undefined;

/** Runs a bridge's body, in which `api` is an `httpCall` on `baseUrl`, and gives its data. */
export async function run(baseUrl, body, options = {}) {
  const document = parseBridge(`version 1.5
    const folder = "a/b"
    tool api from std.httpCall { .baseUrl = "${baseUrl}" }
    bridge Query.q { with api  with input as i  with context as ctx  with const as c  with output as o\n${body} }`);
  return (await executeBridge({ document, operation: "Query.q", ...options })).data;
}

export function failureOf(promise) {
  return promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, but got ${JSON.stringify(value)}`)),
    (error) => error,
  );
}

export const until = (condition) => vi.waitUntil(condition, { timeout: 30_000, interval: 5 });

/** A store that keeps JSON text, as a remote one does. */
export function jsonStore() {
  const entries = new Map();
  const ttls = [];
  return {
    entries,
    ttls,
    get: async (key) => JSON.parse(entries.get(key) ?? "null"),
    set: async (key, value, ttl) => void (entries.set(key, JSON.stringify(value)), ttls.push(ttl)),
    delete: async (key) => entries.delete(key),
  };
}
