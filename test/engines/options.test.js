import { getBridgeVersion, MAX_EXECUTION_DEPTH, mergeBridgeDocuments, parseBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { broken, define, documentOf, echo, engines, inputsOf, query, rejectionOf, spy } from "../support/engines.js";

function deepFreeze(value) {
  if (typeof value === "object" && value !== null) Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}

describe.each(engines)("$name", ({ execute, run, dataOf, errorOf }) => {
  describe("executeBridge", () => {
    it("gives data, no traces and a bigint, with an empty input and context by default", async () => {
      const result = await run(query("with context  o.input <- i  o.context <- context"));
      expect(result).toStrictEqual({
        data: { input: {}, context: {} },
        traces: [],
        executionTraceId: expect.any(BigInt),
      });
    });

    it.each(["", "Query", "Query.", ".q", "Query.q.x", undefined])("refuses the operation %j", async (operation) => {
      const error = await errorOf(query(""), { operation });
      expect(error.constructor).toBe(Error);
      expect(error.message).toContain(`Invalid operation "${operation}" — expected "Type.field"`);
    });

    it("names an operation that the document lacks", async () => {
      const error = await errorOf(query(""), { operation: "Mutation.other" });
      expect([error.constructor, error.message]).toEqual([Error, 'Bridge "Mutation.other" not found in document']);
    });

    it.each([
      ["no options", undefined, /./],
      ["no document", { operation: "Query.q" }, /Expected a bridge document/],
      ["text for a document", { document: "version 1.5", operation: "Query.q" }, /parseBridge/],
    ])("rejects, and does not throw, for %s", async (_, options, message) => {
      await expect(execute(options)).rejects.toThrow(message);
    });

    it("takes the tools of each call", async () => {
      const document = documentOf(query("with source  o <- source") + define("source", "o = define"));
      const results = [];
      for (const tools of [{ source: () => 1 }, {}, { source: async () => 2 }]) {
        results.push((await execute({ document, operation: "Query.q", tools })).data);
      }
      expect(results).toEqual([1, "define", 2]);
    });

    it("changes none of its arguments", async () => {
      const blocks = `tool send from echo { with context\n .headers <- context.headers\n .headers.b = 2 }
        ${query("with send  send <- i  send.order.paid = true  o <- send  o.order.seen = true")}`;
      const options = deepFreeze({
        document: documentOf(blocks),
        operation: "Query.q",
        input: { order: { id: 1 } },
        context: { headers: { a: 1 } },
        tools: { echo },
        requestedFields: ["order", "headers"],
      });
      expect((await execute(options)).data).toEqual({
        headers: { a: 1, b: 2 },
        order: { id: 1, paid: true, seen: true },
      });
    });

    it("keeps the identity of what wires only pass along", async () => {
      const input = { when: new Date(0), rows: [{ tags: new Set() }] };
      const blocks =
        define("same", "o.v <- i.v") + query("with same  same.v <- i.when  o.when <- same.v  o.rows <- i.rows");
      const data = await dataOf(blocks, { input });
      expect(data.when).toBe(input.when);
      expect(data.rows).toBe(input.rows);
    });

    it("allows 30 mappings inside one another by default", async () => {
      const nested = (depth) => query(`o <- ${"[1][] as e { .v <- ".repeat(depth)} 1 ${"}".repeat(depth)}`);
      expect(MAX_EXECUTION_DEPTH).toBe(30);
      expect(await dataOf(nested(30))).toHaveLength(1);
      expect((await errorOf(nested(31))).message).toMatch(/^Maximum execution depth exceeded \(31\)/);
    });
  });

  describe("a document", () => {
    const blocks = `const limits = { "least": -0, "most": 1e999 }\n${query("with const  o <- const.limits")}`;
    const limits = { least: -0, most: Infinity };

    it("runs the same after a trip through JSON", async () => {
      const document = JSON.parse(JSON.stringify(documentOf(blocks)));
      expect((await execute({ document, operation: "Query.q" })).data).toEqual(limits);
      expect(getBridgeVersion(document)).toBe("1.5");
    });

    it("may be a plain list of instructions", async () => {
      const document = [...documentOf(blocks).instructions];
      expect((await execute({ document, operation: "Query.q" })).data).toEqual(limits);
    });

    it("uses the blocks of the files that it is merged with, in any order", async () => {
      const files = [query("with card  o <- card"), define("card", "with child  o <- child")];
      files.push("tool child from base { .b = 2 }", "tool base from echo { .a = 1 }");
      const document = mergeBridgeDocuments(...files.map((file) => documentOf(file)));
      expect((await execute({ document, operation: "Query.q", tools: { echo } })).data).toEqual({ a: 1, b: 2 });
    });

    it("with a newer header takes the first library that serves it", async () => {
      const document = parseBridge(`version 1.7\n${query("with std.which  o <- which")}`);
      const libraries = ["1.6", "2.9", "1.12", "1.7"].map((version) => [`std@${version}`, { which: () => version }]);
      const options = { document, operation: "Query.q" };
      expect((await execute({ ...options, tools: Object.fromEntries(libraries) })).data).toBe("1.12");
      const error = await rejectionOf(execute({ ...options, tools: Object.fromEntries(libraries.slice(0, 2)) }));
      expect(error.constructor).toBe(Error);
      expect(error.message).toMatch(/^Bridge version 1\.7 requires standard library ≥ 1\.7/);
    });
  });

  describe("partialSuccess", () => {
    const options = { partialSuccess: true, tools: { broken, echo }, input: { rows: [{ a: { n: 1 } }, {}] } };
    const failure = expect.objectContaining({ name: "BridgeRuntimeError" });
    const half = define("half", "with broken  o.good = 1  o.bad <- broken.x");

    it("leaves an error, a panic too, as the value of its field", async () => {
      const data = await dataOf(query('with broken  o.a = 1  o.b.c <- broken.x  o.d <- i.x ?? panic "no"'), options);
      expect(data).toEqual({ a: 1, b: { c: failure }, d: expect.objectContaining({ name: "BridgePanicError" }) });
      expect(data.b.c).toBeInstanceOf(Error);
      expect(data.b.c.bridgeLoc).toMatchObject({ startLine: 5 });
    });

    it("puts it in the innermost field of a mapping or a whole define", async () => {
      const body = "with half  o.half <- i.none ?? half  o.rows <- i.rows[] as r { .n <- r.a.n\n .half <- half }";
      const parts = { good: 1, bad: failure };
      expect(await dataOf(half + query(body), options)).toEqual({
        half: parts,
        rows: [
          { n: 1, half: parts },
          { n: failure, half: parts },
        ],
      });
    });

    it("gives no error object to a tool, an alias or an expression, and hides none from a catch", async () => {
      const sink = spy();
      const body = `with half  with sink  alias whole <- half  sink.in <- half
        o.direct <- half  o.tool <- sink  o.alias <- whole  o.test <- half ? 1 : 2  o.caught <- half catch "caught"
        o.group <- half  o.group <- sink?.x ?? "second"`;
      expect(await dataOf(half + query(body), { ...options, tools: { broken, sink } })).toEqual({
        direct: { good: 1, bad: failure },
        tool: failure,
        alias: failure,
        test: failure,
        caught: "caught",
        group: "second",
      });
      expect(sink).not.toHaveBeenCalled();
    });

    it("never makes data of an error's properties", async () => {
      const data = await dataOf(half + query("with half  o <- half  o.bad.more = 1"), options);
      expect(data.bad).toBeInstanceOf(Error);
    });

    it.each(["o <- broken", "o.a { ... <- broken }", "force broken"])("still rejects for %s", async (line) => {
      expect((await errorOf(query(`with broken  o.b = 1  ${line}`), options)).message).toBe("out of order");
    });
  });

  describe("requestedFields", () => {
    const input = { rows: [{ id: 1, part: {} }, { id: 2 }] };

    it.each([
      ["an alias", "alias part <- r.part ?? continue  .x <- part"],
      ["a define's root wire", "with same  same.v <- r.part\n .x <- same ?? continue"],
      ["a catch on a define", "with strict  strict.v <- r.part\n .x <- strict catch continue"],
      ["a catch on a mapping", ".x <- [1][] as e { .y <- r.part.y } catch continue"],
      ["a later wire to the path", ".x <- [1][] as e { .y <- r.part.y }  .x <- r.none ?? continue"],
      ["a nested mapping", ".x <- [1][] as e { .y <- r.part ?? continue 2 }"],
    ])("keeps the same elements when an unselected wire skips one through %s", async (_, wires) => {
      const defines = define("same", "o <- i.v") + define("strict", "o.y <- i.v.y");
      const blocks = defines + query(`o <- i.rows[] as r { ${wires}\n .id <- r.id }`);
      expect(await dataOf(blocks, { input })).toMatchObject([{ id: 1 }]);
      expect(await dataOf(blocks, { input, requestedFields: ["id"] })).toStrictEqual([{ id: 1 }]);
    });

    it("keeps the same elements when the failure that a catch skips on is in an unselected part", async () => {
      const blocks = query("o <- i.rows[] as r { .x <- [1][] as e { .ok = 1\n .y <- r.part.y } catch continue }");
      expect(await dataOf(blocks, { input, requestedFields: ["x.ok"] })).toMatchObject([{ x: [{ ok: 1 }] }]);
    });

    it("reaches through defines and ternaries, but not through a catch value or a field", async () => {
      const blocks = define("pair", "o.p.a = 1  o.p.b = 2") + define("outer", "with pair  o <- pair");
      const body = `with outer  with pair  with pair as other
        o.nested <- true ? outer : null  o.caught <- i.x.y catch pair  o.field <- other.p`;
      const requestedFields = ["nested.p.a", "caught.p.a", "field.a"];
      expect(await dataOf(blocks + query(body), { requestedFields })).toEqual({
        nested: { p: { a: 1 } },
        caught: { p: { a: 1, b: 2 } },
        field: { a: 1, b: 2 },
      });
    });

    it("calls a define's tool once, however its readers narrow it", async () => {
      const fetch = spy();
      const blocks = define("pair", "with fetch  o.a <- fetch:i.n  o.b <- fetch:i.m");
      const body = "with pair  pair.n = 1  o.x <- pair  o.y <- pair  o.z <- pair.a";
      const data = await dataOf(blocks + query(body), { tools: { fetch }, requestedFields: ["x.a", "y.a", "z"] });
      expect(data).toEqual({ x: { a: { in: 1 } }, y: { a: { in: 1 } }, z: { in: 1 } });
      expect(inputsOf(fetch)).toEqual([{ in: 1 }]);
    });
  });
});
