/** On Node, requests skip `fetch` and go to its dispatcher. Nothing but the speed may show it. */
import { AsyncLocalStorage } from "node:async_hooks";
import { execFile } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { pipeline } from "node:stream";
import { promisify } from "node:util";
import { brotliCompressSync, createGzip, gzipSync } from "node:zlib";
import { createHttpCall, std } from "bridgewire";
import { Agent, getGlobalDispatcher, interceptors, MockAgent, setGlobalDispatcher } from "undici";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { bundle } from "../../support/bundle.js";
import { failureOf, until, upstream } from "./upstream.js";

const direct = createHttpCall();
const byFetch = createHttpCall((url, init) => fetch(url, init));

/** Runs a module in a new process, and gives what it prints, as JSON. */
async function printedBy(source, env) {
  const options = { env: { ...process.env, ...env }, timeout: 50_000 };
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "--eval", source], options);
  return JSON.parse(stdout);
}

function useGlobally(dispatcher) {
  const before = getGlobalDispatcher();
  setGlobalDispatcher(dispatcher);
  onTestFinished(() => setGlobalDispatcher(before));
}

describe("Node's transport", () => {
  it("makes no Response, from the first call of a process on", async () => {
    const { baseUrl } = await upstream(() => ({ json: 1 }));
    const source = `import { createRequire } from "node:module";
      import { std } from "bridgewire";
      const commonJs = createRequire(process.cwd() + "/")("./dist/cjs/index.js");
      let streams = 0;
      const { getReader } = ReadableStream.prototype;
      ReadableStream.prototype.getReader = function () { streams++; return getReader.call(this); };
      const input = { baseUrl: "${baseUrl}" };
      console.log(JSON.stringify([await std.httpCall(input), await commonJs.std.httpCall(input), streams]));`;
    expect(await printedBy(source)).toEqual([1, 1, 0]);
  });

  it("leaves a request to fetch on a Node that has no getBuiltinModule", async () => {
    const { baseUrl } = await upstream(() => ({ headers: { "content-encoding": "gzip" }, body: gzipSync("1") }));
    const source = `delete process.getBuiltinModule;
      const { std } = await import("bridgewire");
      console.log(await std.httpCall({ baseUrl: "${baseUrl}" }));`;
    expect(await printedBy(source)).toBe(1);
  });

  it("is not held up by fake timers", async () => {
    const { baseUrl } = await upstream(() => ({ json: 1 }));
    const source = `import { mock } from "node:test";
      mock.timers.enable({ apis: ["setTimeout", "setImmediate"] });
      const { std } = await import("bridgewire");
      console.log(await std.httpCall({ baseUrl: "${baseUrl}" }));`;
    expect(await printedBy(source)).toBe(1);
  });

  it("sends nothing for a call that is aborted in the turn in which it was made", async () => {
    const { baseUrl, urls } = await upstream();
    const controller = new AbortController();
    const aborted = failureOf(direct({ baseUrl, path: "/aborted" }, { signal: controller.signal }));
    controller.abort();
    await Promise.all([aborted, direct({ baseUrl, path: "/next" })]);
    expect(urls()).toEqual(["/next"]);
  });

  it("sends each request, and gives each result, in the async context of its own call", async () => {
    const { baseUrl } = await upstream();
    const storage = new AsyncLocalStorage();
    const seen = [];
    const dispatch = (options, handler) => {
      seen.push(`${options.path} ${storage.getStore()}`);
      return getGlobalDispatcher().dispatch(options, handler);
    };
    const httpCall = createHttpCall(null, null, { dispatcher: { dispatch } });
    const call = (name) => storage.run(name, () => httpCall({ baseUrl, path: name }).then(() => storage.getStore()));
    expect(await Promise.all(["a", "b"].map(call))).toEqual(["a", "b"]);
    expect(seen).toEqual(["/a a", "/b b"]);
  });

  it("gives the dispatcher the origin and the path that the URL parser would", async () => {
    const sent = [];
    const dispatch = ({ origin, path }, handler) => {
      sent.push(origin + path);
      handler.onHeaders(204, []);
    };
    const httpCall = createHttpCall(null, null, { dispatcher: { dispatch } });
    const expected = [];
    for (const baseUrl of ["HTTP://Shop.Example:80", "https://bücher.example:8443/a b", "http://[0:0::1]:8080/v1"]) {
      for (const path of ["/a", "/a//b-c_/", "/a?x=~1.+%2,&y", "/a?x='", "/a?", "/é"]) {
        await httpCall({ baseUrl, path });
        expected.push(new URL(baseUrl + path).href.replace(/\?$/, ""));
      }
    }
    expect(sent).toEqual(expected);
  });

  it.each([
    ["the edge", {}, false],
    ["a browser", { conditions: undefined }, false],
    ["Node", { conditions: undefined, platform: "node" }, true],
  ])("is in a bundle for %s (%j): %s", async (_, options, isThere) => {
    const { files } = await bundle('export * from "bridgewire/runtime";', options);
    expect(files.some((file) => file.includes("transport/node/"))).toBe(isThere);
  });

  it.each([
    {},
    { path: "/é?q=é", a: "b c" },
    { method: "HEAD" },
    { method: "POST" },
    { method: "PATCH" },
    { method: "DELETE" },
    { method: "DELETE", a: "é\ud800" },
    { method: "PUT", http: { body: new Uint8Array([0, 255, 7]).subarray(1) } },
    { method: "POST", http: { body: "" } },
    { method: "POST", headers: { "content-type": "multipart/form-data" }, file: new Blob(["é"]) },
    { headers: { accept: "a/b", "accept-language": "nb", "user-agent": "", "sec-fetch-mode": "navigate" } },
    { headers: { "x-padded": " \ta  é\xa0 ", cookie: ["a=1", "b=2"], origin: "o", referer: "r" } },
    { headers: { "accept-encoding": "br" } },
    { headers: { range: "bytes=0-1" } },
    { headers: { range: "bytes=0-1", "accept-encoding": "gzip" } },
    { headers: { "if-none-match": '"a"' } },
    { headers: { "if-match": '"a"', "cache-control": "max-age=0" } },
  ])("sends what fetch sends for %j", async (input) => {
    const { baseUrl, requests } = await upstream();
    for (const tool of [direct, byFetch]) await tool({ baseUrl, ...input });
    const [ours, theirs] = requests.map(({ method, url, headers, bytes }) => ({ method, url, headers, bytes }));
    expect(ours).toEqual(theirs);
  });

  const encoded = (coding, body) => ({ headers: { "content-encoding": coding, "content-type": "text/csv" }, body });
  const JSON_IN_GZIP = { "content-encoding": "gzip", "content-type": "application/json" };
  const LONG_LIST = JSON.stringify(Array.from({ length: 20_000 }, (_, index) => index));

  it.each([
    ["repeated and unusual headers", { headers: { "X-B": ["1", "2"], "x-a": "é", "Set-Cookie": ["a=1", "b=2"] } }],
    ["a 205 with a body", { status: 205, body: "x" }],
    ["a 407", { status: 407 }],
    ["a 421", { status: 421, body: "x" }],
    ["a coding that nobody knows", encoded("gzip, rot13", "x")],
    ["a coding in capitals", encoded("X-GZIP", gzipSync("x"))],
    ["a coding and no body", encoded("br", "")],
    ["a body that is not in its coding", encoded("gzip", "plain text")],
    ["two gzip members", encoded("gzip", Buffer.concat([gzipSync("a"), gzipSync("b")]))],
    ["padding after gzip", encoded("gzip", Buffer.concat([gzipSync("a"), Buffer.alloc(9)]))],
    ["whole JSON in gzip that lacks its checksum", { headers: JSON_IN_GZIP, body: gzipSync("[1]").subarray(0, -8) }],
    ["the same, but long", { headers: JSON_IN_GZIP, body: gzipSync(LONG_LIST).subarray(0, -8) }],
    [
      "six codings",
      encoded(
        Array(6).fill("gzip").join(),
        [..."123456"].reduce((body) => gzipSync(body), "x"),
      ),
    ],
  ])("reads as fetch does %s", async (_, reply) => {
    const { baseUrl, requests } = await upstream((_, response) => {
      response.sendDate = false;
      response.writeEarlyHints({ link: "</a>; rel=preload" });
      return reply;
    });
    const outcomeOf = async (tool) => {
      const result = await tool({ baseUrl, http: { envelope: true } }).catch(({ message }) => message);
      return JSON.stringify([result, requests.splice(0).length]);
    };
    expect(await outcomeOf(direct)).toBe(await outcomeOf(byFetch));
  });

  it("refuses the methods and the ports that fetch refuses", async () => {
    const dispatcher = new MockAgent();
    dispatcher.disableNetConnect();
    const dispatch = vi.spyOn(dispatcher, "dispatch");
    const tool = createHttpCall(undefined, undefined, { dispatcher });
    for (const input of [{ port: 25 }, { port: 6000 }, { port: 8080, method: "TRACE" }]) {
      const failure = await failureOf(tool({ baseUrl: `http://upstream.test:${input.port}`, method: input.method }));
      expect(failure.message).toBe("The request to the upstream failed");
    }
    expect(dispatch).not.toHaveBeenCalled();
  });

  it("keeps its connection after a redirect", async () => {
    const sockets = new Set();
    const { baseUrl } = await upstream(({ url }, response) => {
      sockets.add(response.socket);
      return url === "/" ? { status: 302, headers: { location: "/next" }, body: "Moved" } : { json: 1 };
    });
    const tool = createHttpCall(undefined, undefined, { dispatcher: new Agent({ connections: 1 }) });
    expect([await tool({ baseUrl }), sockets.size]).toEqual([1, 1]);
  });
});

describe("a compressed reply past maxResponseBytes", () => {
  const limited = createHttpCall(undefined, undefined, { maxResponseBytes: 100_000 });
  const TOO_LARGE = 'larger than "maxResponseBytes" (100000)';

  it("fails if it is small on the wire", async () => {
    const body = brotliCompressSync(gzipSync(Buffer.alloc(2 ** 24)));
    const { baseUrl } = await upstream(() => ({ headers: { "content-encoding": "gzip, br" }, body }));
    await expect(limited({ baseUrl })).rejects.toThrow(TOO_LARGE);
  });

  it.each([
    [
      "has no end",
      (response) => createGzip({ flush: 2 }).on("data", response.write.bind(response)).write(Buffer.alloc(200_000)),
    ],
    ["decompresses to nothing", (response) => response.write(Buffer.concat(Array(20_000).fill(gzipSync(""))))],
  ])("fails and has its socket closed if it %s", async (_, write) => {
    const { baseUrl, requests } = await upstream((_, response) => {
      write(response.setHeader("content-encoding", "gzip"));
    });
    await expect(limited({ baseUrl })).rejects.toThrow(TOO_LARGE);
    await until(() => requests[0].wasCutOff);
  });
});

describe("undici's", () => {
  it("global dispatcher gets the requests, even if it is set after the first", async () => {
    const { baseUrl } = await upstream(() => ({ json: "real" }));
    expect(await direct({ baseUrl })).toBe("real");
    const mock = new MockAgent();
    mock.disableNetConnect();
    mock.get(baseUrl).intercept({ path: "/", method: "POST", body: '{"a":1}' }).reply(200, { mocked: true });
    useGlobally(mock);
    expect(await direct({ baseUrl, method: "POST", a: 1 })).toEqual({ mocked: true });
    await expect(direct({ baseUrl })).rejects.toThrow("UND_MOCK_ERR_MOCK_NOT_MATCHED");
  });

  it("interceptors work", async () => {
    const { baseUrl } = await upstream(({ number }) => (number === 1 ? { status: 503 } : { json: number }));
    useGlobally(new Agent().compose(interceptors.retry({ minTimeout: 1 })));
    expect(await direct({ baseUrl })).toBe(2);
  });

  it("own following of redirects takes none past allowedOrigins", async () => {
    const other = await upstream();
    const { baseUrl } = await upstream(() => ({ status: 302, headers: { location: other.baseUrl } }));
    const options = { allowedOrigins: [baseUrl], dispatcher: new Agent({ maxRedirections: 3 }) };
    await expect(createHttpCall(undefined, undefined, options)({ baseUrl })).rejects.toThrow("allowedOrigins");
    expect(other.requests).toEqual([]);
  });

  it("diagnostics channels see each request, and may add a header to it", async () => {
    const { baseUrl, requests } = await upstream(() => ({ status: 201 }));
    const statuses = [];
    const listeners = {
      "undici:request:create": ({ request }) => request.addHeader("traceparent", "t"),
      "undici:request:headers": ({ response }) => statuses.push(response.statusCode),
    };
    for (const [channel, listener] of Object.entries(listeners)) {
      subscribe(channel, listener);
      onTestFinished(() => unsubscribe(channel, listener));
    }
    await direct({ baseUrl });
    expect([requests[0].headers.traceparent, statuses]).toEqual(["t", [201]]);
  });
});

it("the proxy variables apply on just those versions of Node whose fetch obeys them", async () => {
  const { baseUrl } = await upstream(() => ({ json: "direct" }));
  const elsewhere = await upstream(() => ({ json: "proxied" }));
  const proxy = createServer((_, response) => response.end('"proxied"')).on("connect", (_, socket) => {
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    pipeline(socket, connect(new URL(elsewhere.baseUrl).port, "127.0.0.1"), socket, () => {});
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void proxy.close());
  const source = `import { std } from "bridgewire";
    console.log(JSON.stringify([await std.httpCall({ baseUrl: "${baseUrl}" }), await (await fetch("${baseUrl}")).json()]));`;
  const address = `http://127.0.0.1:${proxy.address().port}`;
  const env = { NODE_USE_ENV_PROXY: "1", http_proxy: address, HTTP_PROXY: address, no_proxy: "", NO_PROXY: "" };
  const expected = process.allowedNodeEnvironmentFlags.has("--use-env-proxy") ? "proxied" : "direct";
  expect(await printedBy(source, env)).toEqual([expected, expected]);
});

describe("a replacement of the global fetch", () => {
  it("sees the calls for as long as it is in place, even if it is a proxy of Node's own", async () => {
    const { baseUrl } = await upstream(() => ({ json: "real" }));
    onTestFinished(() => vi.unstubAllGlobals());
    const results = [await std.httpCall({ baseUrl })];
    vi.stubGlobal("fetch", new Proxy(fetch, { apply: async () => Response.json("stub") }));
    results.push(await std.httpCall({ baseUrl }), await std.rest({ baseUrl, get: "/" }));
    vi.unstubAllGlobals();
    expect([...results, await std.httpCall({ baseUrl })]).toEqual(["real", "stub", "stub", "real"]);
  });

  const MOCKS = {
    MSW: `const { http, HttpResponse } = await import("msw");
      const { setupServer } = await import("msw/node");
      setupServer(http.get(baseUrl, () => HttpResponse.json("mocked"))).listen();`,
    nock: `const { default: nock } = await import("nock");
      nock(baseUrl).get("/").reply(200, '"mocked"');`,
  };

  describe.each(Object.keys(MOCKS))("by %s", (name) => {
    const load = 'const { std } = await import("bridgewire");';
    it.each([
      ["before the library is loaded", MOCKS[name] + load],
      ["after the first call", `${load} await std.httpCall({ baseUrl }); ${MOCKS[name]}`],
    ])("sees a call if it is made %s", async (_, setUp) => {
      const { baseUrl } = await upstream(() => ({ json: "real" }));
      const source = `const baseUrl = "${baseUrl}"; ${setUp} console.log(JSON.stringify(await std.httpCall({ baseUrl })));`;
      expect(await printedBy(source)).toBe("mocked");
    });
  });
});
