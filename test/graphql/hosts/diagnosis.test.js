import { once } from "node:events";
import { createServer } from "node:http";
import { format } from "node:util";
import { bridgeTransform, parseBridge } from "bridgewire";
import { createSchema, createYoga } from "graphql-yoga";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { listen } from "../../support/servers.js";

const KEY = "sk-live/81f3 é+Zq";
const typeDefs = "type Query { product(id: ID!): Product }  type Product { name: String, price: Float }";
const SHOP = `version 1.5
bridge Query.product {
  with std.httpCall as shop
  with context as ctx
  with input as i
  with output as o
  shop.baseUrl <- ctx.shopUrl
  shop.path <- "/products/{i.id}"
  o.name <- shop.title
  o.price <- shop.price.cents / 100
}`;
const PRODUCT = { title: "Sencha", price: { cents: 950 } };

const withWire = (wire) => SHOP.replace('shop.path <- "/products/{i.id}"', (path) => `${path}  ${wire}`);
const withPath = (path) => SHOP.replace("/products/{i.id}", path);

function upstream(body = PRODUCT) {
  return listen((request, response) => {
    const status = request.url.startsWith("/products/") ? 200 : 404;
    response.writeHead(status, { "content-type": "application/json" });
    response.end(JSON.stringify(status === 200 ? body : { error: `No ${request.url}`, sent: request.headers }));
  });
}

/** All that a gateway with no options writes while it answers one query. */
async function outputOf(context, text = SHOP) {
  const lines = [];
  for (const level of ["log", "info", "warn", "error"]) {
    const spy = vi.spyOn(console, level).mockImplementation((...parts) => lines.push(format(...parts)));
    onTestFinished(() => spy.mockRestore());
  }
  const yoga = createYoga({ schema: bridgeTransform(createSchema({ typeDefs }), parseBridge(text)), context });
  await (await fetch(`${await listen(yoga)}/graphql?query={product(id:7){name price}}`)).text();
  const output = lines.join("\n");
  expect(output).not.toMatch(/sk-live|81f3|Zq/);
  return output;
}

describe("the output of a gateway with no logger", () => {
  it("is empty when all is well", async () => {
    expect(await outputOf({ shopUrl: await upstream() })).toBe("");
  });

  it("shows a wrong base URL, once for both fields", async () => {
    const origin = await upstream();
    expect((await outputOf({ shopUrl: `${origin}/v2` })).split("\n")).toEqual([
      "[bridge] field failed: The upstream answered with status 404",
      "  wire: line 9, column 13",
      "  field: product.name",
      "  tool: std.httpCall",
      `  request: GET ${origin}/v2/products/7 -> 404`,
    ]);
  });

  it("shows a dead upstream", async () => {
    const server = createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    const shopUrl = `http://127.0.0.1:${server.address().port}`;
    await once(server.close(), "close");
    const output = await outputOf({ shopUrl });
    expect(output).toContain("The request to the upstream failed (ECONNREFUSED)");
    expect(output).toContain(`request: GET ${shopUrl}/products/7`);
  });

  it("shows the address of a page whose rows are not where the wiring says", async () => {
    const shopUrl = await upstream();
    const text = `version 1.5
      bridge Query.product <- rest(baseUrl: context.shopUrl, get: "/products/all", paging: { page: "p" }, all: 9)[0]`;
    expect(await outputOf({ shopUrl }, text)).toContain(`request: ${shopUrl}/products/all?p=`);
  });

  it("shows a forgotten context", async () => {
    expect(await outputOf({})).toContain("hint: context.shopUrl is not set.");
    expect(await outputOf({ shopURL: "x" })).toContain('context.shopUrl is not set. Did you mean "shopURL"?');
  });

  it("shows a forgotten key beside the refusal that it caused", async () => {
    const output = await outputOf({ shopUrl: `${await upstream()}/private` }, withWire("shop.headers.key <- ctx.key"));
    expect(output).toMatch(/-> 404\n {2}hint: context\.key is not set\./);
  });

  it("shows a wrong path in the reply, whether it fails or gives null", async () => {
    const output = await outputOf({ shopUrl: await upstream({ data: PRODUCT, meta: {} }) });
    expect(output).toContain('shop has no key "title". Its keys are "data", "meta". Did you mean "data.title"?');
    expect(output).toMatch(/line 10, column 3\n {2}field: product.price\n.*Did you mean "data.price"\?/);
  });

  it("shows a reply that is a list where an object is expected", async () => {
    const output = await outputOf({ shopUrl: await upstream([PRODUCT]) });
    expect(output).toContain('shop has no key "title". It is a list of 1. Did you mean "[0].title", or a mapping?');
  });

  it("gives the cure for a null from nullOn, once", async () => {
    const output = await outputOf({ shopUrl: `${await upstream()}/v2` }, withWire("shop.http.nullOn = [404]"));
    expect(output.match(/field failed/g)).toHaveLength(1);
    expect(output).toMatch(/"nullOn"\. Write "shop\?\.title"/);
  });

  it.each([
    ["a header", withWire('shop.headers.x-code <- "Bearer {ctx.code}"'), "/v2/products/7"],
    ["the query", withWire("shop.code <- ctx.code"), "/v2/products/7?code=[redacted]"],
    ["a constant in the query", withWire('shop.code = "sk-live"'), "/v2/products/7?code=[redacted]"],
    ["the path", withPath("/bot{ctx.code}/{i.id}"), "/v2/bot[redacted]/7"],
    ["the path, unencoded", SHOP.replace('"/products/{i.id}"', "ctx.code"), "/v2/[redacted]"],
    ["the base's template", SHOP.replace("ctx.shopUrl", '"{ctx.shopUrl}/{ctx.code}"'), "/v2/[redacted]/products/7"],
    [
      "the path, by an alias",
      withPath("/{account.pin}").replace("o.name", "alias account <- ctx.account  o.name"),
      "/v2/[redacted]",
    ],
    ["the path, by a getter that gives a new one each time", withPath("/{ctx.vault.next}"), "/v2/[redacted]"],
    [
      "the path, by an alias and a promise",
      withPath("/{vault.pin}").replace("o.name", "alias vault <- ctx.vault  o.name"),
      "/v2/[redacted]",
    ],
    ["the path, by a promise", withPath("/{ctx.later.pin}"), "/v2/[redacted]"],
    ["the path, by a getter's promise", withPath("/{ctx.vault.pin}"), "/v2/[redacted]"],
  ])("holds no credential that is sent in %s", async (_, text, shown) => {
    const origin = await upstream();
    let issued = 0;
    const vault = Object.defineProperties(
      {},
      { pin: { get: async () => KEY }, next: { get: () => `${KEY}${issued++}` } },
    );
    const later = Promise.resolve({ pin: KEY });
    const context = { shopUrl: `${origin}/v2`, code: KEY, account: { pin: KEY }, later, vault };
    expect(await outputOf(context, text)).toContain(`request: GET ${origin}${shown} -> 404`);
  });

  it("holds no credential that is part of the base URL or of a webhook's URL", async () => {
    const origin = await upstream();
    expect(await outputOf({ shopUrl: `${origin}/v2?code=sk-live` })).toContain("/v2/products/7?code=[redacted]");
    expect(await outputOf({ shopUrl: origin.replace("//", "//me:sk-live@") })).toContain("must not hold credentials");
    const webhook = SHOP.replace(/shop.baseUrl.*\n.*/, "shop.path <- ctx.hook");
    expect(await outputOf({ hook: `${origin}/hooks/sk-live` }, webhook)).toContain(`${origin}/[redacted] -> 404`);
  });
});
