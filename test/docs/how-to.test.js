import { createHmac } from "node:crypto";
import { bridgeTransform, parseBridge } from "bridgewire";
import { createSchema, createYoga } from "graphql-yoga";
import { describe, expect, it } from "vitest";
import { upstream } from "../std/http/upstream.js";
import { codeBlocksOf, exampleOf, importExample } from "../support/docs.js";

/** Serves all the wiring of a page, as one file, in front of an API that gives `answer`. */
async function serve(page, typeDefs, answer, context) {
  const api = await upstream(answer);
  const blocks = codeBlocksOf(page).filter(({ language }) => language === "bridge");
  const document = parseBridge(blocks.map(({ text }) => text).join("\n"));
  const schema = bridgeTransform(createSchema({ typeDefs }), document, { check: "error", logger: false });
  const yoga = createYoga({ schema, context: { apiUrl: api.baseUrl, ...context }, logging: false });
  const send = async (body, headers) => (await yoga.fetch("/graphql", { method: "POST", body, headers })).json();
  const ask = (query, headers) => send(JSON.stringify({ query }), { "content-type": "application/json", ...headers });
  return { ...api, ask, send };
}

describe("the page on auth", () => {
  const page = "docs/auth.md";

  it("sends the context's credentials, and forwards only the header that it names", async () => {
    const context = { token: "t", apiKey: "k" };
    const { ask, requests } = await serve(page, "type Query { me: String }", () => ({ json: "Ada" }), context);
    expect(await ask("{ me }", { "Accept-Language": "de", cookie: "c" })).toEqual({ data: { me: "Ada" } });
    expect(requests[0].headers).toMatchObject({ authorization: "Bearer t", "x-api-key": "k", "accept-language": "de" });
    expect(requests[0].headers).not.toHaveProperty("cookie");
  });

  it("signs what is sent", async () => {
    const { baseUrl, requests } = await upstream();
    const before = `const secret = "s", apiUrl = "${baseUrl}";`;
    const { tools } = await importExample(page, "signing", { before, after: "export { tools };" });
    await tools["std.httpCall"]({ baseUrl, method: "POST", path: "/a", b: 1 });
    const [{ headers, url, body }] = requests;
    const signed = [headers["x-time"], "POST", baseUrl + url, body].join("\n");
    expect(headers["x-signature"]).toBe(createHmac("sha256", "s").update(signed).digest("hex"));
  });
});

describe("the page on errors", () => {
  const page = "docs/errors.md";
  const types = `type Query { book(id: ID!): Order, order(id: ID!): Order, offers: [String] }
    ${exampleOf(page, "union-schema")}`;
  const answering = (status) => serve(page, types, () => ({ status, json: { id: 1, detail: "Sold out" } }));

  it("gives null for a 404", async () => {
    expect(await (await answering(404)).ask("{ book(id: 1) { id } }")).toEqual({ data: { book: null } });
  });

  it.each([
    [500, "book", "An upstream service that this field needs failed.", "UPSTREAM_ERROR"],
    [410, "book", "Sold out", "UPSTREAM_ERROR"],
    [404, "order", "No such order", "NOT_FOUND"],
  ])("reports a %i for %s as %j", async (status, field, message, code) => {
    const { errors } = await (await answering(status)).ask(`{ ${field}(id: 1) { id } }`);
    expect(errors).toMatchObject([{ message, extensions: { code } }]);
  });

  it("gives a default after two attempts", async () => {
    const { ask, urls } = await answering(503);
    expect([await ask("{ offers }"), urls()]).toEqual([{ data: { offers: [] } }, ["/offers", "/offers"]]);
  });

  it.each([
    [201, { data: { placeOrder: { id: "1" } } }],
    [422, { data: { placeOrder: { detail: "Sold out" } } }],
    [404, { errors: [{ message: "The order failed." }] }],
    [500, { errors: [{ message: "The order failed." }] }],
  ])("picks the union's member by the status %i", async (status, response) => {
    const { ask } = await answering(status);
    const mutation = 'mutation { placeOrder(isbn: "1") { ... on Order { id } ... on Rejection { detail } } }';
    expect(await ask(mutation)).toMatchObject(response);
  });
});

describe("the page on joins", () => {
  const types =
    "type Query { books: [Book] } type Book { publisher: Row, author: Row, reviews: [Row] } type Row { id: Int }";
  const REPLIES = {
    "/books": [{ id: 1, authorId: 7, publisherId: 5 }, { id: 2, authorId: 9, publisherId: 5 }, { id: 3 }],
    "/publishers/5": { id: 5 },
    "/authors?id=7&id=9": { authors: [{ id: 9 }, { id: 7 }] },
    '/reviews/search{"books":[1,2,3]}': [
      { id: 11, bookId: 2 },
      { id: 12, bookId: 2 },
    ],
  };

  it.each([
    ["publisher", [{ id: 5 }, { id: 5 }, null]],
    ["author", [{ id: 7 }, { id: 9 }, null]],
    ["reviews", [[], [{ id: 11 }, { id: 12 }], []]],
  ])("gets every book's %s with one more request", async (field, values) => {
    const { ask, requests } = await serve("docs/joins.md", types, ({ url, body }) => ({ json: REPLIES[url + body] }));
    expect(await ask(`{ books { ${field} { id } } }`)).toEqual({
      data: { books: values.map((value) => ({ [field]: value })) },
    });
    expect(requests).toHaveLength(2);
  });
});

describe("the page on mutations", () => {
  const types = `scalar File  type Query { ok: Boolean }  type Book { id: ID }
    type Mutation {
      editBook(id: ID!, title: String, subtitle: String): Book
      deleteBook(id: ID!): Book
      setCover(id: ID!, file: File!, caption: String): Book
    }`;
  const start = () => serve("docs/mutations.md", types);

  it("sends a null, and leaves out what is absent", async () => {
    const { ask, requests } = await start();
    await ask("mutation { editBook(id: 1, subtitle: null) { id } }");
    expect(requests).toMatchObject([{ method: "PATCH", url: "/books/1", body: '{"sub_title":null}' }]);
  });

  it("makes a write that nothing reads", async () => {
    const { ask, requests } = await start();
    expect(await ask("mutation { deleteBook(id: 1) { id } }")).toEqual({ data: { deleteBook: { id: "1" } } });
    expect(requests).toMatchObject([{ method: "DELETE", url: "/books/1" }]);
  });

  it("passes an upload on, with its name and type", async () => {
    const { send, requests } = await start();
    const form = new FormData();
    const query = 'mutation ($file: File!) { setCover(id: 1, file: $file, caption: "Emma") { id } }';
    form.set("operations", JSON.stringify({ query, variables: { file: null } }));
    form.set("map", '{"0": ["variables.file"]}');
    form.set("0", new File(["pixels"], "emma.png", { type: "image/png" }));
    expect((await send(form)).errors).toBeUndefined();
    const [{ bytes, headers }] = requests;
    const { image, caption } = Object.fromEntries(await new Response(bytes, { headers }).formData());
    expect([image.name, image.type, await image.text(), caption]).toEqual(["emma.png", "image/png", "pixels", "Emma"]);
  });
});
