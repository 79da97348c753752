import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { createHttpCall, std, UpstreamError } from "bridgewire";
import { describe, expect, it } from "vitest";
import { seeded } from "../../support/random.js";
import { failureOf, run, until, upstream } from "./upstream.js";

const { httpCall } = std;
const JSON_TYPE = { "content-type": "application/json" };

async function resultOf(reply, input) {
  const { baseUrl } = await upstream(() => reply);
  return httpCall({ baseUrl, ...input });
}

describe("a body", () => {
  it.each([
    ["application/json", "", null],
    ["application/json", '\uFEFF{"a":1}', { a: 1 }],
    ["text/html", '{"a":1}', { a: 1 }],
    [undefined, "[1]", [1]],
    ["text/plain", " [1.10]\n", [1.1]],
    ["text/plain", "1.10", "1.10"],
    ["text/plain", "12e3", "12e3"],
    ["text/csv", "42\n", "42\n"],
    [undefined, "-0", "-0"],
    ["text/plain", "1e999", "1e999"],
    ["text/plain", "1.5", 1.5],
    ["text/plain", "true", true],
    ["application/json", "1.10", 1.1],
    ["application/octet-stream", '{"a":1}', { a: 1 }],
    ["text/plain", "héllo", "héllo"],
    [undefined, "héllo", "héllo"],
    ["application/x-ndjson", "1\n2\n", "1\n2\n"],
    ["image/svg+xml", "<svg/>", "<svg/>"],
    ["text/plain; charset=ISO-8859-1", Buffer.from("Zürich", "latin1"), "Zürich"],
    ['text/plain; charset="windows-1252"', Buffer.from([0x80]), "€"],
    ["application/json; charset=latin1", Buffer.from('"ü"', "latin1"), "ü"],
    ["application/json", Buffer.from('\uFEFF"ü"', "utf16le"), "ü"],
    ["text/plain; charset=latin1", "\uFEFFü", "ü"],
    ["text/plain; charset=unheard-of", "ü", "ü"],
    ["image/png", Buffer.from([0x89, 0x50, 0, 0xff]), "iVAA/w=="],
    ["application/pdf; charset=utf-8", "%PDF", "JVBERg=="],
    [undefined, Buffer.from([0, 1, 2]), "AAEC"],
  ])("of type %s, %j, gives %j", async (type, body, result) => {
    expect(await resultOf({ headers: type && { "content-type": type }, body })).toEqual(result);
  });

  it("is null for a 204 and for HEAD", async () => {
    expect(await resultOf({ status: 204 })).toBeNull();
    expect(await resultOf({ json: { a: 1 } }, { method: "HEAD" })).toBeNull();
  });

  it("arrives whole when it is large", async () => {
    const body = Buffer.alloc(500_001, 0xfe);
    expect(await resultOf({ body })).toBe(body.toString("base64"));
  });

  it.each(["application/json", "application/problem+json; charset=utf-8"])("must be JSON if it is %s", async (type) => {
    const error = await failureOf(resultOf({ headers: { "content-type": type }, body: "<secret>" }));
    expect(error).toMatchObject({ message: "The upstream's reply is not valid JSON", status: 200, body: "<secret>" });
  });
});

describe("an integer beyond 2^53", () => {
  it("is found wherever it stands in the text", async () => {
    const { baseUrl } = await upstream(({ query }) => ({ body: query.get("text") }));
    for (let length = 1; length <= 34; length++) {
      const before = "123456789012345,".repeat(3).slice(0, length).replace(/,$/, "");
      const text = `[${before},9007199254740993]`;
      expect((await httpCall({ baseUrl, text })).at(-1), text).toBe("9007199254740993");
    }
  });

  it.each([
    ['{"id":9007199254740993}', { id: "9007199254740993" }],
    ["-9007199254740993", "-9007199254740993"],
    ["[9007199254740991, 123456789012345678901234]", [9007199254740991, "123456789012345678901234"]],
    ['["a\\" 12345678901234567890 \\\\",12345678901234567890]', ['a" 12345678901234567890 \\', "12345678901234567890"]],
    ["[0.12345678901234567890,10000000000000000.5,10000000000000000e1]", [0.12345678901234568, 1e16, 1e17]],
  ])("keeps its digits, and nothing else changes, in %s", async (body, result) => {
    expect(await resultOf({ body })).toEqual(result);
  });

  it("does not make bad JSON good", async () => {
    await expect(resultOf({ headers: JSON_TYPE, body: "{12345678901234567890:1}" })).rejects.toThrow("not valid JSON");
  });

  it("survives the way out and back, among any strings", async () => {
    const { baseUrl } = await upstream(({ body }) => ({ body }));
    const random = seeded(11);
    const text = () => random.some(0, 5, () => random.pick(['"', "\\", ":", ",", "12345678901234567890"])).join("");
    const big = () => (2n ** 53n + 1n + BigInt(random.below(1e9))) * random.pick([1n, -1n, 10n ** 9n]);
    const body = random.some(500, 500, () => ({ [text()]: random.pick([text, big, () => random.below(99) / 7])() }));
    const expected = JSON.parse(JSON.stringify(body, (_, value) => (typeof value === "bigint" ? `${value}` : value)));
    expect(await httpCall({ baseUrl, method: "POST", http: { body } })).toEqual(expected);
  });
});

describe("a status outside 2xx", () => {
  const FAILURE = { status: 500, headers: { "X-Trace": "t" }, json: { reason: "secret" } };

  it("throws an UpstreamError whose details are not in its message", async () => {
    const { baseUrl } = await upstream(() => FAILURE);
    const error = await failureOf(httpCall({ baseUrl, key: "secret" }));
    expect(error).toBeInstanceOf(UpstreamError);
    expect(error).toMatchObject({
      name: "UpstreamError",
      message: "The upstream answered with status 500",
      status: 500,
      url: `${baseUrl}/?key=secret`,
      headers: { "x-trace": "t" },
      body: { reason: "secret" },
    });
  });

  it("is a failure like any other to catch and ?.", async () => {
    const { baseUrl } = await upstream(() => FAILURE);
    expect(await run(baseUrl, `o.a <- api.reason catch "caught"  o.b <- api?.reason ?? "none"`)).toEqual({
      a: "caught",
      b: "none",
    });
  });

  it("is null if http.nullOn lists it", async () => {
    expect(await resultOf({ status: 404, json: {} }, { http: { nullOn: [404] } })).toBeNull();
    await expect(resultOf(FAILURE, { http: { nullOn: [404] } })).rejects.toMatchObject({ status: 500 });
  });

  it("is data under http.envelope, even if its body is not the JSON that it claims", async () => {
    const http = { envelope: true };
    expect(await resultOf(FAILURE, { http })).toMatchObject({
      status: 500,
      headers: { "x-trace": "t" },
      body: { reason: "secret" },
    });
    const headers = { ...JSON_TYPE, "set-cookie": ["a=1", "b=2"] };
    expect(await resultOf({ status: 502, headers, body: "<html>" }, { http })).toMatchObject({
      headers: { "set-cookie": "a=1, b=2" },
      body: "<html>",
    });
  });
});

describe("a header of the reply", () => {
  const rawUtf8 = (text) => Buffer.from(text).toString("latin1");

  it("is followed as fetch follows it, if it is a Location in raw UTF-8", async () => {
    const moved = { status: 302, headers: { location: rawUtf8("/café/日本?q=é%20") } };
    const { baseUrl } = await upstream(({ url }) => (url === "/" ? moved : { json: url }));
    expect(await httpCall({ baseUrl })).toBe("/caf%C3%A9/%E6%97%A5%E6%9C%AC?q=%C3%A9%20");
    expect(await httpCall({ baseUrl })).toBe(await (await fetch(baseUrl)).json());
  });

  it("is read likewise if it is a Link", async () => {
    const reply = { headers: { link: rawUtf8("</café?q=é>; rel=next") } };
    const { headers } = await resultOf(reply, { http: { envelope: true } });
    expect(std.header.links({ in: headers.link })).toEqual({ next: { url: "/café?q=é", query: { q: "é" } } });
  });

  it("can be read one cookie at a time if it is Set-Cookie", async () => {
    const cookies = ["a=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT", "b=2"];
    const { baseUrl } = await upstream(() => ({ headers: { "set-cookie": cookies } }));
    expect(await run(baseUrl, "api.http.envelope = true  o <- api.setCookies")).toEqual(cookies);
  });
});

describe.each([
  ["gzip", gzipSync],
  ["deflate", deflateSync],
  ["deflate", deflateRawSync],
  ["br", brotliCompressSync],
  ["gzip, br", (text) => brotliCompressSync(gzipSync(text))],
])("a reply compressed with %s (%#)", (coding, compress) => {
  const text = Array.from({ length: 3000 }, (_, row) => `row,${row * 7919}`).join("\n");
  const whole = compress(text);
  const replyOf = (body, type = "text/csv") => ({
    headers: { "content-encoding": coding, "content-type": type },
    body,
  });

  it("fails if it is cut short, even where HTTP itself ends well", async () => {
    for (const size of [5, whole.length >> 1, whole.length - 1]) {
      await expect(resultOf(replyOf(whole.subarray(0, size)))).rejects.toThrow("compressed reply was cut short");
    }
    const json = compress(JSON.stringify([text]));
    for (const size of [5, json.length >> 1]) {
      await expect(resultOf(replyOf(json.subarray(0, size), "application/json"))).rejects.toThrow(UpstreamError);
    }
  });

  it("is asked for again under http.retries, and read if it is whole", async () => {
    const { baseUrl } = await upstream(({ number }) => replyOf(number === 1 ? whole.subarray(0, 500) : whole));
    expect(await httpCall({ baseUrl, http: { retries: 1 } })).toBe(text);
    expect(await httpCall({ baseUrl, method: "HEAD" })).toBeNull();
  });
});

describe("maxResponseBytes", () => {
  const limited = createHttpCall(undefined, undefined, { maxResponseBytes: 1000 });

  it("allows a reply of just that size, counted after decompression", async () => {
    const headers = { "content-encoding": "gzip" };
    const { baseUrl } = await upstream(({ query }) => ({ headers, body: gzipSync("x".repeat(query.get("size"))) }));
    expect(await limited({ baseUrl, size: 1000 })).toHaveLength(1000);
    await expect(limited({ baseUrl, size: 1001 })).rejects.toThrow('larger than "maxResponseBytes" (1000)');
  });

  it("stops reading a reply that has no end, and does not retry it", async () => {
    const { baseUrl, requests } = await upstream((_, response) => void response.write("x".repeat(2000)));
    await expect(limited({ baseUrl, http: { retries: 1 } })).rejects.toBeInstanceOf(UpstreamError);
    await until(() => requests[0].wasCutOff);
    expect(requests).toHaveLength(1);
  });
});
