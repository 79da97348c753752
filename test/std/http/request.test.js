import { Readable } from "node:stream";
import { createHttpCall, std, UpstreamError } from "bridgewire";
import { createYoga } from "graphql-yoga";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { failureOf, run, upstream } from "./upstream.js";

const { httpCall } = std;
const FORM = { "Content-Type": "application/x-www-form-urlencoded" };
const MULTIPART = { "Content-Type": "multipart/form-data" };
const ponyfills = createYoga({}).fetchAPI;

async function sent(input) {
  const { baseUrl, requests } = await upstream();
  await httpCall({ baseUrl, method: "POST", ...input });
  return requests[0];
}

async function refusalOf(input) {
  const { baseUrl, requests } = await upstream();
  const error = await failureOf(httpCall({ baseUrl, ...input }));
  expect(error).toBeInstanceOf(UpstreamError);
  expect(requests).toEqual([]);
  return error.message;
}

const formIn = ({ bytes, headers }) => new Response(bytes, { headers }).formData();

describe("a body", () => {
  const JSON_TYPE = "application/json";

  it.each([
    [{ a: 1, b: null, c: undefined, d: { e: null } }, '{"a":1,"d":{"e":null}}', JSON_TYPE],
    [{ n: 2n ** 64n, at: new Date(0) }, '{"n":18446744073709551616,"at":"1970-01-01T00:00:00.000Z"}', JSON_TYPE],
    [{ blob: Buffer.from("hi") }, '{"blob":"aGk="}', JSON_TYPE],
    [{ a: null }, "", undefined],
    [{ http: { body: {} } }, "{}", JSON_TYPE],
    [{ http: { body: [1, null, undefined] } }, "[1,null,null]", JSON_TYPE],
    [{ http: { body: null } }, "null", JSON_TYPE],
    [{ http: { body: false } }, "false", JSON_TYPE],
    [{ a: 1, b: 2, http: { body: { a: undefined, b: null, path: 3 } } }, '{"a":1,"b":null,"path":3}', JSON_TYPE],
    [{ http: { body: "héllo" } }, "héllo", "text/plain;charset=UTF-8"],
    [{ http: { body: Buffer.from("..ab").subarray(2) } }, "ab", "application/octet-stream"],
    [{ http: { body: new Blob(["a,b"], { type: "text/csv" }) } }, "a,b", "text/csv"],
    [{ http: { body: new URLSearchParams({ a: 1 }) } }, "a=1", FORM["Content-Type"]],
    [{ a: 1, headers: { "CONTENT-type": "application/vnd.api+json" } }, '{"a":1}', "application/vnd.api+json"],
    [{ a: "x y+", k: [1, 2], headers: FORM, http: { arrays: "repeat" } }, "a=x+y%2B&k=1&k=2", FORM["Content-Type"]],
    [{ headers: FORM, http: { body: { f: { a: 1 }, b: null } } }, "f[a]=1", FORM["Content-Type"]],
  ])("of %o is %s", async (input, body, type) => {
    const request = await sent(input);
    expect([request.body, request.headers["content-type"]]).toEqual([body, type]);
  });

  it("keeps null and leaves out what is absent, so that PATCH can clear a field", async () => {
    const { baseUrl, requests } = await upstream();
    const wires = `api.method = patch  api.http.body.price <- i.price  api.http.body.name <- i.name  o <- api`;
    await run(baseUrl, wires, { input: { price: null } });
    expect(requests).toMatchObject([{ method: "PATCH", body: '{"price":null}' }]);
  });

  it.each([
    ["the platform's", globalThis],
    ["Yoga's", ponyfills],
  ])("is multipart, with %s files and forms", async (_, { File, FormData }) => {
    const photo = new File([new Uint8Array([0, 255])], 'a"\r\n.png', { type: "image/png" });
    const given = new FormData();
    given.append("title", "é\r\n--");
    given.append("photos", photo);
    for (const input of [{ title: "é\r\n--", photos: [photo], none: null }, { http: { body: given } }]) {
      const form = await formIn(await sent({ headers: MULTIPART, ...input }));
      expect([...form.keys()]).toEqual(["title", "photos"]);
      expect(form.get("title")).toBe("é\r\n--");
      expect(form.get("photos").type).toBe("image/png");
      expect(decodeURIComponent(form.get("photos").name)).toBe('a"\r\n.png');
      expect([...new Uint8Array(await form.get("photos").arrayBuffer())]).toEqual([0, 255]);
    }
  });

  it("is refused rather than lost", async () => {
    const loop = {};
    loop.self = loop;
    expect(await refusalOf({ http: { body: {} } })).toContain('a GET request cannot have "http.body"');
    expect(await refusalOf({ method: "PUT", a: 1, http: { body: [] } })).toContain('the field "a" cannot join');
    expect(await refusalOf({ method: "PUT", headers: FORM, http: { body: [] } })).toContain("must be an object");
    expect(await refusalOf({ method: "PUT", loop })).toContain("cannot be written as a request");
  });
});

describe("a value", () => {
  class Money {
    #cents = 5;
    get cents() {
      return this.#cents;
    }
  }
  const PLACES = [
    (value) => ({ value }),
    (value) => ({ http: { query: value } }),
    (value) => ({ headers: { "x-a": value } }),
    (value) => ({ path: value }),
    (value) => ({ method: "POST", deep: [{ value }] }),
    (value) => ({ method: "POST", http: { body: value } }),
    (value) => ({ method: "POST", headers: FORM, list: [value] }),
    (value) => ({ method: "POST", headers: MULTIPART, deep: { value } }),
  ];

  it.each([
    ["a promise", Promise.resolve(1)],
    ["a Map", new Map([["a", 1]])],
    ["a WeakMap", new WeakMap()],
    ["a web stream", new ReadableStream()],
    ["a Node stream", Readable.from(["a"])],
    ["a function", () => 1],
    ["a RegExp", /a/],
    ["an Error", Object.assign(new Error("a"), { code: 1 })],
    ["an instance with only private fields", new Money()],
    ["what toJSON makes a Map of", { toJSON: () => new Map() }],
  ])("is refused wherever it stands if it is %s", async (_, value) => {
    for (const place of PLACES) expect(await refusalOf(place(value))).toMatch(/^httpCall: "/);
  });

  it("is refused if it is a promise of the headers or of the settings", async () => {
    expect(await refusalOf({ headers: Promise.resolve({}) })).toContain('"headers" is a promise');
    expect(await refusalOf({ http: Promise.resolve({}) })).toContain('"http" is a promise');
  });

  it("is refused if it is a file outside a multipart form, or a form with no name for its file", async () => {
    const file = new Blob(["a"]);
    expect(await refusalOf({ method: "POST", deep: { file } })).toContain('"file" is a file');
    expect(await refusalOf({ method: "POST", headers: FORM, file })).toContain('"file" is a file');
    expect(await refusalOf({ method: "POST", headers: MULTIPART, http: { body: file } })).toContain("named fields");
  });

  it("is what toJSON gives, in a query, a header and a form", async () => {
    const values = { day: new Date(0), ids: { toJSON: () => [1, 2] } };
    const request = await sent({ ...values, headers: { ...FORM, "x-day": values.day }, http: { query: values } });
    const encoded = "day=1970-01-01T00%3A00%3A00.000Z&ids=1,2";
    expect(request).toMatchObject({ url: `/?${encoded}`, body: encoded, headers: { "x-day": values.day.toJSON() } });
  });

  it("is its members if it is an instance of a class, even of one with none", async () => {
    class Filter {}
    const { body } = await sent({ empty: new Filter(), full: Object.assign(new Filter(), { a: 1 }) });
    expect(body).toBe('{"empty":{},"full":{"a":1}}');
  });
});

describe("headers", () => {
  it("match in any letter case, the last one winning, and null is left out", async () => {
    const { headers } = await sent({ headers: { "X-A": 1, "x-a": 0, "X-B": null, "X-C": ["a", "b"], Accept: "a/b" } });
    expect(headers).toMatchObject({ "x-a": "0", "x-c": "a, b", accept: "a/b" });
    expect(headers).not.toHaveProperty("x-b");
  });

  it.each([
    ["the platform's", Headers],
    ["Yoga's", ponyfills.Headers],
  ])("may be %s Headers object, less what describes the incoming connection", async (_, Class) => {
    const incoming = { "X-A": "1", "content-length": "99", connection: "upgrade", "accept-encoding": "zstd" };
    const request = await sent({ headers: new Class(incoming), a: 1 });
    expect(request).toMatchObject({ headers: { "x-a": "1" }, body: '{"a":1}' });
    expect(request.headers["accept-encoding"]).not.toBe("zstd");
  });

  it.each([
    ["the platform's", Headers],
    ["Yoga's", ponyfills.Headers],
  ])("of %s Headers object are kept, with the same exceptions, when a later wire adds one", async (_, Class) => {
    const { baseUrl, requests } = await upstream();
    const incoming = { "X-A": "1", "X-B": "0", Host: "gateway", "Content-Length": "99", "Accept-Encoding": "br, zstd" };
    const h = new Class(incoming);
    const wires = "api.method = POST  api.a = 1  api.headers <- ctx.h  api.headers.x-b = 2  o <- api";
    await run(baseUrl, wires, { context: { h } });
    const [{ headers }] = requests;
    expect(headers).toMatchObject({ "x-a": "1", "x-b": "2", host: new URL(baseUrl).host, "content-length": "7" });
    expect(headers["accept-encoding"]).not.toContain("zstd");
    expect(h.get("x-b")).toBe("0");
  });

  it.each([
    ["identity", true],
    ["GZIP;q=1.0, br ;q=0.5, deflate", true],
    ["gzip, deflate, br, zstd", false],
    ["brotli", false],
    ["*", false],
  ])("ask for the encodings %j only if any fetch can undo them: %s", async (value, isSent) => {
    const { headers } = await sent({ headers: { "Accept-Encoding": value } });
    expect(headers["accept-encoding"] === value).toBe(isSent);
  });

  it.each([
    [{ "x-a": "secret\r\nx-b: 1" }, 'the header "x-a" has a line break'],
    [{ "x-a": "secret\n" }, 'the header "x-a" has a line break'],
    [{ "x-a": "secret€" }, 'the header "x-a" has a character that HTTP does not allow'],
    [{ "x-a": { secret: 1 } }, 'the header "x-a" must be a scalar or a list of them'],
    [{ "secret a": 1 }, "a header's name has a character that HTTP does not allow"],
    ["secret", '"headers" must be an object'],
  ])("are refused as %j", async (headers, message) => {
    expect(await refusalOf({ headers })).toBe(`httpCall: ${message}`);
  });
});

describe("settings", () => {
  it.each([
    [{ http: { timeoutMS: 5 } }, 'unknown key "timeoutMS" in "http". Did you mean "timeoutMs"?'],
    [{ http: { zzz: undefined } }, 'unknown key "zzz" in "http". It takes query, body, arrays,'],
    [{ http: { batch: { parm: "a" } } }, 'unknown key "parm" in "http.batch". Did you mean "param"?'],
    [{ http: { batch: { param: "a" } } }, '"http.batch" needs "param" and "key"'],
    [{ method: "POST", http: { batch: { param: "a", key: "a" } } }, '"http.batch" works only with GET'],
    [{ http: 5 }, '"http" must be an object'],
    [{ http: { arrays: "csv" } }, '"http.arrays" must be "comma", "repeat" or "brackets"'],
    [{ http: { nullOn: 404 } }, '"http.nullOn" must be a list of statuses'],
    [{ http: { retries: -1 } }, '"http.retries" must be a whole number of at least 0'],
    [{ cache: "always" }, '"cache" must be "auto" or a number of seconds'],
    [{ method: "GET /x" }, '"method" must be an HTTP method'],
  ])("are refused as %j", async (input, message) => {
    expect(await refusalOf(input)).toContain(message);
  });

  it.each([false, "false", "none", "off", -1, "-1"])("take cache = %j for 0", async (cache) => {
    const { baseUrl } = await upstream(({ number }) => ({ json: number, headers: { "cache-control": "max-age=60" } }));
    expect([await httpCall({ baseUrl, cache }), await httpCall({ baseUrl, cache })]).toEqual([1, 2]);
  });

  it("take null for their default", async () => {
    const request = await sent({ method: null, path: null, headers: null, cache: null, http: { retries: null } });
    expect(request).toMatchObject({ method: "GET", url: "/" });
  });

  it("http.required gives null and sends nothing if a field is null or absent, but not if it is falsy", async () => {
    const { baseUrl, urls } = await upstream();
    const http = { required: ["a", "b"] };
    expect(await httpCall({ baseUrl, http, a: 1, b: null })).toBeNull();
    expect(await httpCall({ baseUrl, http, a: 1 })).toBeNull();
    await httpCall({ baseUrl, a: 0, http: { ...http, query: { b: "" } } });
    expect(urls()).toEqual(["/?a=0&b="]);
  });
});

describe("createHttpCall", () => {
  it("looks the global fetch up at each call", async () => {
    const { baseUrl } = await upstream();
    const tool = createHttpCall();
    const spy = vi.spyOn(globalThis, "fetch");
    onTestFinished(() => spy.mockRestore());
    await tool({ baseUrl });
    expect(spy).toHaveBeenCalledOnce();
  });

  it.each([Response, ponyfills.Response])("takes a fetch that makes its own Response (%#)", async (Class) => {
    const mock = vi.fn(async () => new Class('{"a":1}'));
    expect(await createHttpCall(mock)({ baseUrl: "https://api.example", path: "/x", q: 1 })).toEqual({ a: 1 });
    expect(mock).toHaveBeenCalledWith("https://api.example/x?q=1", expect.objectContaining({ method: "GET" }));
  });

  it.each([
    { json: async () => ({ a: 1 }), headers: new Headers() },
    { json: async () => ({ a: 1 }), headers: { get: () => null } },
    { json: async () => ({ a: 1 }), headers: new Map(), ok: true, status: 200, body: null },
    { json: () => ({ a: 1 }) },
    { text: async () => '{"a":1}', headers: { "content-type": "application/json" } },
  ])("takes a mock that has only part of a Response, as a 200 (%#)", async (given) => {
    const call = createHttpCall(async () => given)({ baseUrl: "https://api.example", http: { envelope: true } });
    expect(await call).toMatchObject({ status: 200, body: { a: 1 } });
  });

  it("heeds the status and the headers of such a mock", async () => {
    const input = { baseUrl: "https://api.example" };
    const json = async () => JSON.parse("<html>");
    await expect(createHttpCall(async () => ({ json, status: 404 }))(input)).rejects.toMatchObject({ status: 404 });
    await expect(createHttpCall(async () => ({ json, ok: false }))(input)).rejects.toMatchObject({ status: 500 });
    const headers = { get: (name) => (name === "cache-control" ? "max-age=60" : null) };
    const mock = vi.fn(async () => ({ json: async () => 1, headers }));
    const tool = createHttpCall(mock);
    expect([await tool(input), await tool(input), mock.mock.calls.length]).toEqual([1, 1, 1]);
  });

  it.each([undefined, { status: 200, headers: new Headers() }])(
    "says so if fetch gives something else (%#)",
    async (given) => {
      const call = createHttpCall(async () => given)({ baseUrl: "https://api.example" });
      await expect(call).rejects.toThrow('"fetch" must give a Response');
    },
  );

  it.each([
    [[{}], '"fetch" must be a function'],
    [[undefined, {}], '"cacheStore" must have the methods "get" and "set"'],
    [[undefined, undefined, { maxConcurency: 1 }], 'Did you mean "maxConcurrency"?'],
    [[undefined, undefined, { maxConcurrency: 0 }], "a whole number of at least 1"],
    [[undefined, undefined, { allowedOrigins: ["https://a.example/v1"] }], "must be a list of origins"],
  ])("refuses the arguments %j", (args, message) => {
    expect(() => createHttpCall(...args)).toThrow(message);
  });
});
