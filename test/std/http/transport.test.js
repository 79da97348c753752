import { getEventListeners } from "node:events";
import { BridgeAbortError, BridgeTimeoutError, createHttpCall, std, UpstreamError } from "bridgewire";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { failureOf, run, stall, until, upstream } from "./upstream.js";

const { httpCall } = std;
const redirect = (location, status = 302) => ({ status, headers: { location } });
const stallInBody = (_, response) => void response.write('{"a":');
const hangUp = (_, response) => void response.destroy();

function useFakeTimers() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"] });
  onTestFinished(() => vi.useRealTimers());
}

describe("a redirect", () => {
  it.each([
    [301, "POST", "GET", ""],
    [302, "PUT", "PUT", '{"a":1}'],
    [303, "PUT", "GET", ""],
    [307, "POST", "POST", '{"a":1}'],
    [308, "POST", "POST", '{"a":1}'],
  ])("%i turns %s into %s, with its headers on one origin", async (status, method, next, body) => {
    const { baseUrl, requests } = await upstream(({ url }) => (url === "/" ? redirect("new", status) : { json: 1 }));
    expect(await httpCall({ baseUrl, method, a: 1, headers: { "x-key": "k" } })).toBe(1);
    expect(requests[1]).toMatchObject({ method: next, url: "/new", body, headers: { "x-key": "k" } });
    expect("content-type" in requests[1].headers).toBe(body !== "");
  });

  it("carries no wired header to another origin, nor back from it", async () => {
    const other = await upstream(() => redirect(`${home.baseUrl}/back`));
    const home = await upstream(({ url }) => (url === "/" ? redirect(other.baseUrl) : { json: 1 }));
    await httpCall({ baseUrl: home.baseUrl, headers: { "x-key": "secret", accept: "secret", cookie: "secret" } });
    expect(JSON.stringify([other.requests[0].headers, home.requests[1].headers])).not.toContain("secret");
  });

  it("is followed five times and no more", async () => {
    const { baseUrl } = await upstream(({ url }) => (url === "/0" ? { json: 1 } : redirect(`/${url.slice(1) - 1}`)));
    expect(await httpCall({ baseUrl, path: "/5" })).toBe(1);
    await expect(httpCall({ baseUrl, path: "/6" })).rejects.toThrow("more than 5 redirects");
  });

  it("is refused if it is not to http or https, and is a plain failure if it names no place", async () => {
    const { baseUrl } = await upstream(({ url }) => (url === "/" ? redirect("data:,1") : { status: 302 }));
    await expect(httpCall({ baseUrl })).rejects.toThrow("a redirect's target must be an http or https URL");
    await expect(httpCall({ baseUrl, path: "/x" })).rejects.toMatchObject({ status: 302 });
  });
});

describe("allowedOrigins", () => {
  it("refuses other origins, redirects too", async () => {
    const other = await upstream();
    const home = await upstream(({ url }) => (url === "/" ? { json: 1 } : redirect(other.baseUrl)));
    const tool = createHttpCall(undefined, undefined, { allowedOrigins: [`${home.baseUrl.toUpperCase()}/`] });
    expect(await tool({ baseUrl: home.baseUrl })).toBe(1);
    await expect(tool({ baseUrl: other.baseUrl })).rejects.toThrow('not among "allowedOrigins"');
    await expect(tool({ baseUrl: home.baseUrl, path: "/away" })).rejects.toThrow('not among "allowedOrigins"');
    expect(other.requests).toEqual([]);
  });
});

describe.each([
  ["before its headers", stall],
  ["in the middle of its body", stallInBody],
])("an upstream that stalls %s", (_, answer) => {
  it("has its socket closed by http.timeoutMs", async () => {
    const { baseUrl, requests } = await upstream(answer);
    await expect(httpCall({ baseUrl, http: { timeoutMs: 400 } })).rejects.toBeInstanceOf(BridgeTimeoutError);
    await until(() => requests[0]?.wasCutOff);
  });

  it("has its socket closed by toolTimeoutMs", async () => {
    const { baseUrl, requests } = await upstream(answer);
    await expect(run(baseUrl, "o <- api", { toolTimeoutMs: 400 })).rejects.toThrow('Tool "api" timed out after 400ms');
    await until(() => requests[0]?.wasCutOff);
  });

  it("has its socket closed by the signal", async () => {
    const { baseUrl, requests } = await upstream(answer);
    const controller = new AbortController();
    const failure = failureOf(run(baseUrl, "o <- api catch 1", { signal: controller.signal }));
    await until(() => requests[0]);
    controller.abort();
    expect(await failure).toBeInstanceOf(BridgeAbortError);
    await until(() => requests[0].wasCutOff);
  });
});

describe("a call", () => {
  it("ends after the default toolTimeoutMs and frees its place, even if fetch ignores the signal", async () => {
    useFakeTimers();
    const { baseUrl } = await upstream();
    const fetch = vi.fn(async () => Response.json(1)).mockReturnValueOnce(new Promise(() => {}));
    const tool = createHttpCall(fetch, undefined, { maxConcurrency: 1 });
    const failure = failureOf(tool({ baseUrl }));
    await vi.advanceTimersByTimeAsync(16_000);
    expect((await failure).message).toBe('Tool "httpCall" timed out after 15000ms');
    expect(fetch.mock.calls[0][1].signal.aborted).toBe(true);
    expect(await tool({ baseUrl })).toBe(1);
    expect(vi.getTimerCount()).toBe(0);
  });

  it.each([0, 60_000])("may take longer if toolTimeoutMs is %i", async (toolTimeoutMs) => {
    useFakeTimers();
    const { baseUrl } = await upstream();
    const slow = () => new Promise((resolve) => setTimeout(resolve, 50_000, Response.json(1)));
    const result = run(baseUrl, "o <- api", { toolTimeoutMs, tools: { "std.httpCall": createHttpCall(slow) } });
    await vi.advanceTimersByTimeAsync(50_000);
    expect(await result).toBe(1);
  });

  it("sends nothing if its signal is aborted already", async () => {
    const { baseUrl, requests } = await upstream();
    await expect(httpCall({ baseUrl }, { signal: AbortSignal.abort() })).rejects.toBeInstanceOf(BridgeAbortError);
    expect(requests).toEqual([]);
  });

  it("shares one listener on its signal with other calls, and leaves none", async () => {
    const { baseUrl } = await upstream();
    const { signal } = new AbortController();
    const calls = Array.from({ length: 20 }, () => httpCall({ baseUrl }, { signal }));
    expect(getEventListeners(signal, "abort")).toHaveLength(1);
    await Promise.all(calls);
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });

  it("keeps its own time limit and signal beside a call that starts with it", async () => {
    const { baseUrl, requests } = await upstream(({ url }) => (url === "/quick" ? { json: 1 } : undefined));
    const [mine, other] = [new AbortController(), new AbortController()];
    const context = { signal: mine.signal };
    const quick = httpCall({ baseUrl, path: "/quick" }, context);
    const brief = failureOf(httpCall({ baseUrl, http: { timeoutMs: 1 } }, context));
    const stalled = failureOf(httpCall({ baseUrl, path: "/stalled" }, context));
    const others = failureOf(httpCall({ baseUrl }, { signal: other.signal }));
    other.abort();
    expect([await quick, (await brief).name, (await others).name]).toEqual([
      1,
      "BridgeTimeoutError",
      "BridgeAbortError",
    ]);
    await until(() => requests.some(({ url }) => url === "/stalled"));
    mine.abort();
    expect(await stalled).toBeInstanceOf(BridgeAbortError);
    expect(getEventListeners(mine.signal, "abort")).toEqual([]);
  });

  it("leaves a cached request to another caller when two of its own that start together are aborted", async () => {
    useFakeTimers();
    let reply;
    const replied = new Promise((resolve) => (reply = resolve));
    const { baseUrl, requests } = await upstream(() => replied);
    const client = createHttpCall();
    const controller = new AbortController();
    const context = { signal: controller.signal };
    const input = { baseUrl, cache: 60 };
    const digest = vi.spyOn(crypto.subtle, "digest");
    onTestFinished(() => digest.mockRestore());
    const aborted = [failureOf(client(input, context)), failureOf(client(input, context))];
    const other = client(input, {});
    // A call joins the request only once its key has been hashed, on another thread.
    expect(await Promise.all(digest.mock.results.map(({ value }) => value))).toHaveLength(3);
    do await new Promise(setImmediate);
    while (requests.length === 0);
    controller.abort();
    await Promise.all(aborted);
    reply({ json: 1 });
    expect([await other, requests.length]).toEqual([1, 1]);
  });

  it("cancels a fetch that aborts the call before it returns, and leaves no timer", async () => {
    useFakeTimers();
    const controller = new AbortController();
    const fetch = vi.fn(() => (controller.abort(), new Promise(stall)));
    const call = createHttpCall(fetch)({ baseUrl: "http://shop.test", http: { timeoutMs: 100 } }, controller);
    await expect(call).rejects.toBeInstanceOf(BridgeAbortError);
    expect([fetch.mock.calls[0][1].signal.aborted, vi.getTimerCount()]).toEqual([true, 0]);
  });

  it("reports a broken connection as an UpstreamError with no status", async () => {
    const { baseUrl } = await upstream(hangUp);
    const error = await failureOf(httpCall({ baseUrl }));
    expect(error).toBeInstanceOf(UpstreamError);
    expect(error.message).toMatch(/^The request to the upstream failed \(\w+\)$/);
    expect(error).toMatchObject({ name: "UpstreamError", url: `${baseUrl}/`, cause: expect.any(Error) });
    expect(error.status).toBeUndefined();
  });
});

describe("http.retries", () => {
  const failingOnce = (failure) =>
    upstream((request, response) => (request.number > 1 ? { json: 1 } : failure(request, response)));

  it.each([408, 429, 502, 503, 504])("tries again after a %i", async (status) => {
    const { baseUrl } = await failingOnce(() => ({ status }));
    expect(await httpCall({ baseUrl, http: { retries: 1 } })).toBe(1);
  });

  it.each([hangUp, stallInBody])("tries again after %o, with the same body", async (failure) => {
    const { baseUrl, requests } = await failingOnce(failure);
    expect(await httpCall({ baseUrl, method: "PUT", a: 1, http: { retries: 3, timeoutMs: 400 } })).toBe(1);
    expect(requests[1].body).toBe('{"a":1}');
  });

  it.each([
    [503, {}, 1],
    [503, { http: { retries: 2 } }, 3],
    [500, { http: { retries: 2 } }, 1],
    [503, { method: "POST", http: { retries: 1 } }, 1],
    [503, { method: "PATCH", http: { retries: 1 } }, 1],
    [503, { method: "POST", headers: { "Idempotency-Key": "k" }, http: { retries: 1 } }, 2],
  ])("meets %i and %j with %i attempts", async (status, input, attempts) => {
    const { baseUrl, requests } = await upstream(() => ({ status }));
    await expect(httpCall({ baseUrl, ...input })).rejects.toMatchObject({ status });
    expect(requests).toHaveLength(attempts);
  });

  it.each([() => "5", () => new Date(Date.now() + 5999).toUTCString()])("honours Retry-After", async (retryAfter) => {
    const { baseUrl } = await upstream();
    useFakeTimers();
    const fetch = vi.fn(async () => new Response(null, { status: 429, headers: { "retry-after": retryAfter() } }));
    const failure = failureOf(createHttpCall(fetch)({ baseUrl, http: { retries: 1 } }));
    await vi.advanceTimersByTimeAsync(4900);
    expect(fetch).toHaveBeenCalledTimes(1);
    await vi.advanceTimersByTimeAsync(1200);
    expect(fetch).toHaveBeenCalledTimes(2);
    expect((await failure).status).toBe(429);
  });

  /** Gives each reply in turn, and the last for ever, under fake timers. */
  function toolAnswering(...replies) {
    useFakeTimers();
    const fetch = vi.fn(async () => (replies.length > 1 ? replies.shift() : replies[0])());
    return { fetch, tools: { "std.httpCall": createHttpCall(fetch) } };
  }
  const busy = (headers) => () => new Response(null, { status: 429, headers });
  const ORIGIN = "https://api.example.com";

  it.each([
    ["60 seconds", () => ({ "retry-after": "60" })],
    ["60 seconds, sent twice", () => ({ "retry-after": "60, 60" })],
    ["more seconds than a timer takes", () => ({ "retry-after": "9".repeat(400) })],
    ["an HTTP date", () => ({ "retry-after": new Date(Date.now() + 60_000).toUTCString() })],
    ["an ISO date", () => ({ "retry-after": new Date(Date.now() + 60_000).toISOString() })],
    ["a date by a slow clock", () => ({ date: "Sun Nov  6 08:49:37 1994", "retry-after": "Sun Nov  6 08:50:37 1994" })],
  ])("gives the reply at once if there is no time for a Retry-After of %s", async (_, headers) => {
    const { fetch, tools } = toolAnswering(busy(headers()));
    for (const cache of [0, 60]) {
      const failure = await failureOf(run(ORIGIN, `api.http.retries = 2  api.cache = ${cache}  o <- api`, { tools }));
      expect(failure.message).toContain("status 429");
    }
    expect(fetch).toHaveBeenCalledTimes(2);
  });

  it.each([
    ["a reply", busy(), "status 429"],
    ["a broken connection", () => Promise.reject(new Error("reset")), "The request to the upstream failed"],
  ])("lets %s stand when the backoff has used up the time", async (_, reply, message) => {
    const { fetch, tools } = toolAnswering(reply);
    const failure = failureOf(run(ORIGIN, "api.http.retries = 50  o <- api", { tools, toolTimeoutMs: 1000 }));
    await vi.advanceTimersByTimeAsync(1000);
    expect((await failure).message).toContain(message);
    expect(fetch.mock.calls.length).toBeGreaterThan(3);
  });

  it("leaves time for the retry itself", async () => {
    const { fetch, tools } = toolAnswering(
      () => new Promise((end) => setTimeout(end, 300, busy({ "retry-after": "1" })())),
    );
    const failure = failureOf(run(ORIGIN, "api.http.retries = 1  o <- api", { tools, toolTimeoutMs: 1500 }));
    await vi.advanceTimersByTimeAsync(300);
    expect((await failure).message).toContain("status 429");
    expect(fetch).toHaveBeenCalledTimes(1);
  });

  it.each([
    [
      [2000, 20_000],
      ["status 429", 1],
    ],
    [
      [20_000, 2000],
      [1, "status 429"],
    ],
  ])("gives callers of one request, with %j ms each, %j", async (limits, expected) => {
    const slowly = (reply) => () => new Promise((end) => setTimeout(end, 100, reply()));
    const { fetch, tools } = toolAnswering(slowly(busy({ "retry-after": "10" })), () => Response.json(1));
    const digest = vi.spyOn(crypto.subtle, "digest").mockResolvedValue(new ArrayBuffer(32));
    onTestFinished(() => digest.mockRestore());
    const call = (toolTimeoutMs) =>
      run(ORIGIN, "api.http.retries = 1  api.cache = 60  o <- api", { tools, toolTimeoutMs }).catch(
        ({ message }) => /status \d+/.exec(message)?.[0] ?? message,
      );
    const results = Promise.all(limits.map(call));
    await vi.advanceTimersByTimeAsync(1000);
    expect(await call(2000)).toBe("status 429");
    await vi.advanceTimersByTimeAsync(10_000);
    expect(await results).toEqual(expected);
    expect(fetch).toHaveBeenCalledTimes(2);
  });

  it("is ended by the signal while it waits, and leaves no timer", async () => {
    const { baseUrl } = await upstream();
    useFakeTimers();
    const fetch = vi.fn(async () => new Response(null, { status: 503, headers: { "retry-after": "10" } }));
    const controller = new AbortController();
    const failure = failureOf(createHttpCall(fetch)({ baseUrl, http: { retries: 5 } }, { signal: controller.signal }));
    await vi.advanceTimersByTimeAsync(1000);
    controller.abort();
    expect(await failure).toBeInstanceOf(BridgeAbortError);
    expect([fetch.mock.calls.length, vi.getTimerCount()]).toEqual([1, 0]);
  });
});

describe("maxConcurrency", () => {
  /** An upstream that takes one request at a time, and answers none until `release` is called. */
  async function oneAtATime() {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    const server = await upstream(() => released.then(() => ({ json: 1 })));
    return { ...server, release, tool: createHttpCall(undefined, undefined, { maxConcurrency: 1 }) };
  }

  it("gives runs their turns one after another, however many calls each has waiting", async () => {
    const { baseUrl, urls, requests, release, tool } = await oneAtATime();
    const fanOut = (ids) =>
      run(baseUrl, 'o <- i.ids[] as id { with api as one  one.path <- "/{id}"  .n <- one }', {
        input: { ids },
        tools: { "std.httpCall": tool },
      });
    const runs = [fanOut(["a1", "a2", "a3", "a4", "a5"]), fanOut(["b1", "b2"]), fanOut(["c1"])];
    await until(() => requests[0]);
    release();
    await Promise.all(runs);
    expect(urls().join("")).toBe("/a1/a2/b1/c1/a3/b2/a4/a5");
  });

  it("sends a request that two runs share at the first turn of either", async () => {
    const { baseUrl, urls, requests, release, tool } = await oneAtATime();
    const digest = vi.spyOn(crypto.subtle, "digest").mockResolvedValue(new ArrayBuffer(32));
    onTestFinished(() => digest.mockRestore());
    const [greedy, modest] = [{}, {}];
    const shared = { baseUrl, path: "/shared", cache: 60 };
    const calls = [1, 2, 3, 4].map((id) => tool({ baseUrl, path: `/${id}` }, greedy));
    calls.push(tool(shared, greedy));
    await until(() => requests[0]);
    calls.push(tool(shared, modest));
    release();
    await Promise.all(calls);
    expect(urls()).toEqual(["/1", "/2", "/shared", "/3", "/4"]);
  });

  it("makes requests to one origin wait their turn, in order, and holds up no other origin", async () => {
    const held = [];
    const busy = await upstream((_, response) => void held.push(response));
    const idle = await upstream();
    const tool = createHttpCall(undefined, undefined, { maxConcurrency: 2 });
    const quitter = new AbortController();
    const calls = [1, 2, 3, 4, 5].map((n) =>
      tool({ baseUrl: busy.baseUrl, n }, n === 3 ? { signal: quitter.signal } : {}),
    );
    const outcomes = Promise.allSettled(calls);
    await until(() => held.length === 2);
    await tool({ baseUrl: idle.baseUrl });
    quitter.abort();
    for (const expected of [2, 3]) {
      expect(held).toHaveLength(expected);
      held[expected - 2].end();
      await until(() => held.length > expected);
    }
    held.slice(2).forEach((response) => response.end());
    expect((await outcomes).map(({ reason }) => reason?.name)).toEqual([...Array(5)].with(2, "BridgeAbortError"));
    expect(busy.urls().slice(2)).toEqual(["/?n=4", "/?n=5"]);
  });
});
