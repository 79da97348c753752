/** The README says that its wiring and its resolvers are the same gateway, so both answer the same queries here. */
import { bridgeTransform, parseBridge } from "bridgewire";
import { createSchema, createYoga } from "graphql-yoga";
import { describe, expect, it } from "vitest";
import { post } from "../demo/support.js";
import { upstream } from "../std/http/upstream.js";
import { exampleOf, importExample } from "../support/docs.js";
import { listen } from "../support/servers.js";
import { textOf } from "./tables.js";

const example = (name) => exampleOf("README.md", name);
const [, typeDefs] = /typeDefs = `([^`]*)`/.exec(example("gateway"));
const { resolvers } = await importExample("README.md", "resolvers");

const SCHEMAS = {
  wiring: bridgeTransform(createSchema({ typeDefs }), parseBridge(example("shop")), { check: "error", logger: false }),
  resolvers: createSchema({ typeDefs, resolvers }),
};

const teaBy = (maker) => ({ name: "Sencha", price_cents: 850, maker_id: maker });
const LISTS = {
  mixed: [7, 8, null, 7, 404].map(teaBy),
  long: Array.from({ length: 150 }, (_, index) => teaBy(index)),
  failing: [teaBy(503)],
};

function shop({ url, query }, response) {
  if (url === "/products/reset") return void response.destroy();
  if (url === "/products/rubbish") return { body: "<html>" };
  if (/404$|503$/.test(url) && !url.includes("&")) return { status: Number(url.slice(-3)), json: { secret: "hidden" } };
  if (url.startsWith("/products/")) return { json: teaBy(7) };
  if (url.startsWith("/products")) return { json: LISTS[query.get("q")] ?? [] };
  const ids = query.getAll("id").filter((id) => id !== "404");
  return { json: ids.reverse().map((id) => ({ id: Number(id), name: `Maker ${id}` })) };
}

it.each([
  ["shop", "wiring"],
  ["resolvers", "resolvers"],
])("the README counts the lines of %s that are not blank", (name, kind) => {
  expect(textOf("README.md")).toContain(`**${example(name).match(/^.*\S.*$/gm).length} lines of ${kind}**`);
});

describe.each(Object.entries(SCHEMAS))("the README's gateway, as %s,", (_, schema) => {
  async function ask(query) {
    const { baseUrl, urls } = await upstream(shop);
    const origin = await listen(createYoga({ schema, context: { shopUrl: baseUrl }, logging: false }));
    const { data, errors } = await post(`${origin}/graphql`, query);
    return { data, errors: errors?.map(({ path, extensions }) => ({ path, ...extensions })), urls: urls() };
  }

  it("encodes an id, and makes no join that is not selected", async () => {
    expect(await ask('{ product(id: "a/b?c é") { name priceCents } }')).toEqual({
      data: { product: { name: "Sencha", priceCents: 850 } },
      urls: ["/products/a%2Fb%3Fc%20%C3%A9"],
    });
  });

  it.each([
    ['"a b&c=+"', "/products?q=a%20b%26c%3D%2B"],
    ["null", "/products"],
  ])("sends the search %s as %s", async (search, url) => {
    expect(await ask(`{ products(search: ${search}) { name } }`)).toEqual({ data: { products: [] }, urls: [url] });
  });

  it("gives null for a 404", async () => {
    expect(await ask("{ product(id: 404) { name } }")).toEqual({ data: { product: null }, urls: ["/products/404"] });
  });

  it.each([["503", 503], ["rubbish", 200], ["reset"]])("gives a coded error for the reply %s", async (id, status) => {
    const { errors } = await ask(`{ product(id: "${id}") { name } }`);
    expect(errors).toEqual([{ path: ["product"], code: "UPSTREAM_ERROR", status }]);
  });

  it.each(["", ".", ".."])("sends nothing for the id %j, which would name another resource", async (id) => {
    const { errors, urls } = await ask(`{ product(id: "${id}") { name } }`);
    expect([errors.map(({ path }) => path), urls]).toEqual([[["product"]], []]);
  });

  it("gets the makers of a list in one request", async () => {
    const makers = [{ name: "Maker 7" }, { name: "Maker 8" }, null, { name: "Maker 7" }, null];
    expect(await ask('{ products(search: "mixed") { maker { name } } }')).toEqual({
      data: { products: makers.map((maker) => ({ maker })) },
      urls: ["/products?q=mixed", "/makers?id=7&id=8&id=404"],
    });
  });

  it("asks for at most 100 makers at once", async () => {
    const { urls } = await ask('{ products(search: "long") { maker { name } } }');
    expect(
      urls
        .slice(1)
        .map((url) => url.split("&").length)
        .sort(),
    ).toEqual([100, 50]);
  });

  it("fails only the maker when that request fails", async () => {
    expect(await ask('{ products(search: "failing") { name maker { name } } }')).toMatchObject({
      data: { products: [{ name: "Sencha", maker: null }] },
      errors: [{ path: ["products", 0, "maker"], code: "UPSTREAM_ERROR", status: 503 }],
    });
  });
});
