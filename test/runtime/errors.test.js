import {
  BridgeAbortError,
  BridgePanicError,
  BridgeRuntimeError,
  BridgeTimeoutError,
  formatBridgeError,
  isFatalError,
  mergeBridgeDocuments,
  parseBridge,
} from "bridgewire";
import { describe, expect, it } from "vitest";
import { broken, define, documentOf, echo, engines, query, rejectionOf, stalled } from "../support/engines.js";

const throwing = (thrown) => () => {
  throw thrown;
};

function spanOf({ bridgeSource, bridgeLoc: { startLine, startColumn, endLine, endColumn } }) {
  const lines = bridgeSource.split("\n").slice(startLine - 1, endLine);
  lines.push(lines.pop().slice(0, endColumn));
  return lines.join("\n").slice(startColumn - 1);
}

describe("the error classes", () => {
  it.each([
    [new BridgeRuntimeError("m"), "m", false],
    [new BridgePanicError("m"), "m", true],
    [new BridgeAbortError(), "Execution aborted by external signal", true],
    [new BridgeTimeoutError("shelf", 5), 'Tool "shelf" timed out after 5ms', false],
  ])("give %s its name, message and severity", (error, message, isFatal) => {
    expect(error).toBeInstanceOf(Error);
    expect([error.name, error.message, isFatalError(error)]).toEqual([error.constructor.name, message, isFatal]);
  });

  it("are told by name, from any value", () => {
    expect([{ name: "BridgePanicError" }, null, "BridgePanicError"].map(isFatalError)).toEqual([true, false, false]);
  });
});

describe("formatBridgeError", () => {
  const at = (startLine, startColumn, endLine, endColumn) =>
    new BridgeRuntimeError("m", { bridgeLoc: { startLine, startColumn, endLine, endColumn } });
  const excerptOf = (error, source) => formatBridgeError(error, { source }).split("\n").slice(2);

  it("gives one line for what has no location", () => {
    const texts = [new Error("m"), "m", null, undefined].map((thrown) => formatBridgeError(thrown, { source: "x" }));
    expect(texts).toEqual(["m", "m", "null", "undefined"].map((text) => `Bridge Execution Error: ${text}`));
  });

  it("gives two lines without a source", () => {
    expect(formatBridgeError(at(3, 4, 3, 5))).toBe("Bridge Execution Error: m\n  --> <bridge>:3:4");
  });

  it("shows only the lines that exist, with at least one caret", () => {
    expect(excerptOf(at(1, 2, 1, 1), "abc")).toEqual(["  |", "1 | abc", "  |  ^"]);
  });

  it.each(["\n", "\r\n", "\r"])("marks a span over several lines to the end of its first, with %j", (lineBreak) => {
    const source = ["one", "two", "three", "four"].join(lineBreak);
    expect(excerptOf(at(2, 2, 3, 1), source)).toEqual(["  |", "1 | one", "2 | two", "  |  ^^", "3 | three"]);
  });
});

describe.each(engines)("$name", ({ execute, dataOf, errorOf }) => {
  describe("a failure", () => {
    it.each([
      [new TypeError("locked"), "locked"],
      ["locked", "locked"],
      [404, "404"],
      [null, "null"],
      [undefined, "undefined"],
    ])("wraps %s once, however far it travels", async (thrown, message) => {
      const blocks = define("d", "with bad  alias a <- bad  o <- [1][] as e { .v <- a }") + query("with d  o.v <- d");
      for (const bad of [throwing(thrown), () => Promise.reject(thrown)]) {
        const error = await errorOf(blocks, { tools: { bad } });
        expect(error).toBeInstanceOf(BridgeRuntimeError);
        expect(error.message).toBe(message);
        expect(error.cause).toBe(thrown);
      }
    });

    it.each(["BridgePanicError", "BridgeAbortError"])("is fatal if a tool names it %s", async (name) => {
      const thrown = Object.assign(new Error("stop"), { name });
      const blocks = `tool safe from bad { on error = 1 }\n${query("with safe  o.v <- safe?.x catch 2")}`;
      expect(await errorOf(blocks, { tools: { bad: throwing(thrown) } })).toBe(thrown);
    });

    it("is not an Error that a tool returns", async () => {
      const result = new Error("only data");
      expect((await dataOf(query("with t  o.v <- t"), { tools: { t: async () => result } })).v).toBe(result);
    });

    it("of a getter is ordinary", async () => {
      const input = Object.defineProperty({}, "x", { get: throwing(new Error("no")) });
      expect(await dataOf(query("o.a <- i?.x ?? 1  o.b <- i.x catch 2"), { input })).toEqual({ a: 1, b: 2 });
    });

    it.each(["throw", "panic"])("by %s carries the traces, the branches and the source", async (keyword) => {
      const document = documentOf(query(`with echo  o.v <- echo.x ?? ${keyword} "no"`), { filename: "a.bridge" });
      const options = { document, operation: "Query.q", tools: { echo } };
      const error = await rejectionOf(execute({ ...options, trace: "basic" }));
      expect(error.traces).toMatchObject([{ tool: "echo" }]);
      expect(error.executionTraceId).toBeTypeOf("bigint");
      expect([error.bridgeSource, error.bridgeFilename]).toEqual([document.source, "a.bridge"]);
      expect((await rejectionOf(execute(options))).traces).toEqual([]);
    });

    it("reads the source and the file name when it is raised", async () => {
      const options = { document: documentOf(query("o.v <- i.a.b")), operation: "Query.q" };
      await rejectionOf(execute(options));
      delete options.document.source;
      options.document.filename = "later.bridge";
      expect(formatBridgeError(await rejectionOf(execute(options)))).toMatch(/\n {2}--> later\.bridge:5:8$/);
    });

    it("in a merged document names the file that it starts in", async () => {
      const document = mergeBridgeDocuments(
        documentOf(query("with d  o <- d"), { filename: "query.bridge" }),
        documentOf(define("d", "o.v <- i.a.b"), { filename: "define.bridge" }),
      );
      const error = await rejectionOf(execute({ document, operation: "Query.q" }));
      expect([error.bridgeFilename, spanOf(error)]).toEqual(["define.bridge", "i.a.b"]);
    });

    it("is formatted with its file, line and carets, also from a stored document", async () => {
      const lines = ["version 1.5", "", "bridge Query.q {", "  with echo as book", "  with broken as shelf"];
      lines.push("  with output as o", "", "  o.title <- book.title", "  o.stock <- shelf.count", "}");
      const document = JSON.parse(JSON.stringify(parseBridge(lines.join("\n"), { filename: "library.bridge" })));
      const error = await rejectionOf(execute({ document, operation: "Query.q", tools: { echo, broken } }));
      expect(formatBridgeError(error).split("\n")).toEqual([
        "Bridge Execution Error: out of order",
        "  --> library.bridge:9:14",
        "   |",
        " 8 |   o.title <- book.title",
        " 9 |   o.stock <- shelf.count",
        "   |              ^^^^^^^^^^^",
        "10 | }",
      ]);
      expect(formatBridgeError(error, { filename: "other" })).toContain("--> other:9:14");
    });
  });

  describe("bridgeLoc", () => {
    const handles = "with broken  with stalled  with echo  with unknown  with const\n";

    // The expected span stands between « and ».
    it.each([
      "o.a <- «broken.a.b»  o.b <- broken.c",
      "o.a <- broken?.first ?? 1  o.b <- «echo.x.y»",
      "o.a <- «stalled.a»",
      "o.a <- 1 + «broken.a»",
      'o.a <- "n: {«broken.a»}"',
      "o.a <- echo:«broken.a»",
      "echo.x <- «broken.a»  o.a <- echo.x",
      "«force broken»",
      "force broken catch null  o.a <- «broken.a»",
      'o.a <- i.x ?? «throw "no"»',
      'o.a <- i.x.y catch «panic "no"»',
      "o.a <- «i.x.y» ?? 1",
      "o.a <- i.x || «i.x.y»",
      "o.a <- i.x.y catch «i.z.y»",
      "o.a <- «unknown.x»",
      "o.a <- «const.unknown»",
      "o.a <- i.x ?? «echo:broken:i.x»",
      "o.a <- «echo:i.x.y»",
      "o.a <- «i.x.y»[] as e { .v <- e }",
      "o.a <- [null][] as e { .v <- «e.v» }",
      "alias a <- «i.x.y»  o.a <- a.z",
      "echo.x <- «echo.y»  o.a <- echo.x",
      "«o.a <- i.x.y ? 1 : 2»",
      "«o.a <- true ? i.x.y : 2 ?? 3»",
      "«o.a <- 1 +\n unknown.x»",
      "«o.a <- not broken:i.x»",
      'o.a { «.b <- "{i.x.y}"» }',
    ])("spans %j", async (marked) => {
      const options = { tools: { broken, stalled, echo }, toolTimeoutMs: 5 };
      const error = await errorOf(query(handles + marked.replace(/[«»]/g, "")), options);
      expect(spanOf(error)).toBe(/«([^]*)»/.exec(marked)[1]);
    });

    it("stays on a tool block's force, however often the block is read", async () => {
      const blocks =
        "tool guarded from echo { with broken  force broken }" +
        query("with guarded  o.a <- guarded.a  o.b <- guarded.b");
      expect(spanOf(await errorOf(blocks, { tools: { broken, echo } }))).toBe("force broken");
    });
  });
});
