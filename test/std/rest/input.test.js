import { createHttpCall, std } from "bridgewire";
import { describe, expect, it, vi } from "vitest";
import { serve } from "../../graphql/support.js";
import { exampleOf } from "../../support/docs.js";
import { gateway } from "../http/gateway.js";
import { failureOf, jsonStore, ownClient, run, upstream } from "./support.js";

describe("the input of std.rest", () => {
  it("adds cookies to a wired Cookie header, where no value can start another cookie", async () => {
    const { baseUrl, requests } = await upstream();
    const cookies = { session: "a/b==", theme: "x; admin=1", ids: [1, 2], absent: null };
    await std.rest({ baseUrl, get: "/", headers: { Cookie: "first=1" }, cookies });
    expect(requests[0].headers.cookie).toBe("first=1; session=a/b==; theme=x%3B%20admin=1; ids=1,2");
  });

  it.each(["get", "head", "post", "put", "patch", "delete", "options"])(
    "sends a %s, with its path encoded",
    async (verb) => {
      const { baseUrl, requests } = await upstream();
      await run(baseUrl, `api(${verb}: "/a/{input.id}", query.method: "x")`, { input: { id: "b/c?" } });
      expect(requests).toMatchObject([{ method: verb.toUpperCase(), url: "/a/b%2Fc%3F?method=x" }]);
    },
  );

  it.each([
    [{ get: "/", header: {} }, 'unknown key "header". Did you mean "headers"'],
    [{ get: "/", zzz: null }, 'unknown key "zzz". A parameter goes in "query"'],
    [{ path: "/" }, "The path goes under its method"],
    [{ get: null }, 'the path must be given as "get"'],
    [{ get: "/", post: "/" }, 'both "get" and "post"'],
    [{ get: "/", body: {} }, 'rest: a GET request cannot have "body"'],
    [{ get: "/../a" }, 'rest: the path has a "." or ".." segment'],
    [{ post: "/", body: "a" }, 'a string "body" needs the header "content-type"'],
    [{ get: "/", arrays: { a: "tabs" } }, '"arrays" must be'],
    [{ get: "/", reply: "xml" }, '"reply" must be'],
    [{ get: "/", limit: { perSecond: 0 } }, '"limit.perSecond" must be a number above 0'],
    [{ get: "/", auth: { baerer: "a" } }, 'Did you mean "bearer"'],
    [{ get: "/", auth: { bearer: "a", user: "b" } }, "one kind of credential"],
    [{ get: "/", auth: { user: "a:b" } }, "cannot have a colon"],
    [{ get: "/", auth: { clientId: "a", clientSecret: "b" } }, 'OAuth needs "auth.tokenUrl"'],
    [{ put: "/", batch: { param: "a", key: "a" } }, '"batch" works only with "get" and "post"'],
  ])("refuses %j", async (input, message) => {
    const { baseUrl, requests } = await upstream();
    expect((await failureOf(std.rest({ baseUrl, ...input }))).message).toContain(message);
    expect(requests).toEqual([]);
  });

  it.each([
    [undefined, "a=1&a=x%2Cy&b=2&b=3"],
    ["comma", "a=1,x%2Cy&b=2,3"],
    ["brackets", "a[]=1&a[]=x%2Cy&b[]=2&b[]=3"],
    ["space", "a=1%20x%2Cy&b=2%203"],
    [{ b: "pipe" }, "a=1&a=x%2Cy&b=2|3"],
  ])("writes lists by the style %j", async (arrays, search) => {
    const { baseUrl, urls } = await upstream();
    await std.rest({ baseUrl, get: "/", query: { a: [1, "x,y"], b: [2, 3] }, arrays });
    expect(urls()).toEqual([`/?${search}`]);
  });

  it("sends each object of a multipart body as a JSON part, and a bigint with its digits", async () => {
    const { baseUrl, requests } = await upstream();
    const id = 2n ** 63n + 1n;
    const call = { baseUrl, post: "/", headers: { "Content-Type": "multipart/form-data" }, query: { id } };
    const file = new File(["hi"], "a.txt");
    await std.rest({ ...call, body: { meta: { id }, tags: [{ a: 1 }, "b"], file, at: new Date(0) } });
    const [{ bytes, body, headers, url }] = requests;
    const form = await new Response(bytes, { headers }).formData();
    expect([form.get("meta"), form.getAll("tags"), await form.get("file").text(), form.get("at"), url]).toEqual([
      `{"id":${id}}`,
      ['{"a":1}', "b"],
      "hi",
      "1970-01-01T00:00:00.000Z",
      `/?id=${id}`,
    ]);
    expect(body).toContain('name="meta"\r\nContent-Type: application/json\r\n');
    await expect(std.rest({ ...call, body: { meta: { file } } })).rejects.toThrow('"meta" is sent as JSON');
  });

  it("caches a read, and always sends a write", async () => {
    const { baseUrl, requests } = await upstream();
    for (const verb of ["get", "get", "post", "post"]) await run(baseUrl, `api(${verb}: "/cached", cache: 60)`);
    expect(requests.map(({ method }) => method)).toEqual(["GET", "POST", "POST"]);
  });

  it("sends nothing if a required member is missing", async () => {
    const { baseUrl, requests } = await upstream();
    expect(await run(baseUrl, `api(get: "/", query.a: input.a, required: ["a"])`)).toBeNull();
    expect(requests).toEqual([]);
  });
});

describe("the setting reply", () => {
  const replying = async (type, body) => (await upstream(() => ({ headers: { "content-type": type }, body }))).baseUrl;

  it.each([
    ["json", "text/plain", "1.10", 1.1],
    ["json", "text/html", "", null],
    ["json", "application/json", "[9007199254740993]", ["9007199254740993"]],
    ["text", "application/json", '{ "a": 1', '{ "a": 1'],
    ["text", "application/octet-stream", "é", "é"],
    ["text", "text/plain", "", ""],
    ["base64", "text/plain", Buffer.from([0xef, 0xbb, 0xbf, 0xff]), "77u//w=="],
    ["base64", "image/png", Buffer.from([0, 1]), "AAE="],
    ["ndjson", "application/x-ndjson", '{"a":1}\r\n\n[2]\n', [{ a: 1 }, [2]]],
    ["ndjson", "application/json", '{"a":1}', [{ a: 1 }]],
    ["none", "application/json", "deleted", true],
  ])("as %s reads %s %j", async (reply, type, body, result) => {
    expect(await std.rest({ baseUrl: await replying(type, body), get: "/", reply })).toEqual(result);
  });

  it("fails for a 2xx that is not in that format", async () => {
    const baseUrl = await replying("text/html", "1\n<p>");
    await expect(std.rest({ baseUrl, get: "/" })).rejects.toThrow("The upstream's reply is not JSON");
    await expect(std.rest({ baseUrl, get: "/", reply: "ndjson" })).rejects.toThrow("Line 2 ");
  });

  it("gives the true bytes although the cache has the text", async () => {
    const { baseUrl, requests } = await upstream(() => ({
      headers: { "content-type": "text/plain; charset=latin1" },
      body: Buffer.from([0xe9]),
    }));
    const tools = ownClient(undefined, jsonStore());
    const results = [];
    for (const reply of ["text", "base64", "base64", "text"]) {
      results.push(await run(baseUrl, `api(get: "/", cache: 60, reply: "${reply}")`, { tools }));
    }
    expect([results, requests.length]).toEqual([["é", "6Q==", "6Q==", "é"], 2]);
  });
});

describe("the setting errors", () => {
  it("works as the manual says", async () => {
    const { baseUrl, requests } = await upstream(({ method }) =>
      method === "GET" ? { status: 404 } : { status: 422, json: { error: { text: "The title is taken", id: 17 } } },
    );
    const types = `type Query { book(id: ID!, language: String): Book } type Book { title: String }
      input NewBook { title: String } type Mutation { addBook(book: NewBook): Book }`;
    const query = await gateway(types, exampleOf("docs/rest.md", "first"), { shopUrl: baseUrl, token: "t" });
    expect(await query('{ book(id: 1, language: "en") { title } }')).toEqual({ data: { book: null } });
    const { errors } = await query('mutation { addBook(book: { title: "Emma" }) { title } }');
    expect(errors).toMatchObject([JSON.parse(exampleOf("docs/rest.md", "error"))]);
    expect(requests).toMatchObject([
      { url: "/books/1?lang=en", headers: { authorization: "Bearer t" } },
      { body: '{"title":"Emma"}' },
    ]);
  });

  it.each([
    [400, [{ text: "No" }], "No"],
    [400, [{ text: 5 }], "5"],
    [401, [{ text: "Bad token s3cret-token" }], "Bad token [redacted]"],
    [400, [{ text: { deep: "No" } }], "An upstream service that this field needs failed."],
    [500, [{ text: "No" }], "An upstream service that this field needs failed."],
  ])("with a %i of %j tells the client %j", async (status, json, message) => {
    const { baseUrl } = await upstream(() => ({ status, json }));
    const wiring = `bridge Query.a <- rest(baseUrl: "${baseUrl}", get: "/", errors.message: "0.text", auth.bearer: "s3cret-token")`;
    const query = serve("type Query { a: String }", wiring, { logger: false });
    expect((await query("{ a }")).errors).toEqual([`a UPSTREAM_ERROR: ${message}`]);
  });
});

describe("the client behind std.rest", () => {
  it("is the run's, with its options, also when a tool wraps std.rest", async () => {
    const [shop, other] = [await upstream(), await upstream()];
    const tools = {
      ...ownClient(undefined, undefined, { allowedOrigins: [shop.baseUrl] }),
      mine: (input, context) => std.rest(input, context),
    };
    await expect(run(other.baseUrl, `api(get: "/")`, { tools })).rejects.toThrow("allowedOrigins");
    await expect(run("", `mine(baseUrl: "${other.baseUrl}", get: "/")`, { tools })).rejects.toThrow("allowedOrigins");
  });

  it("may be a mock, which is called once for equal reads", async () => {
    const mock = vi.fn(() => ({ id: 1 }));
    const call = `api(get: "/a", query.b: 1, auth.bearer: "t")`;
    expect(await run("https://a.test", `[${call}, ${call}]`, { tools: { "std.httpCall": mock } })).toEqual([
      { id: 1 },
      { id: 1 },
    ]);
    expect(mock.mock.calls.map(([input]) => input)).toMatchObject([
      {
        baseUrl: "https://a.test",
        method: "GET",
        path: "/a",
        headers: { authorization: "Bearer t" },
        http: { query: { b: 1 } },
      },
    ]);
  });

  it("may be a wrapper that drops the context, and then shares nothing between runs", async () => {
    const { baseUrl } = await upstream(({ number }) => ({ json: number }));
    const httpCall = createHttpCall();
    const tools = { "std.httpCall": async (input) => httpCall({ ...(await input) }) };
    const call = `api(get: "/", reply: "text", limit.concurrency: 1)`;
    expect(await run(baseUrl, `[${call}, ${call}]`, { tools })).toEqual(["1", "1"]);
    expect(await run(baseUrl, `[${call}, ${call}]`, { tools })).toEqual(["2", "2"]);
  });

  it("is not used if the user has a tool named rest", async () => {
    expect(await run("", `rest(a: 1)`, { tools: { rest: ({ a }) => a + 1 } })).toBe(2);
  });
});
