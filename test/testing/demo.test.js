/** The demo's wiring against the demo's own services, with every branch taken. */
import { readFileSync } from "node:fs";
import { parseBridge } from "bridgewire";
import { regressionTest } from "bridgewire/testing";
import { afterAll } from "vitest";
import { startServices } from "../../fixtures/demo/services.js";

const read = (file) => readFileSync(new URL(`../../fixtures/demo/${file}`, import.meta.url), "utf8");

const { urls, warehouseKey, servers } = await startServices(() => {});
afterAll(() => servers.forEach((server) => server.close()));

/** For what those services never do. */
const answering = (httpCall) => ({ "std.httpCall": httpCall });

regressionTest("the demo", {
  bridge: parseBridge(read("shop.bridge"), { filename: "shop.bridge" }),
  schema: read("schema.graphql"),
  context: { urls, warehouseKey },
  scenarios: {
    "Query.product": {
      "asks only the shop for a name and a price": {
        input: { id: "sencha" },
        fields: ["name", "priceCents"],
        assertData: { name: "Sencha, 100 g", priceCents: 850 },
        assertTraces: 1,
      },
      "is out of stock with no units": {
        input: { id: "rooibos" },
        fields: ["inStock"],
        assertData: { inStock: false },
      },
      "loses only the rating while the reviews are down": {
        input: { id: "assam" },
        assertError: /503/,
        assertTraces: 3,
        assertGraphql: { name: "Assam, 250 g", inStock: true, rating: /503/ },
      },
      "fails each field of an unknown product": {
        input: { id: "coffee" },
        assertError: /404/,
        assertGraphql: { name: /404/, priceCents: /404/, inStock: /404/ },
      },
    },
    "Query.orders": {
      "gives the latest, with totals in euros": {
        input: { first: 2 },
        assertData: [
          { id: "1005", total: 8.5, parcelId: null },
          { id: "1004", total: 29.75, parcelId: "P-74" },
        ],
        assertGraphql: [{ parcel: null }, { parcel: { destination: "Turin" } }],
      },
      "may be empty": { input: { first: 0 }, assertData: [] },
      "fails with the shop": {
        tools: answering(() => Promise.reject(new Error("no answer"))),
        assertError: /no answer/,
      },
    },
    "Order.parcel": {
      "is found by the order's parcel id": {
        parent: { parcelId: "P-73" },
        assertData: { status: "in transit", destination: "Ghent" },
      },
      "needs the warehouse's key": {
        parent: { parcelId: "P-73" },
        context: { warehouseKey: "wrong" },
        assertError: /401/,
      },
    },
  },
});
