import { describe, expect, it, vi } from "vitest";
import { broken, define, echo, engines, gate, nextTurn, query, spy, stalled } from "../support/engines.js";

/** A class, so that a method called without `this` fails. */
class Log {
  lines = [];
  debug(...line) {
    this.lines.push(["debug", ...line]);
  }
  info(...line) {
    this.lines.push(["info", ...line]);
  }
  warn(...line) {
    this.lines.push(["warn", ...line]);
  }
  error(...line) {
    this.lines.push(["error", ...line]);
  }
}

const place = { line: expect.any(Number), column: expect.any(Number) };

describe.each(engines)("$name", ({ run, dataOf }) => {
  describe("the log", () => {
    it.each([
      [undefined, undefined, "error"],
      [null, undefined, "error"],
      [false, undefined, undefined],
      [true, "info", "error"],
      [{}, undefined, "error"],
      [{ execution: "info", errors: "warn" }, "info", "warn"],
      [{ execution: "debug", errors: false }, "debug", undefined],
      [{ execution: true, errors: true }, "debug", "error"],
      [{ execution: false, errors: "error" }, undefined, "error"],
    ])("with log: %j has a success at %s and a failure at %s", async (log, success, failure) => {
      const logger = new Log();
      const bad = () => {
        throw new Error("out of order");
      };
      const tools = { good: spy(() => "secret", { log }), ns: { bad: spy(bad, { log }) } };
      const blocks = `tool safe from ns.bad { on error = 1 }
        ${query("with good as g  with safe as s  o.a <- g:i.key  o.b <- s")}`;
      await run(blocks, { tools, logger, input: { key: "secret" } });
      const lines = [
        [success, { tool: "good", fn: "good", durationMs: expect.any(Number), ...place }, "[bridge] tool completed"],
        [
          failure,
          { tool: "safe", fn: "ns.bad", err: "out of order", code: "TOOL_ERROR", ...place },
          "[bridge] tool failed",
        ],
      ];
      expect(logger.lines).toEqual(lines.filter(([level]) => level));
    });

    it("may lack methods or throw", async () => {
      const logger = { error: vi.fn().mockImplementation(() => JSON.parse("")) };
      const tools = { broken, loud: spy(echo, { log: true }) };
      const blocks = query("with broken  with loud  o.a <- broken catch loud");
      expect(await dataOf(blocks, { tools, logger })).toEqual({ a: {} });
      expect(logger.error).toHaveBeenCalledOnce();
    });

    it("gets std.audit's input at its level", async () => {
      const logger = new Log();
      await run(query("with std.audit  audit.level = warn  audit.user = 7  force audit"), { logger });
      expect(logger.lines).toEqual([["warn", { user: 7 }, "[bridge:audit]"]]);
    });
  });

  describe("traces", () => {
    const timing = { startedAt: expect.any(Number), durationMs: expect.any(Number), ...place };

    it("name the tool and its function, in order of completion", async () => {
      const slow = gate();
      const blocks = `tool child from base  tool base from ns.slow
        ${define("d", "with echo@2 as e  o <- e")}${query("with child as c  with d  o.a <- c  o.b <- d")}`;
      const running = run(blocks, { tools: { echo, ns: { slow } }, trace: "basic" });
      await nextTurn();
      slow.open(1);
      const { traces } = await running;
      expect(traces).toStrictEqual([
        { tool: "echo", fn: "echo", ...timing },
        { tool: "child", fn: "ns.slow", ...timing },
      ]);
      for (const { startedAt, durationMs } of traces) expect(Math.min(startedAt, durationMs)).toBeGreaterThanOrEqual(0);
    });

    it("when full hold the input as it was, and the result itself or the error", async () => {
      const result = {};
      const tools = { broken, stalled, none: () => undefined, change: (input) => ((input.list[0] = 9), result) };
      const body = `with change  with none  with broken  with stalled  change.list = [1]
        o.a <- change  o.b <- none  o.c <- broken?.x  o.d <- stalled?.x`;
      const { traces } = await run(query(body), { tools, trace: "full", toolTimeoutMs: 5 });
      const trace = (tool, rest) => ({ tool, fn: tool, ...timing, input: {}, ...rest });
      expect(traces).toStrictEqual([
        trace("change", { input: { list: [1] }, output: result }),
        trace("none"),
        trace("broken", { error: "out of order" }),
        trace("stalled", { error: 'Tool "stalled" timed out after 5ms' }),
      ]);
      expect(traces[0].output).toBe(result);
    });

    it("have one entry for a batch, which an Error at one position does not fail", async () => {
      const output = [1, new Error("gone")];
      const blocks = `tool first from many  ${query("with first  with many  many.n = 2  o.a <- first  o.b <- many?.x")}`;
      const { traces } = await run(blocks, { tools: { many: spy(() => output, { batch: true }) }, trace: "full" });
      expect(traces).toStrictEqual([{ tool: "first", fn: "many", ...timing, input: [{}, { n: 2 }], output }]);
    });

    it("leave out untraced tools, memoize hits and calls that were never made", async () => {
      const body = `with quiet  with str.trim  with unknown  with echo as unfed  unfed.x <- i.a.b
        o.a <- quiet  o.b <- trim:i.a  o.c <- unknown?.x  o.d <- unfed?.x
        o.e <- [1, 2][] as e { with echo memoize  .v <- echo }`;
      const { traces } = await run(query(body), { tools: { echo, quiet: spy(echo, { trace: false }) }, trace: "full" });
      expect(traces).toMatchObject([{ tool: "echo" }]);
    });

    it("stay live for a force that ends after the run", async () => {
      const late = gate();
      const { traces } = await run(query("with late  force late catch null"), { tools: { late }, trace: "basic" });
      expect(traces).toEqual([]);
      late.fail(new Error("too late"));
      await nextTurn();
      expect(traces).toMatchObject([{ tool: "late", error: "too late" }]);
    });

    it("keep 100 items, 1,024 characters and 5 levels of an input", async () => {
      const list = (length) => Array.from({ length }, (_, index) => index);
      const loop = { n: 1 };
      loop.next = loop;
      const input = { fits: ["x".repeat(1024), list(100)], text: "x".repeat(1025), list: list(101), loop };
      const { traces } = await run(query("with echo  echo <- i  force echo"), {
        tools: { echo },
        trace: "full",
        input,
      });
      expect(traces[0].input).toEqual({
        fits: input.fits,
        text: `${"x".repeat(1024)}... (1025 chars)`,
        list: [...list(100), "... (101 items)"],
        loop: { n: 1, next: { n: 1, next: { n: 1, next: { n: 1, next: "[depth limit]" } } } },
      });
    });

    it("never fail a call whose input cannot be copied", async () => {
      const order = Object.defineProperty({}, "total", { enumerable: true, get: () => JSON.parse("") });
      const options = { tools: { count: () => 1 }, trace: "full", input: { order } };
      expect(await dataOf(query("with count  o.n <- count:i.order"), options)).toEqual({ n: 1 });
    });
  });
});
