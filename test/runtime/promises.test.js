import { describe, expect, it, vi } from "vitest";
import { bridgeOf, serve } from "../graphql/support.js";
import { define, engines, nextTurn, query } from "../support/engines.js";
import { everyEngine } from "../support/every-engine.js";

const later = async (value) => (await nextTurn(), value);
const refused = async () => Promise.reject(new Error("refused"));

describe.each(everyEngine)("on the $name, a promise", ({ valueOf }) => {
  const inContext = (body, context, tools) => valueOf(query(`with context as c\n${body}`), { context, tools });
  const inResult = (body, result) => valueOf(query(`with t\n${body}`), { tools: { t: () => result } });

  it("is awaited in a condition, a template, an operator and a fallback", async () => {
    const context = { admin: later(false), token: later("abc"), n: later(2), none: later(null) };
    expect(await inContext(`o.v <- c.admin ? "yes" : "no"`, context)).toBe("no");
    expect(await inContext(`o.v <- "Bearer {c.token}"`, context)).toBe("Bearer abc");
    expect(await inContext(`o.v <- c.n * c.n`, context)).toBe(4);
    expect(await inContext(`o.v <- c.none ?? 7`, context)).toBe(7);
  });

  it("is awaited in the middle of a path, even if it has that key itself", async () => {
    const order = Object.assign(later({ status: later("paid") }), { status: "pending" });
    expect(await inResult(`o.v <- "{t.order.status}"`, { order })).toBe("paid");
    expect(await inResult(`o.v <- t.orders[] as it { .s <- "{it.status}" }`, { orders: [order] })).toEqual([
      { s: "paid" },
    ]);
  });

  it("is awaited as a bare item, as a mapping's source and in a define's input", async () => {
    const result = { list: later([later(0), 1]), user: { admin: later(false) } };
    expect(await inResult(`o.v <- t.list[] as it { .on <- it ? 1 : 0 }`, result)).toEqual([{ on: 0 }, { on: 1 }]);
    const blocks = define("d", "o.v <- not i.admin") + query("with t  with d  d <- t.user  o.v <- d.v");
    expect(await valueOf(blocks, { tools: { t: () => result } })).toBe(true);
  });

  it("is awaited as an item of a batch's result", async () => {
    const t = Object.assign((inputs) => inputs.map(() => later(false)), { bridge: { batch: true } });
    expect(await valueOf(query("with t  o.v <- not t"), { tools: { t } })).toBe(true);
  });

  it("fails in the ordinary way when it rejects", async () => {
    await expect(inContext("o.v <- not c.token", { token: refused() })).rejects.toThrow("refused");
    expect(await inContext(`o.v <- c.token catch "none"`, { token: refused() })).toBe("none");
    expect(await inResult(`o.v <- t.user?.name ?? "none"`, { user: refused() })).toBe("none");
  });

  it("that a getter of the context makes is made once", async () => {
    const load = vi.fn(() => later({ a: 1, b: 2 }));
    const context = Object.defineProperty({}, "user", { get: load });
    expect(await inContext("o.v <- c.user.a + c.user.b", context)).toBe(3);
    expect(load).toHaveBeenCalledOnce();
  });

  it("may be made afresh, in a fresh object, on every read, and no rejection is left unhandled", async () => {
    const result = {
      get user() {
        return { name: later("Ada") };
      },
      get token() {
        return refused();
      },
    };
    expect(await inResult(`alias a <- t.token catch "-"  o.v <- "{t.user.name}{a}"`, result)).toBe("Ada-");
    await nextTurn();
  });

  it("that is any thenable is started once, however it is reached", async () => {
    const then = vi.fn((resolve) => resolve(2));
    const lazy = { then };
    expect(await inResult("o.v <- t.a + t.b", { a: lazy, b: lazy })).toBe(4);
    expect(then).toHaveBeenCalledOnce();
  });

  it("is not seen in data with a key named then, or in a proxy that refuses unknown keys", async () => {
    const strict = new Proxy({ n: 1 }, { get: (data, key) => data[key] ?? expect.unreachable() });
    expect(await inResult("o.v <- t.rule.then + t.strict.n", { rule: { then: 2 }, strict })).toBe(3);
  });
});

describe.each(engines)("the $name", ({ dataOf }) => {
  it("awaits an argument, a parent and a whole context", async () => {
    const blocks = query("with parent as p  with context as c  o.a <- not i.a  o.b <- not p.b  o.c <- c");
    const options = { input: { a: later(false) }, parent: later({ b: later(false) }), context: later({ n: 1 }) };
    expect(await dataOf(blocks, options)).toEqual({ a: true, b: true, c: { n: 1 } });
  });

  it("handles a rejection in the context while a tool is still awaited", async () => {
    const blocks = query(`with t  with context as c  o.a <- t  o.b <- c.token catch "none"`);
    const options = { tools: { t: () => later(1) }, context: { token: refused() } };
    expect(await dataOf(blocks, options)).toEqual({ a: 1, b: "none" });
  });
});

it.each([
  ["passed through", "o <- c.user"],
  ["spread", "o { ... <- c.user\n.id = 1 }"],
  ["wired", "o.rights <- c.user.rights"],
])("awaits a promise in a parent that is %s", async (_, wire) => {
  const run = serve(
    "type Query { user: User } type User { role: String }",
    bridgeOf("Query.user", `with context as c  ${wire}`) +
      bridgeOf("User.role", `with parent as p  o <- p.rights.admin ? "admin" : "guest"`),
  );
  const user = {
    get rights() {
      return later({ admin: later(false) });
    },
  };
  expect(await run("{ user { role } }", { contextValue: { user } })).toEqual({ data: { user: { role: "guest" } } });
});
