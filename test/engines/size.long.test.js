import { describe, expect, it } from "vitest";
import { define, echo, engines, query, spy } from "../support/engines.js";

const SIZE = 10_000;
const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join("\n");
const sum = (object) => Object.values(object).reduce((total, value) => total + value, 0);

/** `d0` to `d<count>`, each of which declares the one before it twice, as `a` and `b`. */
const tower = (count, body) =>
  define("d0", "o.v = 1") + lines(count, (n) => define(`d${n + 1}`, `with d${n} as a  with d${n} as b  ${body}`));

describe.each(engines)("the $name runs", ({ dataOf, errorOf }) => {
  const aliases = lines(SIZE, (n) => `alias a${n + 1} <- a${n} + 1`);

  it("a chain of 10,000 aliases", async () => {
    expect(await dataOf(query(`alias a0 <- 0  ${aliases}  o <- a${SIZE}`))).toBe(SIZE);
  });

  it("a cycle of 10,000 aliases to a short panic", async () => {
    const { message } = await errorOf(query(`alias a0 <- a${SIZE}  ${aliases}  o <- a0`));
    expect(message).toMatch(/^Circular dependency detected.{1,300}$/);
  });

  it("a chain of 10,000 calls", async () => {
    const calls = lines(SIZE, (n) => `with echo as t${n + 1}  t${n + 1}.n <- t${n}.n + 1`);
    const blocks = query(`alias t0 <- {"n": 0}  ${calls}  o <- t${SIZE}.n`);
    expect(await dataOf(blocks, { tools: { echo } })).toBe(SIZE);
  });

  it("10,000 wires", async () => {
    const wires = lines(SIZE, (n) => `o.v${n} <- i.v`);
    expect(sum(await dataOf(query(wires), { input: { v: 1 } }))).toBe(SIZE);
  });

  it("a define of 1,000 fields, each read by itself", async () => {
    const fields = lines(1000, (n) => `o.v${n} <- i.v${n}`);
    const wires = lines(1000, (n) => `d.v${n} = 1  o.v${n} <- d.v${n}`);
    expect(sum(await dataOf(define("d", fields) + query(`with d  ${wires}`)))).toBe(1000);
  });

  it("10,000 fallbacks, and 10,000 wires to one path", async () => {
    const body = `o.a <- ${lines(SIZE, () => "i.x ??")} 1  ${lines(SIZE, () => "o.b <- i.x")}  o.b = 2`;
    expect(await dataOf(query(body))).toEqual({ a: 1, b: 2 });
  });

  it("150,000 elements in one batch, up to a break", async () => {
    const many = spy(echo, { batch: true });
    const rows = Array.from({ length: 150_000 }, (_, n) => (n === 149_000 ? null : n));
    const body = "o <- i.rows[] as r { with many  many.n <- r\n .n <- many.n ?? break }";
    expect((await dataOf(query(body), { tools: { many }, input: { rows } })).length).toBe(149_000);
    expect(many.mock.calls.length).toBe(1);
  });

  it("defines that double and are both read to a panic, not for hours", async () => {
    const error = await errorOf(tower(40, "o.v <- a.v + b.v") + query("with d40  o <- d40.v catch 0"));
    expect(error).toMatchObject({ name: "BridgePanicError", message: expect.stringContaining("more than 250000") });
  });

  it("defines that double 100 times, as far as they are read", async () => {
    expect(await dataOf(tower(100, "o.v <- a.v ?? b.v") + query("with d100  o <- d100.v"))).toBe(1);
  });

  it.each([{}, { partialSuccess: true }])("each define once although it is read twice, with %j", async (options) => {
    const data = await dataOf(tower(100, "o.left <- a  o.right <- a") + query("with d100  o <- d100"), options);
    expect(data.left === data.right).toBe(true);
  });

  it.each([{}, { partialSuccess: true }])("198 defines, each deep in mappings, with %j", async (options) => {
    const body = `o.v <- ${"[1][] as e { .v <- ".repeat(20)} a ${"}".repeat(20)}`;
    let value = await dataOf(tower(198, body) + query("with d198  o <- d198"), options);
    while (typeof value === "object") value = value.v ?? value[0];
    expect(value).toBe(1);
  });
});
