import { describe, expect, it } from "vitest";
import { exampleOf, importExample } from "../../support/docs.js";
import { gateway } from "./gateway.js";
import { upstream } from "./upstream.js";

async function toolOf(page, name, given) {
  const before = `const { ${Object.keys(given)} } = ${JSON.stringify(given)};`;
  return (await importExample(page, name, { before, after: "export { httpCall };" })).httpCall;
}

describe("the page on httpCall", () => {
  it("asks for the URL that it says", async () => {
    const { baseUrl, requests } = await upstream(() => ({ json: { title: "Emma" } }));
    const types = "type Query { book(id: ID!, language: String): Book } type Book { title: String }";
    const query = await gateway(types, exampleOf("docs/http.md", "first"), { shopUrl: baseUrl, shopKey: "k" });
    expect(await query('{ book(id: "a/1", language: "en") { title } }')).toEqual({ data: { book: { title: "Emma" } } });
    expect(requests).toMatchObject([{ url: "/books/a%2F1?lang=en", headers: { "x-api-key": "k" } }]);
  });

  it("makes a tool for one origin", async () => {
    const [shop, other] = [await upstream(), await upstream()];
    const httpCall = await toolOf("docs/http.md", "options", { shopUrl: shop.baseUrl });
    expect(await httpCall({ baseUrl: shop.baseUrl })).toEqual({});
    await expect(httpCall({ baseUrl: other.baseUrl })).rejects.toThrow("allowedOrigins");
  });
});
