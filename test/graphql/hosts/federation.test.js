import { composeServices } from "@apollo/composition";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { bridgeTransform, parseBridge } from "bridgewire";
import { parse } from "graphql";
import { describe, expect, it } from "vitest";
import { batching, documentOf, inputsOf, returning } from "../support.js";
import { exampleOf } from "../../support/docs.js";
import { ask, startApollo, startYoga } from "./support.js";

// Without this, the gateway looks for cloud metadata and reports to Apollo.
process.env.APOLLO_TELEMETRY_DISABLED = "true";
const { ApolloGateway } = await import("@apollo/gateway");

const CATALOGUE = `
  extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])
  type Query { books: [Book] }
  type Book @key(fields: "isbn") { isbn: ID!, title: String }`;

async function startSubgraph(name, text, document, tools) {
  const typeDefs = parse(text);
  const schema = bridgeTransform(buildSubgraphSchema([{ typeDefs }]), document, { tools, check: "error" });
  return { name, typeDefs, url: await startYoga(schema) };
}

async function startGraph(depot) {
  const books =
    "bridge Query.books { with books  with output as o  o <- books[] as b { .isbn <- b.id  .title <- b.name } }";
  const rows = ["1", "2", "3"].map((id) => ({ id, name: `Book ${id}` }));
  const [stockTypes, stockWiring] = ["stock-schema", "stock-wiring"].map((name) => exampleOf("docs/hosts.md", name));
  const { supergraphSdl } = composeServices([
    await startSubgraph("catalogue", CATALOGUE, documentOf(books), { books: returning(rows) }),
    await startSubgraph("stock", stockTypes, parseBridge(stockWiring), { depot }),
  ]);
  return startApollo({ gateway: new ApolloGateway({ supergraphSdl }) });
}

describe("behind a federation gateway", () => {
  it("the entities of a list are resolved by a nested bridge in one batch", async () => {
    const depot = batching(({ isbn }) => ({ count: isbn * 10 }));
    expect(await ask(await startGraph(depot), "{ books { title stock } }")).toEqual({
      data: { books: [1, 2, 3].map((n) => ({ title: `Book ${n}`, stock: n * 10 })) },
    });
    expect(inputsOf(depot)).toEqual([[{ isbn: "1" }, { isbn: "2" }, { isbn: "3" }]]);
  });

  it("one entity's failure stays in its field, with its code", async () => {
    const depot = batching(({ isbn }) => (isbn === "2" ? null : { count: 1 }));
    const { data, errors } = await ask(await startGraph(depot), "{ books { stock } }");
    expect(data.books).toEqual([{ stock: 1 }, { stock: null }, { stock: 1 }]);
    expect(errors).toMatchObject([{ path: ["books", 1, "stock"], extensions: { code: "WIRE_ERROR" } }]);
  });
});
