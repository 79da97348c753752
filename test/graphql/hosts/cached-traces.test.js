import responseCachePlugin from "@apollo/server-plugin-response-cache";
import { ApolloServerPluginCacheControl } from "@apollo/server/plugin/cacheControl";
import { useResponseCache } from "@graphql-yoga/plugin-response-cache";
import { apolloBridgeTracing, useBridgeTracing } from "bridgewire";
import { describe, expect, it } from "vitest";
import { shop } from "./shop.js";
import { ask, post, startApollo, startYoga } from "./support.js";

const QUERY = "{ book { title } }";
const apolloCaches = () => [ApolloServerPluginCacheControl({ defaultMaxAge: 60 }), responseCachePlugin()];

describe.each([
  [
    "Yoga",
    () => [useBridgeTracing(), useResponseCache({ session: () => null })],
    (schema, plugins) => startYoga(schema, { plugins }),
  ],
  [
    "Apollo Server",
    () => [apolloBridgeTracing(), ...apolloCaches()],
    (schema, plugins) => startApollo({ schema, plugins }),
  ],
])("the response cache of %s", (_, pluginsOf, start) => {
  it.each([
    ["before", (plugins) => plugins],
    ["after", (plugins) => plugins.toReversed()],
  ])("stores no trace when tracing comes %s it", async (_, order) => {
    const { schema, tools } = shop({ trace: "full" });
    const url = await start(schema, order(pluginsOf()));
    const [first, second] = [await ask(url, QUERY), await ask(url, QUERY)];
    expect(tools.books).toHaveBeenCalledOnce();
    expect(first.extensions.traces).toMatchObject([{ tool: "books" }]);
    expect([second.data, second.extensions?.traces]).toEqual([first.data, undefined]);
  });
});

describe("Apollo's cache hints", () => {
  it.each([
    ["before", (plugins) => plugins],
    ["after", (plugins) => plugins.toReversed()],
  ])("invite no proxy to keep traces, when tracing comes %s them", async (_, order) => {
    const plugins = order([apolloBridgeTracing(), ...apolloCaches()]);
    const response = await post(await startApollo({ schema: shop({ trace: "full" }).schema, plugins }), QUERY);
    expect(response.headers.get("cache-control")).toBe("no-store");
  });
});
