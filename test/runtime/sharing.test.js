import { describe, expect, it } from "vitest";
import { define, echo, engines, gate, inputsOf, nextTurn, query, spy } from "../support/engines.js";

const batchTool = (answer = echo, batch = true) => spy(answer, { batch });

describe.each(engines)("$name", ({ run, dataOf, errorOf }) => {
  describe("a batch", () => {
    const each = (wires) => query(`o <- i.rows[] as r { with many  ${wires}\n .n <- many.n }`);
    const input = { rows: [0, 1, 2].map((n) => ({ n, parity: n % 2 })) };
    const inOrder = [[{ n: 0 }, { n: 1 }, { n: 2 }]];

    it.each([
      [[1], 'Batch tool "many" returned 1 items, expected 3'],
      [{}, 'Batch tool "many" returned object items, expected 3'],
      [undefined, 'Batch tool "many" returned undefined items, expected 3'],
    ])("fails whole if the tool returns %j", async (result, message) => {
      expect((await errorOf(each(""), { tools: { many: batchTool(() => result) }, input })).message).toBe(message);
    });

    it("is in list order behind a memoized tool", async () => {
      const many = batchTool();
      const wires = "with echo memoize  echo.parity <- r.parity  many.n <- echo ? r.n : null";
      await run(each(wires), { tools: { many, echo }, input });
      expect(inputsOf(many)).toEqual(inOrder);
    });

    it("is whole and in list order however many promise jobs each input takes", async () => {
      const many = batchTool();
      const dawdle = async ({ in: n }) => {
        for (let job = 0; job < (3 - n) * 100; job++) await null;
        return n;
      };
      await run(each("with dawdle  many.n <- dawdle:r.n"), { tools: { many, dawdle }, input });
      expect(inputsOf(many)).toEqual(inOrder);
    });

    it("gathers calls across defines, tool blocks and names of one function", async () => {
      const many = batchTool();
      const blocks = `tool block from many { .n = 1 }  ${define("d", "with other  other.n = 2  o <- other")}
        ${query("with many  with block  with d  many.n = 0  o.a <- many  o.b <- block  o.c <- d")}`;
      await run(blocks, { tools: { many, other: many } });
      expect(inputsOf(many)).toEqual(inOrder);
    });

    it("does not wait for a tool that another call of it needs", async () => {
      const [many, slow] = [batchTool(), gate()];
      const running = run(query("with many  with slow  o.a <- many:i.x  o.b <- many:slow"), { tools: { many, slow } });
      await nextTurn();
      expect(many).toHaveBeenCalledOnce();
      slow.open(1);
      expect((await running).data.b).toEqual({ in: 1 });
    });

    it("is never shared between runs", async () => {
      const many = batchTool();
      await Promise.all([1, 2].map(() => run(each("many.n <- r.n"), { tools: { many }, input })));
      expect(inputsOf(many)).toEqual([...inOrder, ...inOrder]);
    });

    it("that is cut fails only the part whose call throws", async () => {
      const many = batchTool(async (inputs) => (inputs.length > 1 ? inputs : JSON.parse("")), { maxBatchSize: 2 });
      const data = await dataOf(each("many.n <- r.n"), { tools: { many }, input, partialSuccess: true });
      expect(data).toEqual([{ n: 0 }, { n: 1 }, { n: expect.any(Error) }]);
    });
  });

  describe("memoize", () => {
    const blocks = query("o <- i.values[] as v { with t memoize  t.v <- v\n .v <- t }");
    const loop = {};
    loop.self = loop;
    const map = new Map();

    it.each([
      ["dates of one time", new Date(5), new Date(5), 1],
      ["dates of two times", new Date(5), new Date(6), 2],
      ["a date and its number", new Date(5), 5, 2],
      ["one map", map, map, 1],
      ["two maps", new Map(), new Map(), 2],
      ["lists in another order", [1, 2], [2, 1], 2],
      ["a list and an object", [1], { 0: 1 }, 2],
      ["objects with and without a prototype", { a: 1 }, Object.assign(Object.create(null), { a: 1 }), 1],
      ["an undefined and an absent key", { a: undefined }, {}, 2],
      ["a bigint and a number", 1n, 1, 2],
      ["NaN and null", NaN, null, 2],
      ["an object that holds itself", loop, loop, 1],
    ])("compares %s", async (_, first, second, calls) => {
      const t = spy();
      await run(blocks, { tools: { t }, input: { values: [first, second] } });
      expect(t).toHaveBeenCalledTimes(calls);
    });

    it("compares inputs as they were before the tool changed them, and forgets them with the run", async () => {
      const t = spy((input) => delete input.v);
      for (let round = 0; round < 2; round++) await run(blocks, { tools: { t }, input: { values: [1, 1] } });
      expect(t).toHaveBeenCalledTimes(2);
    });
  });
});
