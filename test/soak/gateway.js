import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { bridgeTransform, createHttpCall, parseBridge } from "bridgewire";
import { createSchema, createYoga } from "graphql-yoga";
import { LRUCache } from "lru-cache";

const typeDefs = `
  input Call { fault: String!, timeoutMs: Int }
  type Query { account(profile: Call!, balance: Call!): Account }
  type Account { profile: String, balance: String, orders: [Order!]! }
  type Order { ticket: Int, parcel(call: Call!): String }`;

/** Longer than any soak, so that a call which should have been aborted stays open, and is counted. */
const NEVER_MS = 3_600_000;

/** Serves `/patient`, where calls end by `http.timeoutMs` or an abort, and `/hasty`, where the engine times them out. */
export async function startGateway(upstreamUrl) {
  const document = parseBridge(readFileSync(new URL("soak.bridge", import.meta.url), "utf8"));
  // The default store grows to 64 MiB by design, which would hide a leak. This one is full after the warm-up.
  const entries = new LRUCache({ max: 200 });
  const store = { get: (key) => entries.get(key), set: (key, value) => void entries.set(key, value) };
  let tickets = 0;
  const tools = { cachingHttpCall: createHttpCall(undefined, store), nextTicket: async () => ++tickets };

  // The faults are on purpose. Their log entries are made, so that a leak there would show, and then dropped.
  const logger = { warn() {}, error() {} };

  const endpoint = (graphqlEndpoint, toolTimeoutMs) =>
    createYoga({
      schema: bridgeTransform(createSchema({ typeDefs }), document, { tools, toolTimeoutMs, logger, check: "error" }),
      context: { upstreamUrl },
      graphqlEndpoint,
      logging: false,
    });
  const endpoints = { "/patient": endpoint("/patient", NEVER_MS), "/hasty": endpoint("/hasty", 50) };

  // Clients close their own connections. If the server did too, it could do so under a request.
  const server = createServer({ keepAliveTimeout: 0 }, (request, response) =>
    endpoints[request.url](request, response),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${server.address().port}`;
}
