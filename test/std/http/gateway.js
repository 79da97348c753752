import { bridgeTransform, parseBridge } from "bridgewire";
import { createSchema, createYoga } from "graphql-yoga";
import { listen } from "../../support/servers.js";

/** Serves wiring through Yoga on loopback, and gives a function that sends it a query. */
export async function gateway(typeDefs, wiring, context, options) {
  const schema = bridgeTransform(createSchema({ typeDefs }), parseBridge(wiring), { check: "error", ...options });
  const origin = await listen(createYoga({ schema, context, logging: false }));
  return async (query, { headers, signal } = {}) => {
    const init = { method: "POST", headers: { "content-type": "application/json", ...headers }, signal };
    return (await fetch(`${origin}/graphql`, { ...init, body: JSON.stringify({ query }) })).json();
  };
}
