import { executeBridge, executeQuery, getBridgeTraces } from "bridgewire";
import { executeBridge as compiled } from "bridgewire/compiler";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { listen } from "../support/servers.js";
import { bridgeOf, documentOf, failing, returning, serve, spy } from "./support.js";

const TYPES = "type Query { shelf: Shelf }  type Shelf { a: String, b: String, rows: [Shelf] }";
const shelf = (body, options) => serve(TYPES, bridgeOf("Query.shelf", body), options);
const place = { file: "shop.bridge", line: 4, column: expect.any(Number) };

let written;
beforeEach(() => {
  written = [];
  for (const level of ["warn", "error"]) vi.spyOn(console, level).mockImplementation((text) => written.push(text));
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

function recorder() {
  const entries = [];
  const at = (level) => (details, message) => entries.push({ level, message, ...details });
  return { entries, logger: { warn: at("warn"), error: at("error") } };
}

describe.each([
  ["lazily", {}],
  ["under the interpreter", { executeBridge }],
  ["under the compiler", { executeBridge: compiled }],
])("%s", (_, engine) => {
  it("logs a failed call once, with its field, place and request", async () => {
    const { entries, logger } = recorder();
    const url = await listen((_, response) => response.writeHead(503).end());
    const body = `with std.httpCall as api  api.baseUrl = "${url}"  api.q = tea  o.a <- api.a  o.b <- api.b`;
    await shelf(body, { logger, ...engine })("{ mine: shelf { a b } }");
    expect(entries).toEqual([
      {
        ...{ level: "error", message: "[bridge] tool failed", tool: "std.httpCall", fn: "std.httpCall" },
        ...{ err: "The upstream answered with status 503", code: "UPSTREAM_ERROR", path: ["mine"], ...place },
        ...{ method: "GET", url: `${url}/?q=[redacted]`, status: 503 },
      },
    ]);
    expect(written).toEqual([]);
  });

  it("names the request of a call that timed out", async () => {
    const url = await listen(() => undefined);
    await shelf(`with std.httpCall as api  api.baseUrl = "${url}/slow"  o <- api`, { toolTimeoutMs: 20, ...engine })(
      "{ shelf { a } }",
    );
    expect(written).toEqual([expect.stringMatching(new RegExp(`timed out.*request: GET ${url}/slow$`, "s"))]);
  });

  it("logs a path that fails in many rows once, with the keys and a near one", async () => {
    const { entries, logger } = recorder();
    const tools = { list: returning([{ autor: {}, id: 1 }, { autor: {} }]) };
    await shelf("with list  o.rows <- list[] as row { .a <- row.author.name }", { logger, tools, ...engine })(
      "{ shelf { rows { a } } }",
    );
    expect(entries).toMatchObject([
      {
        ...{ level: "error", message: "[bridge] field failed", code: "WIRE_ERROR", file: "shop.bridge" },
        hint: 'element has no key "author". Its keys are "autor", "id". Did you mean "autor"?',
      },
    ]);
  });

  it("logs a throw as a warning", async () => {
    const { entries, logger } = recorder();
    await shelf('o.a <- i.x ?? throw "No shelf"', { logger, ...engine })("{ shelf { a } }");
    expect(entries).toMatchObject([{ level: "warn", message: "[bridge] field failed", err: "No shelf" }]);
  });

  it("gives a notice once for a near key and for a mapping over an object, and none for an optional key", async () => {
    const { entries, logger } = recorder();
    const tools = { api: returning({ first_name: "Ada", date: 1, line1: "x", items: [] }) };
    const body = `with api  o.a <- api.firstName  o.rows <- api[] as row { .a <- row }
      o.b <- "{api.name}{api.line2}{api?.firstname}" || api.firstname ?? "none"`;
    const query = shelf(body, { logger, tools, ...engine });
    await query("{ shelf { a b rows { a } } }");
    await query("{ shelf { a b rows { a } } }");
    expect(entries.map(({ hint }) => hint).sort()).toEqual([
      'The mapping gives [], since its source is an object and not a list. Did you mean to map its key "items"?',
      'api has no key "firstName". Its keys are "first_name", "date", "line1", "items". Did you mean "first_name"?',
    ]);
  });

  it("hides what a tool's message repeats of the context and the headers, and never quotes a value", async () => {
    const tools = { api: failing(new Error("pin 4711 and c0nstant-value fail at https://u:pw@x.test/?z=abc")) };
    const body = 'with api  with context as ctx  api.n <- ctx.pin  api.headers.x = "c0nstant-value"  o.a <- api';
    const contextValue = { pin: 4711, name: "Ada Lovelace" };
    await shelf(body, { tools, ...engine })("{ shelf { a } }", { contextValue });
    await shelf("with context as ctx  o.a <- ctx.name.first", engine)("{ shelf { a } }", { contextValue });
    expect(written.map((entry) => entry.split("\n")[0])).toEqual([
      "[bridge] field failed: pin [redacted] and [redacted] fail at https://[redacted]@x.test/?z=[redacted]",
      "[bridge] field failed: Cannot read properties of a string (reading 'first')",
    ]);
  });

  it("gives a trace its field and place", async () => {
    const contextValue = {};
    await shelf("with api  o <- api", { tools: { api: returning({}) }, trace: "basic", ...engine })("{ shelf { a } }", {
      contextValue,
    });
    expect(getBridgeTraces(contextValue)).toMatchObject([{ path: ["shelf"], ...place }]);
  });
});

describe("the console", () => {
  const broken = (options, api = failing(new Error("down"))) =>
    shelf("with api  o.a <- api", { tools: { api }, ...options })("{ shelf { a } }");

  it("hears nothing under logger: false, of a quiet tool, of an abort or of what a catch absorbs", async () => {
    await broken({ logger: false, check: "warn" });
    await broken(
      {},
      spy(() => Promise.reject(new Error("down")), { log: false }),
    );
    await broken({ signalMapper: () => AbortSignal.abort() });
    await shelf('with api  o.a <- api catch "none"', { tools: { api: failing(new Error("down")) } })("{ shelf { a } }");
    await shelf("with missing  o.nowhere = 1", { logger: false, check: "warn" })("{ shelf { a } }");
    expect(written).toEqual([]);
  });

  it("hears nothing from executeBridge and executeQuery", async () => {
    const document = documentOf(bridgeOf("Query.shelf", "o.a <- i.x.y"));
    await expect(executeBridge({ document, operation: "Query.shelf" })).rejects.toThrow("Cannot read");
    expect((await executeQuery({ document, query: "{ shelf { a } }" })).errors).toHaveLength(1);
    expect(written).toEqual([]);
  });

  it("gets 5 alike and 50 in all in a minute, and then a count of the rest", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    let message = () => "down";
    const query = shelf("with api  o.a <- api", { tools: { api: () => Promise.reject(new Error(message())) } });
    for (let count = 0; count < 20; count++) await query("{ shelf { a } }");
    expect(written).toHaveLength(5);
    let number = 0;
    message = () => `down ${number++}`;
    for (let count = 0; count < 60; count++) await query("{ shelf { a } }");
    expect(written).toHaveLength(50);
    vi.setSystemTime(Date.now() + 60_000);
    await query("{ shelf { a } }");
    expect(written.join("\n").match(/\d+(?= earlier entries were left out)/g)).toEqual(["15", "15"]);
  });

  it("gets control characters as escapes", async () => {
    await broken({}, failing(new Error("a\n[bridge] b\x1b[2J")));
    expect(written[0].split("\n")[0]).toBe("[bridge] field failed: a\\u000a[bridge] b\\u001b[2J");
  });

  it("hears of one item of a batch, as a logger does", async () => {
    const api = spy((inputs) => inputs.map(() => new Error("gone")), { batch: true });
    const { entries, logger } = recorder();
    await broken({}, api);
    await broken({ logger }, api);
    expect(written).toEqual([expect.stringContaining("field failed: gone")]);
    expect(entries).toMatchObject([{ message: "[bridge] field failed", tool: "api", path: ["shelf", "a"] }]);
  });

  it("hears of a policy that throws, without the token, and not of one that refuses", async () => {
    const ask = (policy) => shelf("o.a = 1", { policy })("{ shelf { a } }", { contextValue: { token: "abc-123-xyz" } });
    await ask(() => false);
    await ask(({ context }) => Promise.reject(new Error(`${context.token} has expired`)));
    expect(written).toEqual(["[bridge] access denied: the policy threw: [redacted] has expired\n  field: Query.shelf"]);
  });
});
