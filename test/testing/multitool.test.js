import { describe, expect, it } from "vitest";
import { executeBridge, parseBridge } from "bridgewire";
import { tools } from "bridgewire/testing";

const run = (body, input, options) =>
  executeBridge({
    document: parseBridge(`version 1.5\nbridge Query.q { with input as i  with output as o\n${body} }`),
    operation: "Query.q",
    tools,
    input,
    ...options,
  });

describe.each(["", "async.", "sync.", "cheap.", "batch."])("test.%smultitool", (form) => {
  const body = `with test.${form}multitool as t  t <- i  o <- t`;

  it("echoes its input less the keys that start with _, at any depth", async () => {
    const at = new Date(0);
    const { data } = await run(body, { a: [{ b: 1, _c: 2 }], _d: 3, at });
    expect(data).toStrictEqual({ a: [{ b: 1 }], at });
  });

  it("throws _error", async () => {
    await expect(run(body, { _error: "boom" })).rejects.toThrow(/^boom$/);
  });
});

it.each(["", "async.", "batch."])("test.%smultitool waits for _delay, until the signal ends it", async (form) => {
  const body = `with test.${form}multitool as t  t <- i  o <- t`;
  const controller = new AbortController();
  const waiting = run(body, { _delay: 1_000_000 }, { signal: controller.signal });
  expect((await run(body, { _delay: 1, a: 1 })).data).toEqual({ a: 1 });
  controller.abort();
  await expect(waiting).rejects.toMatchObject({ name: "BridgeAbortError" });
});

it("returns a promise only in the async form or with _delay", () => {
  expect(tools.test.multitool({ a: 1 })).toEqual({ a: 1 });
  expect(tools.test.sync.multitool({ a: 1, _delay: 1 })).toEqual({ a: 1 });
  expect(tools.test.async.multitool({ a: 1 })).toBeInstanceOf(Promise);
});

it("makes one call for a batch, in which _error fails only its own input", async () => {
  const body = `o <- i.rows[] as r { with test.batch.multitool as t  t.a <- r.a  t._error <- r.error
    .a <- t.a catch "failed" }`;
  const { data, traces } = await run(body, { rows: [{ a: 1 }, { error: "boom" }] }, { trace: "basic" });
  expect(data).toEqual([{ a: 1 }, { a: "failed" }]);
  expect(traces).toHaveLength(1);
});

it("tries the cheap form before the sync one", async () => {
  const body = `with test.sync.multitool as s  with test.cheap.multitool as c  s.a = 1  c.a = 2  o.a <- s.a  o.a <- c.a`;
  expect((await run(body)).data).toEqual({ a: 2 });
});
