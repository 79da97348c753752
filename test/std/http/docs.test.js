import { createHmac } from "node:crypto";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { exampleOf, importExample } from "../../support/docs.js";
import { gateway } from "./gateway.js";
import { upstream } from "./upstream.js";

const RECIPES = "docs/http-recipes.md";

async function serve(name, typeDefs, answer, context) {
  const api = await upstream(answer);
  return { ...api, query: await gateway(typeDefs, exampleOf(RECIPES, name), { apiUrl: api.baseUrl, ...context }) };
}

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

describe("the recipes", () => {
  const ME = "type Query { me: User } type User { name: String }";
  const whoAmI = ({ headers }) => ({ json: { name: headers.authorization ?? "nobody" } });

  it.each([
    ["t", "Bearer t"],
    [undefined, "nobody"],
  ])("send the context's token %s", async (token, name) => {
    const { query } = await serve("bearer", ME, whoAmI, { token });
    expect(await query("{ me { name } }")).toEqual({ data: { me: { name } } });
  });

  it("forward the named headers and no others", async () => {
    const { query, requests } = await serve("forward", ME, whoAmI);
    await query("{ me { name } }", { headers: { Authorization: "a", "Accept-Language": "de", cookie: "c" } });
    expect(requests[0].headers).toMatchObject({ authorization: "a", "accept-language": "de" });
    expect(requests[0].headers).not.toHaveProperty("cookie");
  });

  it("share one OAuth token, and renew it when it fails, is rejected or expires", async () => {
    const issuer = await upstream(({ number }) =>
      number === 1 ? { status: 500 } : { json: { access_token: `t${number}`, expires_in: 100 } },
    );
    let revoked;
    const { baseUrl } = await upstream(({ headers: { authorization } }) =>
      authorization === revoked ? { status: 401 } : { json: authorization },
    );
    const credentials = { tokenUrl: issuer.baseUrl, clientId: "id", clientSecret: "s" };
    const httpCall = await toolOf(RECIPES, "oauth", { credentials, apiUrl: baseUrl });
    const twice = () => Promise.all([httpCall({ baseUrl }), httpCall({ baseUrl })]);

    await expect(httpCall({ baseUrl })).rejects.toMatchObject({ cause: { message: "No access token" } });
    expect(await twice()).toEqual(["Bearer t2", "Bearer t2"]);
    revoked = "Bearer t2";
    expect(await twice()).toEqual(["Bearer t3", "Bearer t3"]);
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 91_000 });
    onTestFinished(() => vi.useRealTimers());
    expect(await twice()).toEqual(["Bearer t4", "Bearer t4"]);
    expect(issuer.requests[3].body).toBe("grant_type=client_credentials&client_id=id&client_secret=s");
  });

  it("sign what is sent", async () => {
    const { baseUrl, requests } = await upstream();
    const httpCall = await toolOf(RECIPES, "signing", { secret: "s", apiUrl: baseUrl });
    await httpCall({ baseUrl, method: "POST", path: "/a", b: 1 });
    const [{ headers, url, body }] = requests;
    const signed = [headers["x-time"], "POST", baseUrl + url, body].join("\n");
    expect(headers["x-signature"]).toBe(createHmac("sha256", "s").update(signed).digest("hex"));
  });

  it("page by the Link header", async () => {
    const types =
      "type Query { books(after: String): Page } type Page { items: [String], total: Int, nextCursor: String }";
    const pages = {
      "/books": { headers: { "X-Total-Count": 2, Link: '</books?cursor=b%3D>; rel="next"' }, json: ["a"] },
      "/books?cursor=b%3D": { headers: { "X-Total-Count": 2 }, json: ["b"] },
    };
    const { query } = await serve("paging", types, ({ url }) => pages[url] ?? { status: 500 });
    const page = (after) => query(`{ books(after: ${JSON.stringify(after)}) { items total nextCursor } }`);
    expect(await page(null)).toEqual({ data: { books: { items: ["a"], total: 2, nextCursor: "b=" } } });
    expect(await page("b=")).toEqual({ data: { books: { items: ["b"], total: 2, nextCursor: null } } });
    expect((await page("x")).errors[0].message).toBe("The catalogue is not available.");
  });

  it("give null for a 404, and an error for an outage", async () => {
    const types = "type Query { book(id: ID!): Book } type Book { title: String }";
    const { query } = await serve("not-found", types, ({ url }) => ({
      status: +url.slice(-3),
      json: { title: "Emma" },
    }));
    const { data, errors } = await query(
      "{ a: book(id: 200) { title } b: book(id: 404) { title } c: book(id: 500) { title } }",
    );
    expect(data).toEqual({ a: { title: "Emma" }, b: null, c: null });
    expect(errors.map(({ path }) => path)).toEqual([["c"]]);
  });

  it("make an error body a member of a union", async () => {
    const types = `type Query { ok: Boolean } ${exampleOf(RECIPES, "union-schema")}`;
    const { query } = await serve("union", types, ({ body }) => ({
      status: +JSON.parse(body).isbn,
      json: { id: 1, detail: "Sold out" },
    }));
    const order = (isbn) =>
      query(`mutation { placeOrder(isbn: "${isbn}") { ... on Order { id } ... on Rejection { reason } } }`);
    expect(await order(201)).toEqual({ data: { placeOrder: { id: "1" } } });
    expect(await order(422)).toEqual({ data: { placeOrder: { reason: "Sold out" } } });
    expect((await order(500)).errors[0].message).toBe("The order could not be placed.");
  });

  it("map enum spellings both ways", async () => {
    const types = `type Query { parcels(state: State): [Parcel] } type Parcel { id: ID, state: State }
      enum State { IN_TRANSIT DELIVERED UNKNOWN }`;
    const { query, urls } = await serve("enums", types, () => ({ json: [{ state: "done" }, { state: "lost" }] }));
    const { data } = await query("{ parcels(state: IN_TRANSIT) { state } all: parcels { id } }");
    expect(data.parcels).toEqual([{ state: "DELIVERED" }, { state: "UNKNOWN" }]);
    expect(urls().sort()).toEqual(["/parcels", "/parcels?state=in-transit"]);
  });

  it("end N+1", async () => {
    const types = "type Query { books: [Book] } type Book { author: Author } type Author { id: ID }";
    const { query, urls } = await serve("batch", types, ({ url }) => ({
      json:
        url === "/books" ? [7, 8, null, 7, 9].map((authorId) => ({ authorId })) : { authors: [{ id: 9 }, { id: 7 }] },
    }));
    const { data, errors } = await query("{ books { author { id } } }");
    expect([errors, data.books.map(({ author }) => author?.id)]).toEqual([
      undefined,
      ["7", undefined, undefined, "7", "9"],
    ]);
    expect(urls()).toEqual(["/books", "/authors?ids=7,8,9"]);
  });
});
