import { readFileSync } from "node:fs";
import { checkBridge, parseBridge, prettyPrintToSource } from "bridgewire";
import { buildSchema } from "graphql";
import { describe, expect, it, onTestFinished } from "vitest";
import { createGateway } from "../../fixtures/demo/gateway.js";
import { startServices } from "../../fixtures/demo/services.js";
import { tabs } from "../../fixtures/demo/graphiql.js";
import { listen } from "../support/servers.js";
import { post } from "./support.js";

const [LAZY, PARTIAL_SUCCESS, BATCHED_JOIN] = tabs;
const read = (file) => readFileSync(new URL(`../../fixtures/demo/${file}`, import.meta.url), "utf8");

/** The response of a gateway in this process, and its upstream calls, sorted. */
async function ask(query, contextChanges) {
  const calls = [];
  const { servers, ...context } = await startServices(({ service, url }) => calls.push(`${service} ${url}`));
  onTestFinished(() => servers.forEach((server) => server.close().closeAllConnections()));
  const origin = await listen(createGateway({ ...context, ...contextChanges }));
  return { ...(await post(`${origin}/graphql`, query)), calls: calls.sort() };
}

describe("the demo's gateway", () => {
  it("calls only the shop for a name and a hand-written price", async () => {
    expect(await ask(LAZY)).toEqual({
      data: { product: { name: "Sencha, 100 g", price: "€8.50" } },
      calls: ["shop /products/sencha"],
    });
  });

  it("calls only the warehouse for the stock", async () => {
    expect(await ask('{ product(id: "rooibos") { inStock } }')).toEqual({
      data: { product: { inStock: false } },
      calls: ["warehouse /stock/rooibos"],
    });
  });

  it("answers the other fields while the reviews service is down", async () => {
    expect(await ask(PARTIAL_SUCCESS)).toMatchObject({
      data: { product: { name: "Sencha, 100 g", price: "€8.50", inStock: true, rating: null } },
      errors: [{ path: ["product", "rating"], extensions: { code: "UPSTREAM_ERROR", status: 503 } }],
      calls: ["reviews /ratings/sencha", "shop /products/sencha", "warehouse /stock/sencha"],
    });
  });

  it("takes the warehouse's key from the context", async () => {
    expect(await ask('{ product(id: "assam") { name inStock } }', { warehouseKey: "wrong" })).toMatchObject({
      data: { product: { name: "Assam, 250 g", inStock: null } },
      errors: [{ path: ["product", "inStock"], extensions: { status: 401 } }],
    });
  });

  it("reports an unknown product as the upstream's 404", async () => {
    expect(await ask('{ product(id: "coffee") { price } }')).toMatchObject({
      data: { product: { price: null } },
      errors: [{ path: ["product", "price"], extensions: { code: "UPSTREAM_ERROR", status: 404 } }],
    });
  });

  it("reports a negative number of orders as the upstream's 400", async () => {
    expect(await ask("{ orders(first: -2) { id } }")).toMatchObject({
      data: { orders: null },
      errors: [{ path: ["orders"], extensions: { code: "UPSTREAM_ERROR", status: 400 } }],
    });
  });

  it("gives each order its own parcel, and null if it has none", async () => {
    expect((await ask(BATCHED_JOIN)).data.orders).toEqual([
      { id: "1005", total: 8.5, parcel: null },
      { id: "1004", total: 29.75, parcel: { status: "packed", destination: "Turin" } },
      { id: "1003", total: 12, parcel: { status: "in transit", destination: "Ghent" } },
      { id: "1002", total: 17.25, parcel: { status: "delivered", destination: "Tallinn" } },
      { id: "1001", total: 41, parcel: { status: "delivered", destination: "Lisbon" } },
    ]);
  });

  it.each([2, 3, 5, 1000])("joins the first %i orders to their parcels with one more call", async (first) => {
    expect((await ask(`{ orders(first: ${first}) { parcel { status } } }`)).calls).toEqual([
      `shop /orders?limit=${first}`,
      expect.stringMatching(/^warehouse \/parcels\?ids=P-74/),
    ]);
  });

  it("makes no join that is not selected", async () => {
    expect((await ask("{ orders { id total } }")).calls).toEqual(["shop /orders?limit=10"]);
  });
});

describe("shop.bridge", () => {
  it("has no finding", () => {
    expect(checkBridge(parseBridge(read("shop.bridge")), { schema: buildSchema(read("schema.graphql")) })).toEqual([]);
  });

  it("is formatted", () => {
    expect(prettyPrintToSource(read("shop.bridge"))).toBe(read("shop.bridge"));
  });
});
