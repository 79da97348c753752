/** Run by Jest with no configuration. Jest has a module loader of its own, and its own `Object`, `Error` and `Promise`. */
const { once } = require("node:events");
const { createServer } = require("node:http");
const bridgewire = require("bridgewire");
const compiler = require("bridgewire/compiler");
const runtime = require("bridgewire/runtime");
const { regressionTest } = require("bridgewire/testing");
const { buildSchema, graphql, GraphQLError } = require("graphql");

const text = `version 1.5
  bridge Query.product {
    with std.httpCall as shop
    with context as ctx
    with input as i
    with output as o
    shop.baseUrl <- ctx.shopUrl
    shop.path <- "/products/{i.id}"
    o.name <- shop.title
  }`;
const document = bridgewire.parseBridge(text);

const context = {};
const shop = createServer((request, response) => {
  response.writeHead(request.url === "/products/sencha" ? 200 : 404, { "content-type": "application/json" });
  response.end(JSON.stringify({ title: "Sencha" }));
});

beforeAll(async () => {
  await once(shop.listen(0, "127.0.0.1"), "listening");
  context.shopUrl = `http://127.0.0.1:${shop.address().port}`;
});
afterAll(() => shop.close().closeAllConnections());

it("answers through the project's own graphql, with errors of its class", async () => {
  const typeDefs = "type Query { product(id: ID): Product } type Product { name: String }";
  const { data, errors } = await graphql({
    schema: bridgewire.bridgeTransform(buildSchema(typeDefs), document, { logger: {} }),
    source: '{ found: product(id: "sencha") { name } missing: product(id: "mate") { name } }',
    contextValue: context,
  });
  expect(data).toEqual({ found: { name: "Sencha" }, missing: { name: null } });
  expect(errors[0]).toBeInstanceOf(GraphQLError);
  expect(errors[0].extensions).toEqual({ code: "UPSTREAM_ERROR", status: 404 });
});

it.each(Object.entries({ runtime, compiler }))("bridgewire/%s throws the errors of bridgewire", async (_, engine) => {
  const ask = (id) => engine.executeBridge({ document, operation: "Query.product", input: { id }, context });
  expect((await ask("sencha")).data).toEqual({ name: "Sencha" });
  await expect(ask("mate")).rejects.toBeInstanceOf(bridgewire.BridgeRuntimeError);
});

regressionTest("bridgewire/testing", {
  bridge: `version 1.5
    bridge Query.book {
      with catalog
      with input as i
      with output as o
      catalog.isbn <- i.isbn
      o <- catalog
      o.author.name <- catalog.writer ?? "Unknown"
    }`,
  // What Node itself parses is made of Node's objects and arrays, not of Jest's.
  tools: {
    catalog: ({ isbn }) =>
      Response.json(isbn === "1" ? { writer: "Austen", author: { born: 1775 }, tags: [{ id: 1 }] } : {}).json(),
  },
  scenarios: {
    "Query.book": {
      "is in the catalog": {
        input: { isbn: "1" },
        assertData: { author: { name: "Austen", born: 1775 }, tags: [{ id: 1 }] },
      },
      "catalog is down": {
        input: { isbn: "1" },
        tools: { catalog: () => Promise.reject(new Error("down")) },
        assertError: /down/,
      },
      "has no writer": { input: { isbn: "2" }, assertData: { author: { name: "Unknown" } } },
    },
  },
});
