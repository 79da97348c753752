import { useDeferStream } from "@graphql-yoga/plugin-defer-stream";
import { createHttpCall } from "bridgewire";
import { describe, expect, it, vi } from "vitest";
import { bridgeOf, gate, inputsOf, nextTurn, schemaOf, summaryOf } from "../support.js";
import { importExample } from "../../support/docs.js";
import { listen } from "../../support/servers.js";
import { shop } from "./shop.js";
import { abandonedCall, allOf, ask, eventsOf, post, startYoga } from "./support.js";

describe("under Yoga", () => {
  it("an author's throw reaches the client, and a tool's own message does not", async () => {
    const url = await startYoga(shop().schema);
    expect(summaryOf(await ask(url, "{ book { isbn title stock } }"))).toEqual({
      data: { book: { isbn: null, title: "Tides", stock: null } },
      errors: ["book.isbn BRIDGE_THROW: An ISBN is needed.", "book.stock INTERNAL_SERVER_ERROR: Unexpected error."],
    });
  });

  it("the manual's server logs the place of each error, masked or not", async () => {
    const before = "export const create = (schema, console) => {";
    const { create } = await importExample("docs/hosts.md", "yoga", {
      before: `import { formatBridgeError } from "bridgewire"; import { createYoga } from "graphql-yoga"; ${before}`,
      after: "return yoga; };",
    });
    const error = vi.fn();
    await ask(`${await listen(create(shop().schema, { error }))}/graphql`, "{ book { isbn stock } }");
    expect(error.mock.calls.flat()).toEqual([
      expect.stringMatching(/An ISBN is needed[^]*shop\.bridge:6/),
      expect.stringMatching(/depot-7\.internal[^]*shop\.bridge:7/),
    ]);
  });

  it("a client that disconnects aborts the tool in flight, and no later one is called", async () => {
    const { tool, leave } = abandonedCall();
    const { schema, tools } = shop({ tools: { depot: tool } });
    await leave(await startYoga(schema), "{ book { price } }");
    await nextTurn();
    expect(tools.prices).not.toHaveBeenCalled();
  });

  it("a client that disconnects ends httpCall's request to the upstream", async () => {
    const [called, closed, client] = [gate(), gate(), new AbortController()];
    const origin = await listen((_, reply) => called.open(reply.on("close", () => closed.open(reply.writableEnded))));
    const blocks = bridgeOf("Query.q", `with api  api.baseUrl = "${origin}"  api.http.timeoutMs = 0  o <- api.n`);
    const schema = schemaOf("type Query { q: Int }", blocks, { tools: { api: createHttpCall() }, toolTimeoutMs: 0 });
    const response = post(await startYoga(schema), "{ q }", client).catch(() => undefined);
    await called.opened;
    client.abort();
    expect([await response, await closed.opened]).toEqual([undefined, false]);
  });

  it("@defer sends the fast fields before a slow tool ends", async () => {
    const slow = gate();
    const url = await startYoga(shop({ tools: { depot: () => slow.opened } }).schema, { plugins: [useDeferStream()] });
    const payloads = eventsOf(url, "{ book { title ... @defer { stock } } }");
    expect((await payloads.next()).value).toEqual({ data: { book: { title: "Tides" } }, hasNext: true });
    slow.open({ count: 2 });
    expect(await allOf(payloads)).toMatchObject([{ incremental: [{ path: ["book"], data: { stock: 2 } }] }]);
  });

  it("@stream sends the elements of a mapping", async () => {
    const url = await startYoga(shop().schema, { plugins: [useDeferStream()] });
    const [first, ...later] = await allOf(eventsOf(url, "{ shelf @stream(initialCount: 1) { author { id } } }"));
    const streamed = later.flatMap(({ incremental = [] }) => incremental.flatMap(({ items }) => items));
    expect([...first.data.shelf, ...streamed].map(({ author }) => author.id)).toEqual([1, 2, 3]);
  });

  it("a subscription over SSE maps each event, with no memo from the one before", async () => {
    const { schema, tools } = shop();
    const events = await allOf(eventsOf(await startYoga(schema), "subscription { sold { isbn title author { id } } }"));
    expect(events).toEqual(
      ["1", "1", "2"].map((isbn) => ({ data: { sold: { isbn, title: "Tides", author: { id: 7 } } } })),
    );
    expect(inputsOf(tools.books)).toEqual([{ isbn: "1" }, { isbn: "1" }, { isbn: "2" }]);
  });

  it("batched operations share no batch and no memo", async () => {
    const { schema, tools } = shop();
    const query = `{ a: book(isbn: "1") { title } b: book(isbn: "1") { title } shelf { author { id } } }`;
    const results = await ask(await startYoga(schema, { batching: true }), [{ query }, { query }]);
    expect(results.map(({ data }) => [data.b.title, data.shelf.length])).toEqual(Array(2).fill(["Tides", 3]));
    expect([tools.books.mock.calls.length, ...inputsOf(tools.authors).map(({ length }) => length)]).toEqual([2, 3, 3]);
  });
});
