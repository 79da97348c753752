import { buildSubgraphSchema } from "@apollo/subgraph";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { parse } from "graphql";
import { describe, expect, it } from "vitest";
import { allMarks, tool } from "./support.js";

describe("an idiomatic file gets no finding", () => {
  it("for a REST gateway with a mutation and a subscription", () => {
    const schema = makeExecutableSchema({
      typeDefs: `type Query { orders(customer: ID!): [Order!]! }  type Mutation { cancel(id: ID!): Order }
        type Subscription { shipped: Order }  type Order { id: ID!, note: String, product: Product }  type Product { name: String! }`,
      resolvers: { Subscription: { shipped: { subscribe: () => [] } } },
    });
    const text = `
      tool shop from std.httpCall {
        with context as ctx
        .baseUrl <- ctx.shopUrl
      }
      tool products from shop {
        .path = /products
        .http.batch = { "param": "id", "key": "id" }
      }
      bridge Query.orders {
        with shop  with std.str.trim  with input as i  with output as o
        shop.path <- "/customers/{i.customer}/orders"
        o <- shop.items[] as item {
          .id <- item.id
          .note <- trim:item.note
          .productId <- item.product
        }
      }
      bridge Order.product {
        with products  with parent as order  with output as o
        products.id <- order.productId
        o.name <- products.title
      }
      bridge Mutation.cancel {
        with shop  with input as i  with output as o
        shop.method = DELETE
        shop.path <- "/orders/{i.id}"
        force shop
        o.id <- shop.id
      }
      bridge Subscription.shipped { with parent as event  with output as o  o.id <- event.order }`;
    expect(allMarks(text, { schema, tools: {} })).toEqual([]);
  });

  it("for a federation subgraph", () => {
    const schema = buildSubgraphSchema(
      parse(`extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@external", "@requires"])
        type Query { top: Product }
        type Product @key(fields: "sku") { sku: ID!, grams: Int! @external, postage: Int! @requires(fields: "grams") }`),
    );
    const text = `bridge Query.top { with charts  with output as o  o.sku <- charts.first }
      bridge Product.postage { with rates  with parent as p  with output as o  rates.grams <- p.grams  o <- rates.price }`;
    expect(allMarks(text, { schema, tools: { charts: tool(), rates: tool({ batch: true }) } })).toEqual([]);
  });
});
