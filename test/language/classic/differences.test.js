/** What docs/from-the-bridge.md says of HTTP and panics: each difference, and then its cure. */
import * as api from "bridgewire";
import { buildSchema, graphql } from "graphql";
import { describe, expect, it } from "vitest";
import { listen } from "../../support/servers.js";

const { bridgeTransform, createHttpCall, executeBridge, parseBridge } = api;

/** Gives a function that runs wires against a server, with `api` on the given base path. */
async function upstream(reply, { base = "", fetch } = {}) {
  const origin = await listen((request, response) => {
    const { status = 200, headers, body = JSON.stringify({ url: request.url }) } = reply?.(request) ?? {};
    response.writeHead(status, { "content-type": "application/json", ...headers }).end(body);
  });
  const tools = { call: createHttpCall(fetch) };
  return async (wires, input) => {
    const document = parseBridge(`version 1.5
      tool api from call { .baseUrl = "${origin}${base}"  on error = { "name": "Down" } }
      tool strict from call { .baseUrl = "${origin}" }
      bridge Query.q { with api  with input as i  with output as o  ${wires} }`);
    return (await executeBridge({ document, operation: "Query.q", tools, input })).data;
  };
}

describe("unlike in the original", () => {
  it("a 200 of HTML passes by on error, and a catch covers it", async () => {
    const run = await upstream(() => ({ headers: { "content-type": "text/html" }, body: "<p>Sign in" }));
    expect(await run("o <- api")).toBe("<p>Sign in");
    await expect(run("o.name <- api.name")).rejects.toThrow("name");
    expect(await run('o.name <- api.name catch "Unknown"')).toEqual({ name: "Unknown" });
  });

  it("a slash follows the base, unless its last segment moves to the path", async () => {
    expect(await (await upstream(undefined, { base: "/m" }))('api.path = ":predict" o <- api.url')).toBe("/m/:predict");
    expect(await (await upstream())('api.path = "/m:predict" o <- api.url')).toBe("/m:predict");
  });

  it("a field is sent beside the path's own parameter, unless that becomes its fallback", async () => {
    const run = await upstream();
    expect(await run('api.path = "/x?limit=10" api.limit = 5 o <- api.url')).toBe("/x?limit=10&limit=5");
    const cured = "api.path = /x  api.limit <- i.limit ?? 10  o <- api.url";
    expect([await run(cured, { limit: 5 }), await run(cured)]).toEqual(["/x?limit=5", "/x?limit=10"]);
  });

  it("nulls leave a list, unless it is wired as text", async () => {
    const run = await upstream();
    const sent = async (value) =>
      decodeURIComponent(await run(`api.ids <- ${value} o <- api.url`, { ids: [1, null, 2] }));
    expect([await sent("i.ids"), await sent('"{i.ids}"')]).toEqual(["/?ids=1,2", "/?ids=1,,2"]);
  });

  it("a wrapper of fetch gets header names in lower case", async () => {
    let seen;
    const run = await upstream(undefined, { fetch: (url, init) => ((seen = init.headers), fetch(url, init)) });
    await run("api.headers.Authorization = key  o <- api");
    expect([seen.Authorization, seen.authorization, new Headers(seen).get("Authorization")]).toEqual([
      undefined,
      "key",
      "key",
    ]);
  });

  it.each([
    ["private, max-age=60", ""],
    ["max-age=60", "api.headers.Authorization = key"],
  ])('"auto" does not store %j %s, and a number of seconds does', async (control, wires) => {
    let count = 0;
    const run = await upstream(() => ({ headers: { "cache-control": control }, body: String(++count) }));
    const twice = async (cache) => [await run(`${wires} ${cache} o <- api`), await run(`${wires} ${cache} o <- api`)];
    expect([await twice(""), await twice("api.cache = 60")]).toEqual([
      [1, 2],
      [3, 3],
    ]);
  });

  it("a 404 fails a mapping, unless it is made null or caught", async () => {
    const run = await upstream(({ url }) => url === "/2" && { status: 404 });
    const map = (wires) => run(`o <- i.ids[] as id { with strict  strict.path <- "/{id}"\n${wires} }`, { ids: [1, 2] });
    await expect(map(".url <- strict.url ?? continue")).rejects.toThrow("404");
    expect(await map("strict.http.nullOn = [404]\n.url <- strict?.url ?? continue")).toEqual([{ url: "/1" }]);
    expect(await map(".url <- strict.url ?? continue catch continue")).toEqual([{ url: "/1" }]);
  });

  it.each([
    ["panic", null],
    ["throw", { a: 1, b: null }],
  ])("under partialSuccess, a %s leaves %j of the object", async (word, q) => {
    const document = parseBridge(
      `version 1.5 bridge Query.q { with output as o  o.a = 1  o.b <- null ?? ${word} "No" }`,
    );
    const types = buildSchema("type Query { q: Q } type Q { a: Int, b: Int }");
    const schema = bridgeTransform(types, document, { partialSuccess: true, logger: {} });
    expect((await graphql({ schema, source: "{ q { a b } }" })).data).toEqual({ q });
  });
});

describe("as in the original", () => {
  it("parseBridgeFormat is parseBridge", () => {
    expect(api.parseBridgeFormat).toBe(parseBridge);
  });

  it("builtinToolNames has the full name of each built-in function", () => {
    expect(api.builtinToolNames).toEqual(expect.arrayContaining(["std.httpCall", "std.str.toUpperCase"]));
    const toolAt = (name) => name.split(".").reduce((holder, key) => holder[key], api.builtinTools);
    for (const name of api.builtinToolNames) expect(toolAt(name)).toBeTypeOf("function");
  });
});
