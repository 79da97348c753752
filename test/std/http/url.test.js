import { std, UpstreamError } from "bridgewire";
import { describe, expect, it } from "vitest";
import { seeded } from "../../support/random.js";
import { failureOf, run, upstream } from "./upstream.js";

const { httpCall } = std;

describe("baseUrl and path", () => {
  it.each([
    ["", "/a", "/a"],
    ["/", "/a", "/a"],
    ["/v1", "a", "/v1/a"],
    ["/v1//", "//a/", "/v1/a/"],
    ["/v1", undefined, "/v1"],
    ["/v1/", "", "/v1/"],
    ["/v1", "?b=2", "/v1?b=2"],
    ["/v1?a=1", "/x?b=2%20", "/v1/x?a=1&b=2%20"],
    ["/v1", "users:search", "/v1/users:search"],
    ["", "@other.example", "/@other.example"],
    ["", "/a b/...", "/a%20b/..."],
    ["", "/x?next=../y", "/x?next=../y"],
  ])("join %j and %j as %s", async (base, path, url) => {
    const { baseUrl, urls } = await upstream();
    await httpCall({ baseUrl: baseUrl + base, path });
    expect(urls()).toEqual([url]);
  });

  it("put fields after the query they have, and never in a fragment", async () => {
    const { baseUrl, urls } = await upstream();
    await httpCall({ baseUrl: new URL(`${baseUrl}?a=1#top`), path: "/x?b=2#end", c: 3 });
    expect(urls()).toEqual(["/x?a=1&b=2&c=3"]);
  });

  it("take a whole URL as the path if it is beneath baseUrl, or if no baseUrl is wired", async () => {
    const { baseUrl, urls } = await upstream();
    await httpCall({ baseUrl: `${baseUrl}/v1`, path: `${baseUrl}/v1/a?page=2` });
    await httpCall({ path: `${baseUrl}/b` });
    expect(urls()).toEqual(["/v1/a?page=2", "/b"]);
  });

  it.each(["..", "/a/../b", "/a/./b", "/a/%2e%2E/b", "/a/.%2e", "/a\\..\\b", "/a/.\t./b", "/a/.. ", "/a/..?x", "/.#x"])(
    "refuse the dot segment in %j",
    async (path) => {
      const { baseUrl, requests } = await upstream();
      await expect(httpCall({ baseUrl, path })).rejects.toThrow('httpCall: "path" has a "." or ".." segment');
      expect(requests).toEqual([]);
    },
  );

  it("refuse a path that leads elsewhere", async () => {
    const [home, other] = [await upstream(), await upstream()];
    const { host } = new URL(other.baseUrl);
    for (const path of [`http://${host}/v1`, `//${host}`, `\\\\${host}`, ` http://${host}`, `${home.baseUrl}/v1x`]) {
      await expect(httpCall({ baseUrl: `${home.baseUrl}/v1`, path })).rejects.toThrow("leads outside");
    }
    await expect(httpCall({ baseUrl: undefined, path: other.baseUrl })).rejects.toThrow('"baseUrl" is undefined');
    await expect(httpCall({ baseUrl: "http://", path: host })).rejects.toThrow("must be an http or https URL");
    expect([...home.requests, ...other.requests]).toEqual([]);
  });

  it.each([
    [undefined, '"baseUrl" is undefined, but must be an http or https URL'],
    [null, '"baseUrl" is null'],
    ["", '"baseUrl" is empty, so "path" must be an http or https URL, but it is empty'],
    ["undefined/secret", 'it starts with the word "undefined"'],
    ["secret", 'it does not start with "http://" or "https://"'],
    ["secret:secret@api.example", 'it does not start with "http://" or "https://"'],
    ["data:text/plain,secret", 'it does not start with "http://" or "https://"'],
    ["ftp://ann:secret@api.example", '"baseUrl" must be an http or https URL, but its scheme is "ftp"'],
    ["http://api.example:secret", "its host or port is not valid"],
  ])("say what is wrong with the baseUrl %j without quoting it", async (baseUrl, message) => {
    const error = await failureOf(httpCall({ baseUrl }));
    expect(error).toBeInstanceOf(UpstreamError);
    expect(error.message).toContain(message);
    expect(error.message).not.toContain("secret");
  });

  it("refuse credentials in the URL", async () => {
    const { baseUrl } = await upstream();
    await expect(httpCall({ baseUrl: baseUrl.replace("//", "//ann:secret@") })).rejects.toThrow(
      "send them in a header",
    );
  });

  it("never leave baseUrl, whatever the path", async () => {
    const { baseUrl, urls } = await upstream();
    const random = seeded(7);
    const pieces = ["/", "\\", ".", "..", "%2e", "%2F", "\t", "\n", " ", "?", "#", "@", "a", ";", "é"];
    for (let round = 0; round < 300; round++) {
      const path = random.some(1, 6, () => random.pick(pieces)).join("");
      await httpCall({ baseUrl: `${baseUrl}/v1/public`, path }).catch((error) => expect(error.url).toBeUndefined());
    }
    expect(urls().length).toBeGreaterThan(100);
    expect(urls().filter((url) => !/^\/v1\/public(?:$|[/?])/.test(url))).toEqual([]);
  });
});

describe("a template wired to path", () => {
  const SEAL = `api.path <- "/crates/{i.id}/seal"  o <- api`;

  it.each([
    ["v1..2/...", "/crates/v1..2%2F.../seal"],
    ["100%", "/crates/100%25/seal"],
    ["a/b?c#d", "/crates/a%2Fb%3Fc%23d/seal"],
    ["%2e%2e", "/crates/%252e%252e/seal"],
    [0, "/crates/0/seal"],
  ])("encodes the placeholder %j", async (id, url) => {
    const { baseUrl, urls } = await upstream();
    await run(baseUrl, SEAL, { input: { id } });
    expect(urls()).toEqual([url]);
  });

  it.each(["..", ".", "../x?y", "a\\..", "..;x", "./a", ".. /", "", null])(
    "sends nothing for the placeholder %j",
    async (id) => {
      const { baseUrl, requests } = await upstream();
      await expect(run(baseUrl, SEAL, { input: { id } })).rejects.toThrow(/segment|null or empty/);
      expect(requests).toEqual([]);
    },
  );

  it.each([
    [`i.none ?? "/x/{i.id}"`, "/x/a%2Fb"],
    [`i.id ? "/x/{i.id}" : "/y"`, "/x/a%2Fb"],
    [`"/{c.folder}/{ctx.id}"`, "/a/b/a%2Fb"],
    [`"{ctx.id}/x?q={i.none}"`, "/a/b/x?q="],
    [`i.id`, "/a/b"],
  ])("%s asks for %s", async (wire, url) => {
    const { baseUrl, urls } = await upstream();
    await run(baseUrl, `api.path <- ${wire}  o <- api`, { input: { id: "a/b" }, context: { id: "a/b" } });
    expect(urls()).toEqual([url]);
  });
});

describe("a query", () => {
  it.each([
    [{ a: false, b: 0, c: "", d: null, e: undefined }, "a=false&b=0&c="],
    [{ "a&b": "c=d é+", half: "\ud800" }, "a%26b=c%3Dd%20%C3%A9%2B&half=%EF%BF%BD"],
    [{ f: { a: 1, b: { "c]": 2 }, d: null } }, "f[a]=1&f[b][c%5D]=2"],
    [{ f: Object.assign(Object.create(null), { a: 1 }) }, "f[a]=1"],
    [{ at: new Date(0), n: 2n ** 64n }, "at=1970-01-01T00%3A00%3A00.000Z&n=18446744073709551616"],
    [{ to: new URL("https://a.example/") }, "to=https%3A%2F%2Fa.example%2F"],
    [{ k: ["a", null, "b,c"], none: [] }, "k=a,b%2Cc&none="],
    [{ k: ["a", "b"], http: { arrays: "repeat" } }, "k=a&k=b"],
    [{ f: { k: ["a", "b"] }, http: { arrays: "brackets" } }, "f[k][]=a&f[k][]=b"],
    [{ k: [{ a: 1 }, { a: 2 }] }, "k[0][a]=1&k[1][a]=2"],
    [{ query: "q", body: "b", timeout: 5 }, "query=q&body=b&timeout=5"],
    [{ a: 1, b: 2, http: { query: { a: null, b: 3, path: "p" } } }, "a=1&b=3&path=p"],
    [{ method: "post", a: 1, http: { query: { b: 2 } } }, "b=2"],
    [{ method: "head", a: 1 }, "a=1"],
  ])("of %o is %s", async (input, query) => {
    const { baseUrl, urls } = await upstream();
    await httpCall({ baseUrl, ...input });
    expect(urls()).toEqual([`/?${query}`]);
  });

  it.each([
    [new Date(NaN), '"f" is an invalid date'],
    [new Set([1]), '"f" must be a plain object or a list'],
    [() => 1, '"f" is a function'],
    [new Blob(["x"]), "needs the content type multipart/form-data"],
  ])("refuses %o, which has no text", async (f, message) => {
    const { baseUrl } = await upstream();
    await expect(httpCall({ baseUrl, f })).rejects.toThrow(message);
  });
});
