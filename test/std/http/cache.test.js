import { BridgeAbortError, createHttpCall } from "bridgewire";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { CALL_DETAILS } from "../../../src/runtime/calls/call-details.js";
import { failureOf, jsonStore, stall, until, upstream } from "./upstream.js";
import { itInLongRun } from "../../support/long.js";

const FRESH = { "cache-control": "max-age=60" };
/** Each reply is the number of its request. */
const counting = (headers = FRESH) => upstream(({ number }) => ({ headers, json: number }));

function skipSeconds(seconds) {
  if (!vi.isFakeTimers()) vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  vi.setSystemTime(Date.now() + seconds * 1000);
}

async function inTurn(tool, ...inputs) {
  const results = [];
  for (const input of inputs) results.push(await tool(input).catch(({ status }) => `failed ${status}`));
  return results;
}

describe.each([
  ["the default store", () => createHttpCall()],
  ["a store of JSON", () => createHttpCall(undefined, jsonStore())],
  ["a store that cannot delete", () => createHttpCall(undefined, { ...jsonStore(), delete: undefined })],
])("with %s", (_, create) => {
  describe('"auto"', () => {
    it.each([
      [FRESH, {}, true],
      [FRESH, { method: "HEAD" }, true],
      [FRESH, { method: "POST" }, false],
      [FRESH, { cache: 0 }, false],
      [FRESH, { headers: { authorization: "a" } }, false],
      [FRESH, { headers: { "cache-control": "no-cache" } }, false],
      [{ "cache-control": "public, max-age=60" }, { headers: { authorization: "a" } }, true],
      [{ "cache-control": "max-age=0, s-maxage=60" }, {}, true],
      [{ "cache-control": "max-age=60, must-revalidate" }, {}, true],
      [{ expires: new Date(Date.now() + 3_600_000).toUTCString() }, {}, true],
      [{ ...FRESH, vary: "accept" }, { headers: { accept: "a/b" } }, true],
      [{}, {}, false],
      [{ "cache-control": "Private, max-age=60" }, {}, false],
      [{ "cache-control": "no-store, max-age=60" }, {}, false],
      [{ "cache-control": "max-age=0, stale-if-error=60, stale-while-revalidate=60" }, {}, false],
      [{ "last-modified": new Date(0).toUTCString() }, {}, false],
      [{ ...FRESH, age: "60" }, {}, false],
      [{ ...FRESH, vary: "accept, *" }, {}, false],
      [{ ...FRESH, "set-cookie": "a=1" }, {}, false],
    ])("reuses a reply with %j to %j: %s", async (headers, input, isReused) => {
      const { baseUrl, requests } = await counting(headers);
      await inTurn(create(), { baseUrl, ...input }, { baseUrl, ...input });
      expect(requests).toHaveLength(isReused ? 1 : 2);
    });

    it("counts Age against the lifetime", async () => {
      const { baseUrl } = await counting({ ...FRESH, age: "30" });
      const tool = create();
      await tool({ baseUrl });
      skipSeconds(10);
      expect(await tool({ baseUrl, http: { envelope: true } })).toMatchObject({
        body: 1,
        headers: { age: expect.stringMatching(/^4\d$/) },
      });
      skipSeconds(21);
      expect(await tool({ baseUrl })).toBe(2);
    });

    it.each([
      ["etag", "if-none-match", '"v1"'],
      ["last-modified", "if-modified-since", new Date(0).toUTCString()],
    ])("revalidates by %s, and takes its new lifetime from the 304", async (validator, condition, value) => {
      const { baseUrl, requests } = await upstream(({ headers }) =>
        headers[condition] === value && headers["cache-control"] !== "no-cache"
          ? { status: 304, headers: FRESH }
          : { headers: { [validator]: value, "cache-control": "no-cache" }, json: "stored" },
      );
      expect(await inTurn(create(), { baseUrl }, { baseUrl }, { baseUrl })).toEqual(["stored", "stored", "stored"]);
      expect(requests.map(({ headers }) => headers[condition])).toEqual([undefined, value]);
    });

    it("replaces a reply that has changed", async () => {
      const { baseUrl, requests } = await upstream(({ number }) => ({
        headers: { etag: `"${number}"` },
        json: number,
      }));
      expect(await inTurn(create(), { baseUrl }, { baseUrl }, { baseUrl })).toEqual([1, 2, 3]);
      expect(requests[2].headers["if-none-match"]).toBe('"2"');
    });

    it("does not use what a number of seconds kept against the reply's wishes", async () => {
      const { baseUrl } = await counting({ "cache-control": "no-store" });
      const calls = [{ baseUrl, cache: 60 }, { baseUrl }, { baseUrl, cache: "60" }];
      expect(await inTurn(create(), ...calls)).toEqual([1, 2, 1]);
    });
  });

  describe.each(["auto", 60])("cache = %s", (cache) => {
    it.each(["X-Api-Key", "Cookie", "Authorization"])("keeps callers with different %s apart", async (name) => {
      const headers = { "cache-control": "public, max-age=60" };
      const { baseUrl, requests } = await upstream((request) => ({
        headers,
        json: request.headers[name.toLowerCase()],
      }));
      const tool = create();
      const as = (user) => ({ baseUrl, path: "/me", cache, headers: { [name]: user } });
      expect(await Promise.all([tool(as("ann")), tool(as("bob"))])).toEqual(["ann", "bob"]);
      expect(await inTurn(tool, as("cy"), as("bob"), as("ann"))).toEqual(["cy", "bob", "ann"]);
      expect(requests).toHaveLength(3);
    });

    it.each([
      [{ status: 401 }, "failed 401"],
      [{ status: 404 }, "failed 404"],
      [{ headers: { ...FRESH, "content-type": "application/json" }, body: "{" }, "failed 200"],
    ])("does not keep the failure %j", async (failure, result) => {
      const { baseUrl } = await upstream(({ number }) => (number === 1 ? { headers: FRESH, ...failure } : { json: 2 }));
      expect(await inTurn(create(), { baseUrl, cache }, { baseUrl, cache })).toEqual([result, 2]);
    });

    it("does not keep a redirected reply", async () => {
      const { baseUrl } = await upstream(({ url, number }) =>
        url === "/" ? { status: 301, headers: { location: "/new" } } : { headers: FRESH, json: number },
      );
      expect(await inTurn(create(), { baseUrl, cache }, { baseUrl, cache })).toEqual([2, 4]);
    });

    it("drops a GET after a successful write to its URL, whatever headers only one of them has", async () => {
      const { baseUrl } = await upstream(({ number, method }) => ({
        status: method === "DELETE" ? 403 : 200,
        headers: FRESH,
        json: number,
      }));
      const get = { baseUrl, cache, headers: { accept: "a/b" } };
      const put = { baseUrl, method: "PUT", cache: 0, a: 1, headers: { "x-request-id": "r" } };
      const results = await inTurn(create(), get, { baseUrl, method: "DELETE" }, get, put, get, get);
      expect(results).toEqual([1, "failed 403", 1, 3, 4, 4]);
    });

    it("does not keep, or share, a GET that a write overtook", async () => {
      let release;
      const { baseUrl } = await upstream(async ({ number }) => {
        if (number === 1) await new Promise((resolve) => (release = resolve));
        return { headers: FRESH, json: number };
      });
      const tool = create();
      const slow = tool({ baseUrl, cache });
      await until(() => release);
      expect(await inTurn(tool, { baseUrl, method: "PUT" }, { baseUrl, cache })).toEqual([2, 3]);
      release();
      expect([await slow, await tool({ baseUrl, cache })]).toEqual([1, 3]);
    });

    it("gives each caller its own copy", async () => {
      const { baseUrl } = await upstream(() => ({ headers: FRESH, body: '{"id":9007199254740993}' }));
      const tool = create();
      (await tool({ baseUrl, cache })).id = "changed";
      expect(await tool({ baseUrl, cache })).toEqual({ id: "9007199254740993" });
    });
  });

  describe("a number of seconds", () => {
    it("keeps any method by its body, for as long as each caller says", async () => {
      const { baseUrl } = await counting({});
      const tool = create();
      const search = (q, cache = 60) => ({ baseUrl, method: "POST", cache, q });
      expect(await inTurn(tool, search("a"), search("b"), search("a"))).toEqual([1, 2, 1]);
      skipSeconds(30);
      expect(await inTurn(tool, search("a"), search("b", 10))).toEqual([1, 3]);
      skipSeconds(31);
      expect(await tool(search("a"))).toBe(4);
    });
  });
});

describe("a call that a mutation is for", () => {
  it.each([
    ["POST", [1, 2, 3, 4, 1]],
    ["DELETE", [1, 2, 3, 4, 1]],
    ["GET", [1, 1, 1, 1, 1]],
  ])("by %s, between two cached calls, gives %j", async (method, expected) => {
    let requests = 0;
    const tool = createHttpCall(async () => Response.json(++requests));
    const input = { baseUrl: "https://api.example.com", method, cache: 60 };
    const write = () => tool(input, { [CALL_DETAILS]: { owner: {}, isWrite: true } });
    const results = [await tool(input), ...(await Promise.all([write(), write()])), await write(), await tool(input)];
    expect(results).toEqual(expected);
  });
});

describe("the record of writes", () => {
  it.each(["auto", 60])("still outdates a read after 10,000 writes to other URLs (cache = %s)", async (cache) => {
    let version = 0;
    const tool = createHttpCall(async (_, { method }) =>
      method === "GET" ? Response.json(version, { headers: FRESH }) : new Response(null, { status: 204 }),
    );
    const baseUrl = "https://api.example.com";
    const read = (path) => tool({ baseUrl, path, cache, headers: { "x-user": "a" } });
    expect([await read("/doc"), await read("/untouched")]).toEqual([0, 0]);
    version++;
    await tool({ baseUrl, path: "/doc", method: "PUT", headers: { "x-user": "b" } });
    for (let id = 0; id <= 10_000; id++) await tool({ baseUrl, path: `/other/${id}`, method: "DELETE" });
    expect([await read("/doc"), await read("/untouched")]).toEqual([1, 0]);
    version++;
    expect(await read("/doc")).toBe(1);
  });

  it.each([
    ["names it in Location", () => ({ status: 201, headers: { location: "doc#top" } })],
    ["names it in Content-Location", () => ({ headers: { "content-location": "/doc" } })],
    ["is redirected to it", ({ url }) => (url === "/doc" ? {} : { status: 307, headers: { location: "/doc" } })],
  ])("outdates a URL when a write %s", async (_, answer) => {
    let version = 0;
    const { baseUrl } = await upstream((request) =>
      request.method === "GET" ? { headers: FRESH, json: ++version } : answer(request),
    );
    const get = { baseUrl, path: "/doc" };
    expect(await inTurn(createHttpCall(), get, get, { baseUrl, method: "POST" }, get)).toEqual([1, 1, null, 2]);
  });

  it("lets no origin outdate another's URLs", async () => {
    const home = await counting();
    const other = await upstream(() => ({ headers: { "content-location": home.baseUrl } }));
    const get = { baseUrl: home.baseUrl };
    expect(await inTurn(createHttpCall(), get, { baseUrl: other.baseUrl, method: "PUT" }, get)).toEqual([1, null, 1]);
  });

  it("counts a write whose reply was lost", async () => {
    const { baseUrl } = await upstream(({ method, number }, response) =>
      method === "GET" ? { headers: FRESH, json: number } : void response.destroy(),
    );
    const results = await inTurn(createHttpCall(), { baseUrl }, { baseUrl, method: "PUT" }, { baseUrl });
    expect(results).toEqual([1, "failed undefined", 3]);
  });
});

describe("identical calls in flight", () => {
  /** Two callers wait for one request. The store's look-ups don't tell when the second has joined, so its hash does. */
  async function twoCallers(http) {
    const held = [];
    const { baseUrl, requests } = await upstream((_, response) => void held.push(response));
    const tool = createHttpCall();
    const digest = vi.spyOn(crypto.subtle, "digest");
    onTestFinished(() => digest.mockRestore());
    const controllers = [new AbortController(), new AbortController()];
    const calls = controllers.map(({ signal }) => tool({ baseUrl, cache: 60, http }, { signal }));
    await until(() => held[0] && digest.mock.settledResults.every(({ type }) => type === "fulfilled"));
    return { held, requests, controllers, calls };
  }

  it.each([0, 1])("share one request, which goes on if caller %i aborts", async (quitter) => {
    const { held, requests, controllers, calls } = await twoCallers();
    controllers[quitter].abort();
    expect(await failureOf(calls[quitter])).toBeInstanceOf(BridgeAbortError);
    held[0].end("1");
    expect(await calls[1 - quitter]).toBe(1);
    expect(requests).toHaveLength(1);
  });

  it("give a cookie that the reply sets to only one of them", async () => {
    const { held, calls } = await twoCallers({ envelope: true });
    held[0].writeHead(200, { "set-cookie": "session=1", "x-total": "7" }).end("1");
    const headers = (await Promise.all(calls)).map((reply) => reply.headers);
    expect(headers.flatMap((one) => one["set-cookie"] ?? [])).toEqual(["session=1"]);
    expect(headers.map((one) => one["x-total"])).toEqual(["7", "7"]);
  });

  it("close the connection when the last of them aborts", async () => {
    const { requests, controllers, calls } = await twoCallers();
    for (const controller of controllers) controller.abort();
    await Promise.all(calls.map(failureOf));
    await until(() => requests[0].wasCutOff);
  });

  it("do not join a request that is overdue", async () => {
    const { baseUrl, requests } = await upstream(({ number }) => (number === 1 ? stall() : { json: number }));
    const tool = createHttpCall();
    const controller = new AbortController();
    const stalled = failureOf(tool({ baseUrl, cache: 60 }, { signal: controller.signal }));
    await until(() => requests[0]);
    skipSeconds(16);
    expect(await tool({ baseUrl, cache: 60 })).toBe(2);
    controller.abort();
    await stalled;
  });
});

describe("a store", () => {
  it.each(["auto", 60])("is given no credential under cache = %s", async (cache) => {
    const headers = {
      "cache-control": "public, max-age=60",
      vary: "x-key, cookie",
      "set-cookie": "secret",
      "x-key": "secret",
    };
    const { baseUrl } = await counting(headers);
    const store = jsonStore();
    const sent = { authorization: "secret", "x-key": "secret", cookie: "secret" };
    await createHttpCall(undefined, store)({ baseUrl, cache, key: "secret", headers: sent });
    expect(store.entries.size).toBe(1);
    expect(JSON.stringify([...store.entries])).not.toContain("secret");
  });

  it.each([true, false])("tells another replica of a write (it can delete: %s)", async (canDelete) => {
    const { baseUrl } = await counting();
    const store = { ...jsonStore(), ...(!canDelete && { delete: undefined }) };
    const [reader, writer] = [createHttpCall(undefined, store), createHttpCall(undefined, store)];
    const headers = { "x-key": "k" };
    expect([await reader({ baseUrl, headers }), await writer({ baseUrl, headers })]).toEqual([1, 1]);
    await writer({ baseUrl, method: "PUT", a: 1, headers: { ...headers, "If-Match": "v", "Idempotency-Key": "i" } });
    expect(await reader({ baseUrl, headers })).toBe(3);
  });

  const fail = () => {
    throw new Error("down");
  };

  it.each([
    ["throws", fail, "down"],
    ["rejects", async () => fail(), "down"],
    ["hangs", () => new Promise(() => {}), "No answer within 500ms"],
  ])("that %s is passed over with a warning", async (_, method, err) => {
    const { baseUrl } = await counting();
    const tool = createHttpCall(undefined, { get: method, set: method, delete: method });
    const logger = { warn: vi.fn() };
    const calls = [{ baseUrl }, { baseUrl, cache: 60 }, { baseUrl, method: "PUT" }];
    expect(await inTurn((input) => tool(input, { logger }), ...calls)).toEqual([1, 2, 3]);
    expect(logger.warn).toHaveBeenCalledWith({ err }, "[bridge] cache store passed over");
  });

  it("that holds something else under a key has a miss", async () => {
    const { baseUrl } = await counting();
    expect(await createHttpCall(undefined, { get: () => "junk", set() {} })({ baseUrl })).toBe(1);
  });

  itInLongRun("is by default bounded to 64 MiB, the least recently used going first", async () => {
    const body = "x".repeat(20 * 2 ** 20);
    const { baseUrl, urls } = await upstream(() => ({ headers: { "content-type": "text/plain" }, body }));
    await inTurn(createHttpCall(), ...[..."abcadab"].map((path) => ({ baseUrl, path, cache: 60 })));
    expect(urls()).toEqual(["/a", "/b", "/c", "/d", "/b"]);
  });

  it("is not troubled, by default, for replies that have no cache headers", async () => {
    const { baseUrl } = await counting({});
    const digest = vi.spyOn(crypto.subtle, "digest");
    onTestFinished(() => digest.mockRestore());
    await inTurn(createHttpCall(), { baseUrl }, { baseUrl, method: "PUT" }, { baseUrl });
    expect(digest).not.toHaveBeenCalled();
  });
});
