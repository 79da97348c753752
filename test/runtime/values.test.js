/** The rules for values that the conformance cases, which compare JSON, cannot see. */
import { describe, expect, it } from "vitest";
import { define, echo, engines, inputsOf, query, spy } from "../support/engines.js";

describe.each(engines)("$name", ({ dataOf }) => {
  it("keeps undefined apart from null, and keeps its key", async () => {
    const body = "with echo  with const  echo.a <- i.none  o.a.b <- i.none  o.c <- i?.nil  o.d <- const  o.e <- echo";
    expect(await dataOf(query(body), { input: { nil: null }, tools: { echo } })).toStrictEqual({
      a: { b: undefined },
      c: null,
      d: undefined,
      e: { a: undefined },
    });
  });

  it("lets undefined at the root be the whole result", async () => {
    expect(await dataOf(query("o.a = 1  o <- i.none"))).toBeUndefined();
  });

  it("gives NaN and Infinity as values", async () => {
    const data = await dataOf(query('o.a <- "a" + 1  o.b <- -1 / 0  o.c <- 0 / 0 ?? 1'));
    expect(data).toEqual({ a: NaN, b: -Infinity, c: NaN });
  });

  it("reads headers in any letter case, and getters", async () => {
    const context = { request: new Request("http://localhost/", { headers: { "X-Key": "k", get: "g" } }) };
    const body = "with context  alias h <- context.request.headers  o.a <- h.x-KEY  o.b <- h.get  o.c <- h.keys";
    expect(await dataOf(query(body), { context })).toStrictEqual({ a: "k", b: "g", c: undefined });
  });

  it("reads on from a header that is named like a method, not from the method", async () => {
    const context = { headers: new Headers({ keys: "a,b" }) };
    const body = "with context  o.length <- context.headers.keys.length  o.name <- context.headers.get?.name";
    expect(await dataOf(query(body), { context })).toStrictEqual({ length: 3, name: undefined });
  });

  it("copies only own enumerable keys, and never a prototype", async () => {
    const source = Object.create({ inherited: 1 }, { hidden: { value: 1 }, own: { value: 1, enumerable: true } });
    const input = { source, hostile: JSON.parse('{ "__proto__": { "admin": true } }') };
    const data = await dataOf(query("o.a { ... <- i.source }  o.b { ... <- i.hostile }  o <- i.hostile"), { input });
    expect(data).toStrictEqual({ a: { own: 1 }, b: {} });
    expect([data.admin, data.b.admin]).toEqual([undefined, undefined]);
  });

  it("takes no data for a signal", async () => {
    const input = { rows: [{ kind: "break", level: 1 }] };
    const data = await dataOf(query("o <- i.rows[] as r { .v <- r ?? continue }"), { input });
    expect(data).toEqual([{ v: input.rows[0] }]);
  });

  it.each([
    ["a bridge", query("o <- i.none ?? continue"), {}],
    ["a bridge, out of a mapping", query("o <- [1][] as e { .v <- i.none ?? break 2 }"), {}],
    ["a define", define("d", "o <- i.none ?? break") + query("o <- [1][] as e { with d\n .v <- d }"), [{ v: {} }]],
  ])("writes nothing for a signal at the root wire of %s", async (_, blocks, data) => {
    expect(await dataOf(blocks)).toStrictEqual(data);
  });

  it("ignores a signal that reaches a force", async () => {
    const send = spy();
    const blocks = query("with send  send.id <- i.none ?? break  force send  o.done = true");
    expect(await dataOf(blocks, { tools: { send } })).toEqual({ done: true });
    expect(send).not.toHaveBeenCalled();
  });

  it("ignores a panic in an element after a break", async () => {
    const body = 'with echo  o <- [1, 0, null][] as e { .a <- e ?? panic "no"\n .b <- (echo:e) and e || break }';
    expect(await dataOf(query(body), { tools: { echo } })).toEqual([{ a: 1, b: true }]);
  });

  it("evaluates of a define's input only the wires that a path touches", async () => {
    const log = spy();
    const blocks = define("d", "o.b <- i.a.b  o.c <- i.p.none");
    const body = "with d  with log  d.a.b <- log:i.b  d.a.c <- log:i.c  d.p.q <- log:i.q  o <- d";
    const data = await dataOf(blocks + query(body), { tools: { log }, input: { b: 1 } });
    expect(data).toStrictEqual({ b: { in: 1 }, c: undefined });
    expect(inputsOf(log)).toEqual([{ in: 1 }]);
  });
});
