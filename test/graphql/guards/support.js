import { ApolloServer } from "@apollo/server";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { bridgeTransform, parseBridge } from "bridgewire";
import { createYoga } from "graphql-yoga";
import { onTestFinished } from "vitest";

/** Two spaces stand for a line break. */
export const documentOf = (bridges) => parseBridge(`version 1.5\n${bridges.replaceAll("  ", "\n")}`);

export function schemaOf(typeDefs, bridges = "", { resolvers, ...options } = {}) {
  const schema = makeExecutableSchema({ typeDefs, resolvers });
  return bridgeTransform(schema, documentOf(bridges), { check: "off", ...options });
}

/** A client of Yoga, with its default masking. A subscription gives the list of its events. */
export function yogaClient(schema, plugins = []) {
  const yoga = createYoga({ schema, plugins, logging: false });
  return async (query, { context = {}, ...parameters } = {}) => {
    const isStream = query.startsWith("subscription");
    const accept = isStream ? "text/event-stream" : "application/json";
    const headers = { "content-type": "application/json", accept };
    const body = JSON.stringify({ query, ...parameters });
    const response = await yoga.fetch("http://localhost/graphql", { method: "POST", headers, body }, context);
    if (!isStream) return response.json();
    return [...(await response.text()).matchAll(/^data: (.+)$/gm)].map(([, event]) => JSON.parse(event));
  };
}

export function apolloClient(schema, plugins = []) {
  const server = new ApolloServer({ schema, plugins, introspection: true, stopOnTerminationSignals: false });
  const started = server.start();
  onTestFinished(() => started.then(() => server.stop()));
  return async (query, { context = {}, ...parameters } = {}) => {
    await started;
    const { body } = await server.executeOperation({ query, ...parameters }, { contextValue: context });
    return JSON.parse(JSON.stringify(body.singleResult));
  };
}

/** Each error as `path: code`. */
export const codesOf = ({ errors = [] }) =>
  errors.map(({ path, extensions }) => `${path?.join(".")}: ${extensions.code}`).sort();

export const asUser = (user) => ({ context: { user } });
