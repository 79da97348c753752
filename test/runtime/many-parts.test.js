import { describe, expect, it } from "vitest";
import { broken, echo, query, spy, stalled } from "../support/engines.js";
import { everyEngine } from "../support/every-engine.js";

const COUNT = 500;
const numbers = Array.from({ length: COUNT }, (_, n) => n);
const each = (write, separator = "\n") => numbers.map(write).join(separator);
const calls = each((n) => `with t as t${n}  t${n}.n = ${n}`);

describe.each(everyEngine)("on the $name", ({ valueOf }) => {
  /** Counts how often the results are read, which is how often the parts are evaluated. */
  async function measured(body, answer) {
    let reads = 0;
    const t = spy(async ({ n }) => Object.defineProperty({}, "v", { get: () => (reads++, answer(n)) }));
    const value = await valueOf(query(`${calls}\n${body}`), { tools: { t } });
    expect(reads).toBeLessThan(COUNT * 10);
    return { value, calls: t.mock.calls.length };
  }
  const answerAt400 = (n) => (n === 400 ? "found" : null);

  it("a wide template reads each placeholder a few times", async () => {
    const { value } = await measured(`o.v <- "${each((n) => `{t${n}.v}`, ",")}"`, (n) => n);
    expect(value).toBe(numbers.join());
  });

  it("many forces are waited for together", async () => {
    expect(await measured(`${each((n) => `force t${n}`)}  o.v <- ${"t0.v + ".repeat(20)} 0`, () => 1)).toEqual({
      value: 20,
      calls: COUNT,
    });
  });

  it("many alternatives carry on from the one that waited", async () => {
    expect(
      await measured(
        each((n) => `o.v <- t${n}.v`),
        answerAt400,
      ),
    ).toEqual({ value: "found", calls: 401 });
  });

  it("a long chain carries on from the term that waited", async () => {
    const chain = `o.v <- ${each((n) => `t${n}.v`, " ?? ")}`;
    expect(await measured(chain, answerAt400)).toEqual({ value: "found", calls: 401 });
  });

  it("a long chain keeps the meaning of its operators and its catch", async () => {
    const zeros = `with t  t.v = 0  with broken  o.v <- t.v ${"?? broken.v ".repeat(30)}`;
    const tools = { t: echo, broken };
    expect(await valueOf(query(zeros), { tools })).toBe(0);
    expect(await valueOf(query(`${zeros} || 5`), { tools })).toBe(5);
    expect(await valueOf(query(`${zeros} || broken.v ?? 6 catch 7`), { tools })).toBe(7);
  });

  it.each([
    ["placeholders", `o.v <- "${each((n) => `{t${n}}`, "")}"`],
    ["forces", `${each((n) => `force t${n}`)}  o.v = 1`],
  ])("one failure among many %s ends the wait", async (_, body) => {
    const t = ({ n }) => (n === 250 ? broken() : stalled());
    await expect(valueOf(query(`${calls}\n${body}`), { tools: { t } })).rejects.toThrow("out of order");
  });
});
