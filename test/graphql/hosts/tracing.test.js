import { useDeferStream } from "@graphql-yoga/plugin-defer-stream";
import { apolloBridgeTracing, createHttpCall, getBridgeTraces, useBridgeTracing } from "bridgewire";
import { describe, expect, it } from "vitest";
import { bridgeOf, failing, gate, returning, schemaOf } from "../support.js";
import { importExample } from "../../support/docs.js";
import { listen } from "../../support/servers.js";
import { shop } from "./shop.js";
import { allOf, ask, eventsOf, startApollo, startYoga } from "./support.js";

const HIDDEN = "[redacted]";
const toolsIn = ({ extensions }) => extensions?.traces.map(({ tool }) => tool);
const startTracedYoga = (schema, ...plugins) =>
  startYoga(schema, { batching: true, plugins: [useBridgeTracing(), ...plugins] });

describe.each([
  ["useBridgeTracing", startTracedYoga],
  [
    "apolloBridgeTracing",
    (schema) => startApollo({ schema, allowBatchedHttpRequests: true, plugins: [apolloBridgeTracing()] }),
  ],
])("%s", (_, start) => {
  it("gives the calls of every bridge in the request", async () => {
    const result = await ask(await start(shop({ trace: "basic" }).schema), "{ book { stock author { id } } }");
    const timed = { startedAt: expect.any(Number), durationMs: expect.any(Number) };
    const at = (...path) => ({
      path,
      file: "shop.bridge",
      line: expect.any(Number),
      column: expect.any(Number),
      ...timed,
    });
    expect(result.extensions.traces).toEqual([
      { tool: "depot", fn: "depot", error: "depot-7.internal is down", ...at("book") },
      { tool: "books", fn: "books", ...at("book") },
      { tool: "authors", fn: "authors", ...at("book", "author") },
    ]);
  });

  it("gives each batched operation its own, and adds nothing to one that made no call", async () => {
    const queries = ["{ book { title } }", "{ shelf { author { id } } }", "{ __typename }", "{ nonsense }"];
    const results = await ask(
      await start(shop({ trace: "basic" }).schema),
      queries.map((query) => ({ query })),
    );
    expect(results.map(toolsIn)).toEqual([["books"], ["authors"], undefined, undefined]);
  });

  it("adds nothing without the trace option", async () => {
    expect(await ask(await start(shop().schema), "{ book { title } }")).toEqual({ data: { book: { title: "Tides" } } });
  });

  it("redacts the credentials of a real HTTP call, also where the upstream repeats them", async () => {
    const origin = await listen(({ url, headers }, reply) =>
      reply
        .setHeader("content-type", "application/json")
        .end(JSON.stringify({ url, said: `bad ${headers["x-api-key"]}` })),
    );
    const body = `with api  api.baseUrl = "${origin}"  api.path = /books  api.page = 2  api.access_token = hush-1
      api.headers.x-api-key = hush-22  api.headers.x-tenant = hush  o <- api.url.length`;
    const schema = schemaOf("type Query { q: Int }", bridgeOf("Query.q", body), {
      tools: { api: createHttpCall() },
      trace: "full",
    });
    const [{ input, output }] = (await ask(await start(schema), "{ q }")).extensions.traces;
    const headers = { "x-api-key": HIDDEN, "x-tenant": HIDDEN };
    expect(input).toEqual({ baseUrl: origin, path: "/books", page: 2, access_token: HIDDEN, headers });
    expect(output).toEqual({ url: `/books?page=2&access_token=${HIDDEN}`, said: `bad ${HIDDEN}` });
  });
});

describe("useBridgeTracing", () => {
  it("sends each trace once, with the first payload of @defer after its call", async () => {
    const slow = gate();
    const { schema } = shop({ trace: "basic", tools: { depot: () => slow.opened } });
    const payloads = eventsOf(
      await startTracedYoga(schema, useDeferStream()),
      "{ book { title ... @defer { stock } } }",
    );
    expect(toolsIn((await payloads.next()).value)).toEqual(["books"]);
    slow.open({ count: 1 });
    expect((await allOf(payloads)).map(toolsIn)).toEqual([["depot"]]);
  });

  it("gives each event of a subscription its own", async () => {
    const url = await startTracedYoga(shop({ trace: "full" }).schema);
    const events = await allOf(eventsOf(url, "subscription { sold { title } }"));
    expect(events.map(({ extensions }) => extensions.traces.map(({ input }) => input.isbn))).toEqual([
      ["1"],
      ["1"],
      ["2"],
    ]);
  });

  it("is set up as the manual shows", async () => {
    const { yoga } = await importExample("docs/telemetry.md", "plugin", {
      before: `import { buildSchema } from "graphql"; import { documentOf } from "../graphql/support.js";
        const [base, tools] = [buildSchema("type Query { q: Int }"), { one: () => 1 }];
        const document = documentOf("bridge Query.q with one");`,
      after: "export { yoga };",
    });
    expect(toolsIn(await ask(`${await listen(yoga)}/graphql`, "{ q }"))).toEqual(["one"]);
  });
});

describe("redaction", () => {
  /** The trace of one call as the client gets it, and as the server has it afterwards. */
  async function traceOf(look, wires = "") {
    let kept;
    const keeping = {
      onExecute: ({ args }) => ({ onExecuteDone: () => void (kept = getBridgeTraces(args.contextValue)) }),
    };
    const blocks = bridgeOf("Query.q", `with look  with context as c  ${wires}  o <- look ? 1 : 0`);
    const schema = schemaOf("type Query { q: Int }", blocks, { tools: { look }, trace: "full" });
    const headers = { authorization: "Bearer hush", "x-other": "hush" };
    const { extensions } = await ask(await startTracedYoga(schema, keeping), "{ q }", { headers });
    return { sent: extensions.traces[0], kept: kept[0] };
  }
  const sentOutput = async (output) => (await traceOf(returning(output))).sent.output;

  it("hides the keys that name a credential at any depth, and leaves the trace itself as it was", async () => {
    const keys =
      "token accessToken API_KEY apikey x-api-key key keys client_secret Password set-cookie Authorization auth";
    const build = (value) => ({ a: [{ b: Object.fromEntries(keys.split(" ").map((key) => [key, value])) }] });
    const { sent, kept } = await traceOf(returning(build({ inner: 1 })));
    expect([sent.output, kept.output]).toEqual([build(HIDDEN), build({ inner: 1 })]);
  });

  it("leaves other keys, and a credential that is missing", async () => {
    const output = { author: "Ada", keyword: "sea", design: 1, token: null, note: "a=1&b=2 ada@example.com" };
    expect(await sentOutput(output)).toEqual(output);
  });

  it("hides every header value, however the headers are held", async () => {
    const output = { headers: { accept: "a", via: ["b"] }, got: new Headers({ etag: "c" }), rawHeaders: [["d", "e"]] };
    expect(await sentOutput(output)).toEqual({
      headers: { accept: HIDDEN, via: [HIDDEN] },
      got: { etag: HIDDEN },
      rawHeaders: [[HIDDEN, HIDDEN]],
    });
  });

  it.each(["look.headers <- c.request.headers", "look.got <- c.request.headers", "look.all <- c"])(
    "shows none of the client's headers for %s",
    async (wire) => {
      expect(JSON.stringify((await traceOf(returning(1), wire)).sent)).not.toContain("hush");
    },
  );

  it.each([
    ["https://ada:p@ss@shop.test/a@b?page=1", "https://*@shop.test/a@b?page=1"],
    ["/a?q=sea&api_key=abc&page=1#access_token=abc", "/a?q=sea&api_key=*&page=1#access_token=*"],
    ["/a?next=/b?auth%5Btoken%5D=abc", "/a?next=/b?auth%5Btoken%5D=*"],
    ['{"user": "ada", "password": "a \\" b", "n": 1}', '{"user": "ada", "password": "*", "n": 1}'],
    ["refused Bearer a.b-c at once", "refused Bearer * at once"],
  ])("hides the credentials in the text %s, also as an error", async (text, redacted) => {
    const { error } = (await traceOf(failing(new Error(text)))).sent;
    expect([await sentOutput(text), error]).toEqual(Array(2).fill(redacted.replaceAll("*", HIDDEN)));
  });

  it("hides a credential of the input that an error quotes", async () => {
    const { sent } = await traceOf(
      failing(new Error("sk-12345 is revoked")),
      `look.headers.authorization = "Bearer sk-12345"`,
    );
    expect(sent.error).toBe(`${HIDDEN} is revoked`);
  });

  describe("of an error that quotes a credential", () => {
    async function errorAfter(earlier, input) {
      const wires = `with first  with second  second <- first.input  o <- second`;
      const tools = { first: returning({ earlier, input }), second: failing(new Error("sk-12345 is revoked")) };
      const schema = schemaOf("type Query { q: Int }", bridgeOf("Query.q", wires), { tools, trace: "full" });
      const { extensions } = await ask(await startTracedYoga(schema), "{ q }");
      expect(JSON.stringify(extensions)).not.toContain("sk-12345");
      return extensions.traces[1].error;
    }
    const rows = (length) => Array.from({ length }, (_, n) => ({ key: `row-number-${n}` }));

    it.each([100, 30_000])("hides it after a result with %i other secrets", async (count) => {
      expect(await errorAfter(rows(count), { apiKey: "sk-12345" })).toBe(`${HIDDEN} is revoked`);
    });

    it("hides one that is inside an object with a secret name", async () => {
      expect(await errorAfter([], { auth: { value: "sk-12345" } })).toBe(`${HIDDEN} is revoked`);
    });

    it.each([
      ["a result is too large to search", Array(600_000).fill(0), { apiKey: "sk-12345" }],
      ["the copy of the input was cut", [], { a: { b: { c: { d: { e: { apiKey: "sk-12345" } } } } } }],
    ])("leaves the text out if %s", async (_, earlier, input) => {
      expect(await errorAfter(earlier, input)).toBe(HIDDEN);
    });
  });

  it("makes JSON of any result", async () => {
    const output = {
      big: 1n,
      when: new Date(0),
      url: new URL("https://shop.test/?key=1"),
      map: new Map([["secret", 1]]),
      bytes: new Uint8Array(3),
      act: () => 1,
      broken: {
        get value() {
          throw new Error("no");
        },
      },
    };
    expect(await sentOutput(Object.assign(output, { self: output }))).toEqual({
      big: "1",
      when: "1970-01-01T00:00:00.000Z",
      url: `https://shop.test/?key=${HIDDEN}`,
      map: { secret: HIDDEN },
      bytes: "[3 bytes]",
      act: "[function]",
      broken: "[unreadable]",
      self: "[circular]",
    });
  });

  it("cuts a result that is too deep or too large", async () => {
    let doubling = {};
    for (let depth = 0; depth < 60; depth++) doubling = { a: doubling, b: doubling };
    expect(JSON.stringify(await sentOutput(doubling))).toMatch(/\[depth limit\].*\[size limit\]/);
  });
});
