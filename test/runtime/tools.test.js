import { checkHandleVersions, std, STD_VERSION } from "bridgewire";
import * as valibot from "valibot";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { broken, define, documentOf, echo, engines, inputsOf, query, spy } from "../support/engines.js";

const found = () => "found";
const other = () => "other";

describe("checkHandleVersions", () => {
  const check = (blocks, tools) => () => checkHandleVersions(documentOf(blocks).instructions, tools, STD_VERSION);

  it.each([
    query("with a.b@2"),
    query("o <- i.rows[] as r { with a.b@2 }"),
    define("d", "with a.b@2"),
    "tool t from f { with a.b@2 }",
  ])("wants a tagged key for the tag in %j", (blocks) => {
    expect(check(blocks, { a: { b: found }, "a.b@2.0": found })).toThrow(/^Tool "a\.b@2" is not available\./);
    expect(check(blocks, { "a@2": { b: found } })).not.toThrow();
  });

  it.each(["1", "1.2", "1.5", "1.5.9", "1.x"])("lets the library meet the tag %s", (tag) => {
    expect(check(query(`with std.str.trim@${tag}`), {})).not.toThrow();
  });

  it.each(["1.6", "1.12", "2.0", "0.9"])("wants another library for the tag %s", (tag) => {
    const blocks = query(`with std.str.trim@${tag}`);
    expect(check(blocks, {})).toThrow(`Tool "std.str.trim@${tag}" requires standard library ≥ ${tag}`);
    expect(check(blocks, { [`std@${tag}`]: std })).not.toThrow();
  });
});

describe.each(engines)("$name", ({ run, dataOf, errorOf }) => {
  describe("a name", () => {
    class Service {
      c = found;
      method() {
        return this ?? "found";
      }
    }

    it.each([
      ["a.b.c", { "a.b.c": found, a: { b: { c: other } } }],
      ["a.b.c", { "a.b": { c: other }, a: { "b.c": other, b: { c: found } } }],
      ["a.b.c", { "a.b": { c: found } }],
      ["a.b.c", { "a.b.c": "no function", a: { "b.c": found } }],
      ["a.method", { a: new Service() }],
      ["std.str.trim", { "std.str.trim": found }],
      ["str.trim", { "std.str.trim": found }],
      ["str.trim", { str: { trim: found }, "std.str.trim": other }],
      ["a.b.c@2.1", { "a.b.c@2.1": found, a: { b: { "c@2.1": other } } }],
      ["a.b.c@2.1", { a: { b: { "c@2.1": found } }, "a.b@2.1": { c: other } }],
      ["a.b.c@2.1", { "a.b@2.1": { c: found }, "a@2.1": { b: { c: other } } }],
      ["a.b.c@2.1", { "a@2.1": { b: { c: found } }, "a.b.c": other }],
      ["std.str.trim@1.5", { "std@1.5": { str: { trim: found } } }],
      ["std.str.trim", { "std@1.5": { str: { trim: other } }, std: { str: { trim: found } } }],
    ])("%s is found (%#)", async (name, tools) => {
      expect(await dataOf(query(`with ${name} as t  o <- t`), { tools })).toBe("found");
    });

    it.each(["a.constructor", "a.__proto__.method", "a.valueOf", "f.call", "f.prototype.constructor", "a"])(
      "%s is no tool",
      async (name) => {
        const error = await errorOf(query(`with ${name}@3 as t  o <- t`), { tools: { a: new Service(), f: Service } });
        expect(error.message).toBe(`No tool found for "${name}"`);
      },
    );

    it("means a define or a tool block before it is tried with std", async () => {
      const blocks = `tool child from toArray  tool toArray from echo { .mine = true }
        ${query("with audit  with child  o.a <- audit  o.b <- child")}${define("audit", "o.mine = true")}`;
      expect(await dataOf(blocks, { tools: { echo } })).toEqual({ a: { mine: true }, b: { mine: true } });
    });

    it.each([
      ["another define", define("b", "with a  o.y <- a.z")],
      ["a tool block", "tool b from echo { with a\n .y <- a.z }"],
    ])("does not mean a define that is being expanded, even through %s", async (_, inner) => {
      const blocks = inner + define("a", "with b  o.x <- b.y  o.z = 1") + query("with a  o.v <- a.x");
      expect((await errorOf(blocks, { tools: { echo } })).message).toBe('No tool found for "a"');
    });
  });

  describe("a tool", () => {
    it("gets the caller's logger and signal, or a logger that logs nothing", async () => {
      const tool = spy();
      const given = { logger: {}, signal: new AbortController().signal };
      await run(query("with tool  force tool"), { tools: { tool }, ...given });
      await run(query("with tool  force tool"), { tools: { tool } });
      const [first, second] = tool.mock.calls.map(([, context]) => context);
      expect(first.logger).toBe(given.logger);
      expect(first.signal).toBe(given.signal);
      expect([second.logger.info("nothing"), second.signal]).toEqual([undefined, undefined]);
    });

    it("may return any thenable", async () => {
      const tools = { lazy: () => ({ then: (resolve) => resolve(7) }) };
      expect(await dataOf(query("with lazy  o <- lazy"), { tools })).toBe(7);
    });

    it("cannot change what a const, a literal or an on error value gives later", async () => {
      const push = ({ lists }) => Object.values(lists).map((list) => list.push(1));
      const blocks = `const c = { "list": [] }  tool safe from broken { on error = [] }
        ${query(`o <- [1, 2][] as e { with const  with safe  with push
          push.lists.a <- const.c.list  push.lists.b = []  push.lists.c <- safe\n .lengths <- push }`)}`;
      const lengths = [1, 1, 1];
      expect(await dataOf(blocks, { tools: { push, broken } })).toEqual([{ lengths }, { lengths }]);
    });

    it("that breaks its sync promise fails an instance, but not a pipe", async () => {
      const tools = { liar: spy(echo, { sync: true }), failingLiar: spy(broken, { sync: true }) };
      const blocks = `tool safe from failingLiar { on error = 1 }  tool block from liar
        ${query("with safe  with block  o.safe <- safe  o.piped <- block:i  o.direct <- block")}`;
      expect(await dataOf(blocks, { tools, partialSuccess: true })).toMatchObject({
        safe: 1,
        piped: { in: {} },
        direct: { message: 'Tool "liar" declared {sync:true} but returned a Promise' },
      });
    });
  });

  describe("a tool block", () => {
    const inputOf = (block, tools) => dataOf(`${block}\n${query("with t  o <- t")}`, { tools: { echo, ...tools } });

    it("has the same layers in a scope block as written flat", async () => {
      const flat = await inputOf('tool t from echo { .h.a.old = 1\n .h.a = {"new": 2} }');
      expect(flat).toEqual({ h: { a: { new: 2 } } });
      expect(await inputOf('tool t from echo { .h { .a.old = 1\n .a = {"new": 2} } }')).toEqual(flat);
    });

    it.each([
      ["one name, both wired", "with dep  dep.a = 1", "with dep  dep.b = 2", [{ a: 1, b: 2 }]],
      ["two names, one wired", "with dep  dep.a = 1", "with dep as mine", [{ a: 1 }]],
      ["two names, both wired", "with dep  dep.a = 1", "with dep as mine  mine.b = 2", [{ a: 1 }, { b: 2 }]],
      ["two tags", "with dep@1", "with dep@2", [{}, {}]],
    ])("and its parent decide whether to share a dependency: %s", async (_, parent, child, calls) => {
      const dep = spy();
      const handle = child.includes("mine") ? "mine" : "dep";
      await inputOf(`tool base from echo { ${parent}\n .x <- dep }  tool t from base { ${child}\n .y <- ${handle} }`, {
        dep,
      });
      expect(inputsOf(dep)).toEqual(calls);
    });

    it("does not call its function if a critical force fails, and on error does not help", async () => {
      const send = spy();
      const block = "tool t from send { with broken  force broken  on error = 1 }";
      await expect(inputOf(block, { send, broken })).rejects.toThrow("out of order");
      expect(send).not.toHaveBeenCalled();
    });

    it("reads an on error source only on failure, from any block of the chain", async () => {
      const spare = spy(() => ({ v: "spare" }));
      const blocks = (fn) => `tool base from ${fn} { with spare }  tool t from base { on error <- spare.v }`;
      expect(await inputOf(blocks("echo"), { spare })).toEqual({});
      expect(spare).not.toHaveBeenCalled();
      expect(await inputOf(blocks("broken"), { spare, broken })).toBe("spare");
    });
  });

  describe.each([
    ["Zod", z.object({ id: z.coerce.number().int() }), z.object({ id: z.number().refine(async (id) => id > 0) })],
    [
      "Valibot",
      valibot.object({ id: valibot.pipe(valibot.unknown(), valibot.transform(Number), valibot.integer()) }),
      valibot.objectAsync({
        id: valibot.pipeAsync(
          valibot.number(),
          valibot.checkAsync(async (id) => id > 0),
        ),
      }),
    ],
  ])("a tool's %s schema", (_, whole, positive) => {
    const blocks = `tool safe from t { on error = "stand-in" }\n${query("with safe  safe <- i  o <- safe")}`;
    const direct = query("with t  t <- i  o <- t");

    it("converts its input and its result", async () => {
      const t = spy(({ id }) => ({ id: `${id + 1}`, extra: true }), { input: whole, output: whole });
      expect(await dataOf(direct, { tools: { t }, input: { id: "7" } })).toEqual({ id: 8 });
    });

    it("refuses an input before the call, and on error does not cover that", async () => {
      const t = spy(echo, { input: positive });
      const error = await errorOf(blocks, { tools: { t }, input: { id: -1 } });
      expect(error.message).toMatch(/^Invalid input of tool "safe": id: /);
      expect(error.cause.issues).toMatchObject([{ path: ["id"] }]);
      expect(t).not.toHaveBeenCalled();
    });

    it("fails a result of another shape, which on error covers", async () => {
      const options = { tools: { t: spy(echo, { output: positive }) }, input: { id: "7" } };
      expect((await errorOf(direct, options)).message).toMatch(/^Invalid output of tool "t": id: /);
      expect(await dataOf(blocks, options)).toBe("stand-in");
    });

    it("judges each item of a batch by itself", async () => {
      const t = spy((inputs) => inputs.map(({ id }) => ({ id: id - 1 })), {
        batch: true,
        input: positive,
        output: positive,
      });
      const body = 'o <- [0, 1, 2][] as e { with t  t.id <- e\n .id <- t.id catch "invalid" }';
      expect(await dataOf(query(body), { tools: { t } })).toEqual([{ id: "invalid" }, { id: "invalid" }, { id: 1 }]);
      expect(inputsOf(t)).toEqual([[{ id: 1 }, { id: 2 }]]);
    });
  });
});
