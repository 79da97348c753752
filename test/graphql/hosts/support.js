import { ApolloServer } from "@apollo/server";
import {
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from "@apollo/server/plugin/disabled";
import { startStandaloneServer } from "@apollo/server/standalone";
import { createYoga } from "graphql-yoga";
import { onTestFinished } from "vitest";
import { gate, spy } from "../support.js";
import { listen } from "../../support/servers.js";

export async function startYoga(schema, options) {
  return `${await listen(createYoga({ schema, logging: false, ...options }))}/graphql`;
}

/** Whatever the environment holds, Apollo reports to nobody. */
export async function startApollo({ context, plugins = [], ...options }) {
  const offline = [
    ApolloServerPluginLandingPageDisabled(),
    ApolloServerPluginSchemaReportingDisabled(),
    ApolloServerPluginUsageReportingDisabled(),
  ];
  const server = new ApolloServer({ ...options, plugins: [...offline, ...plugins], stopOnTerminationSignals: false });
  const { url } = await startStandaloneServer(server, { listen: { host: "127.0.0.1", port: 0 }, context });
  onTestFinished(() => server.stop());
  return url;
}

export function post(url, body, { headers, signal } = {}) {
  const json = JSON.stringify(typeof body === "string" ? { query: body } : body);
  return fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: json,
    signal,
  });
}

export const ask = async (...request) => (await post(...request)).json();

/** The payloads of an answer that is sent as server-sent events, as they arrive. */
export async function* eventsOf(url, query) {
  const response = await post(url, query, { headers: { accept: "text/event-stream" } });
  let unread = "";
  for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
    const lines = (unread + text).split("\n");
    unread = lines.pop();
    for (const line of lines) if (line.startsWith("data: {")) yield JSON.parse(line.slice("data: ".length));
  }
}

export async function allOf(events) {
  const all = [];
  for await (const event of events) all.push(event);
  return all;
}

/** A tool that ends only when its signal aborts, and a client that leaves once the tool has been called. */
export function abandonedCall() {
  const [called, aborted] = [gate(), gate()];
  const tool = spy((_, { signal }) => {
    signal.addEventListener("abort", aborted.open);
    called.open();
    return aborted.opened;
  });
  const leave = async (url, query) => {
    const client = new AbortController();
    const response = post(url, query, { signal: client.signal }).catch(() => undefined);
    await called.opened;
    client.abort();
    await Promise.all([response, aborted.opened]);
  };
  return { tool, leave };
}
