import { std } from "bridgewire";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { serve } from "../../graphql/support.js";
import { exampleOf } from "../../support/docs.js";
import { gateway } from "../http/gateway.js";
import { ownClient, run, until, upstream } from "./support.js";

const numbering = () => upstream(({ number }) => ({ json: { number } }));

describe("equal GETs", () => {
  it("share a request in one query, and not with the next", async () => {
    const { baseUrl } = await numbering();
    const query = serve(
      "type Query { a: A } type A { number: Int, again: A }",
      `define read <- rest(baseUrl: "${baseUrl}", get: "/")\nbridge Query.a <- read()\nbridge A.again <- read()`,
    );
    const source = "{ a { again { number } } b: a { number } }";
    expect((await query(source)).data).toEqual({ a: { again: { number: 1 } }, b: { number: 1 } });
    expect((await query(source)).data.b).toEqual({ number: 2 });
  });

  it("get a result each, and share nothing if a header differs", async () => {
    const { baseUrl, requests } = await numbering();
    const [a, b] = await run(baseUrl, `[api(get: "/"), api(get: "/", nullOn: [404]), api(get: "/", auth.bearer: "t")]`);
    expect([a === b, a.number === b.number, requests.length]).toEqual([false, true, 2]);
  });

  it.each([
    ["std.rest", (url) => `rest(baseUrl: "${url}", post: "/other", body: parent)`, 3],
    ["httpCall", (url) => `httpCall(baseUrl: "${url}", method: "POST", path: "/other")`, 3],
    ["a user's tool", () => "save()", 2],
  ])("are sent again after a write by %s", async (_, write, number) => {
    const { baseUrl } = await numbering();
    const query = serve(
      "type Query { a: Int } type Mutation { m: A } type A { number: Int, write: A, read: A }",
      `define read <- rest(baseUrl: "${baseUrl}", get: "/")
      bridge Mutation.m <- read()\nbridge A.write <- ${write(baseUrl)}\nbridge A.read <- read()`,
      { tools: { save: async () => ({}) } },
    );
    const { data } = await query("mutation { m { write { number read { number } } } }");
    expect(data.m.write.read).toEqual({ number });
  });
});

it("a standalone mutation reads again after a tool of the user's", async () => {
  const { baseUrl } = await numbering();
  const expression = `{ after: api(get: "/", query.a: save(before: api(get: "/"))).number }`;
  const tools = { save: async () => null };
  expect(await run(baseUrl, expression, { tools, operation: "Mutation.m" })).toEqual({ after: 2 });
});

describe("a batch", () => {
  it("by GET repeats its parameter", async () => {
    const { baseUrl, urls } = await upstream(() => ({ json: [{ id: 2 }, { id: 1 }] }));
    const call = (id) => `api(get: "/", query.id: ${id}, batch: { param: "id", key: "id" })`;
    expect(await run(baseUrl, `[${[1, 2, 3].map(call)}]`)).toEqual([{ id: 1 }, { id: 2 }, null]);
    expect(urls()).toEqual(["/?id=1&id=2&id=3"]);
  });

  it("by POST keeps the types of its values, is retried, and is apart from one with another body", async () => {
    const { baseUrl, requests } = await upstream(({ number, body }) =>
      number === 1 ? { status: 503 } : { json: JSON.parse(body).ids.map((id) => ({ id })) },
    );
    const call = (id, lang) =>
      `api(post: "/", body: { ids: ${id}, lang: "${lang}" }, retries: 1, batch: { param: "ids", key: "id" })`;
    expect(await run(baseUrl, `[${call(1, "en")}, ${call(2, "en")}, ${call(3, "de")}]`)).toEqual([
      { id: 1 },
      { id: 2 },
      { id: 3 },
    ]);
    expect(
      requests
        .slice(1)
        .map(({ body }) => body)
        .sort(),
    ).toEqual(['{"ids":[1,2],"lang":"en"}', '{"ids":[3],"lang":"de"}']);
  });

  it("finds rows by a compound key, as the manual says", async () => {
    const json = [
      { sku: "b", depot: { id: 2 }, count: 5 },
      { sku: "a", depot: { id: 2 }, count: 6 },
    ];
    const { baseUrl, requests } = await upstream(() => ({ json }));
    const lines = [
      ["a", 1],
      ["b", 2],
      ["b", 2],
      ["a", null],
    ].map(([sku, depot]) => ({ sku, depot }));
    const types =
      "type Query { lines: [Line] } type Line { sku: String, depot: Int, stock: Stock } type Stock { count: Int }";
    const wiring = `${exampleOf("docs/rest.md", "batch")}\nbridge Query.lines <- context.lines`;
    const query = await gateway(types, wiring, { stockUrl: baseUrl, lines });
    const { data } = await query("{ lines { stock { count } } }");
    expect(data.lines.map(({ stock }) => stock)).toEqual([null, { count: 5 }, { count: 5 }, null]);
    expect(requests.map(({ body }) => body)).toEqual(['{"items":[{"sku":"a","depot":1},{"sku":"b","depot":2}]}']);
  });

  it("counts as one request towards a limit", async () => {
    const { baseUrl, urls } = await upstream(() => ({ json: [] }));
    const call = (id) => `api(get: "/", query.id: ${id}, limit.perSecond: 1, batch: { param: "id", key: "id" })`;
    await run(baseUrl, `[${[1, 2, 3].map(call)}]`, { tools: ownClient() });
    expect(urls()).toEqual(["/?id=1&id=2&id=3"]);
  });

  it("refuses a compound key of the wrong size", async () => {
    const { baseUrl } = await upstream();
    const call = std.rest({ baseUrl, post: "/", body: { k: { a: 1 } }, batch: { param: "k", key: ["a", "b"] } });
    await expect(call).rejects.toThrow('an object of 2 scalars, one for each path in "batch.key"');
  });
});

describe("a limit", () => {
  it("on concurrency holds over all runs, which take turns", async () => {
    const held = [];
    const { baseUrl, urls } = await upstream(() => new Promise((answer) => held.push(() => answer({ json: 1 }))));
    const call = (path) => `api(get: "/${path}", limit.concurrency: 1)`;
    const runs = [run(baseUrl, `[${["a", "b", "c", "d"].map(call)}]`), run(baseUrl, call("x"))];
    for (let count = 1; count <= 5; count++) {
      await until(() => held.length >= count);
      expect(held).toHaveLength(count);
      held.at(-1)();
    }
    await Promise.all(runs);
    expect(urls()).toEqual(["/a", "/b", "/x", "/c", "/d"]);
  });

  it.each([
    ["our client", ownClient],
    ["a mock", (mock) => ({ "std.httpCall": mock })],
  ])("on the rate lets so many start in a second, with %s", async (_, toolsOf) => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date", "performance"] });
    onTestFinished(() => vi.useRealTimers());
    const send = vi.fn(async () => ({ json: () => 1 }));
    const calls = [1, 2, 3, 4, 5].map((id) => `api(get: "/${id}", limit.perSecond: 2)`);
    const done = run("https://a.test", `[${calls}]`, { tools: toolsOf(send) });
    const counts = [];
    for (const ms of [999, 1000, 1000]) {
      await vi.advanceTimersByTimeAsync(ms);
      counts.push(send.mock.calls.length);
    }
    expect([counts, (await done).length]).toEqual([[2, 4, 5], 5]);
  });
});
