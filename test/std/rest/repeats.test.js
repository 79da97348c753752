/** A call that repeats one on its way is never made. Nothing but the speed may show it. */
import { std } from "bridgewire";
import { describe, expect, it, vi } from "vitest";
import { serve } from "../../graphql/support.js";
import { stall } from "../http/upstream.js";
import { execute, failureOf, run, until, upstream } from "./support.js";

const thrice = (call) => `[${call}, ${call}, ${call}]`;
const GET = 'api(get: "/")';

describe("calls that repeat a GET", () => {
  it("each get data of their own, as it came, whatever is done to the first result", async () => {
    const { baseUrl, requests } = await upstream(() => ({ body: '{"list":[{"n":1}],"__proto__":{"n":1}}' }));
    const count = Object.assign(({ data }) => [++data.list[0].n, ++data["__proto__"].n], { bridge: { sync: true } });
    expect(await run(baseUrl, thrice(`count(data: ${GET})`), { tools: { count } })).toEqual(Array(3).fill([2, 2]));
    expect(requests).toHaveLength(1);
  });

  it("get a reply that is deeper than the stack", async () => {
    const { baseUrl } = await upstream(() => ({ body: `${"[".repeat(50_000)}${"]".repeat(50_000)}` }));
    expect(await run(baseUrl, thrice(`${GET}.length`))).toEqual([1, 1, 1]);
  });

  it("each fail in their own place", async () => {
    const { baseUrl, requests } = await upstream(() => ({ status: 503 }));
    const query = serve(
      "type Query { rows: [Row] } type Row { n: Int }",
      `bridge Query.rows <- [{}, {}]\nbridge Row.n <- rest(baseUrl: "${baseUrl}", get: "/")`,
      { logger: false },
    );
    const { errors } = await query("{ rows { n } }");
    expect(errors.map((error) => error.split(":")[0])).toEqual(["rows.0.n UPSTREAM_ERROR", "rows.1.n UPSTREAM_ERROR"]);
    expect(requests).toHaveLength(1);
  });

  it("count towards maxToolCalls", async () => {
    const { baseUrl } = await upstream(() => ({ json: 1 }));
    const wiring = `bridge Query.n <- rest(baseUrl: "${baseUrl}", get: "/")`;
    const query = serve("type Query { n: Int }", wiring, { maxToolCalls: 2, logger: false });
    expect((await query("{ a: n b: n c: n }")).data).toEqual({ a: 1, b: 1, c: null });
  });

  it("end with an abort", async () => {
    const { baseUrl, requests } = await upstream(stall);
    const controller = new AbortController();
    const failure = failureOf(run(baseUrl, thrice(`${GET} catch 1`), { signal: controller.signal }));
    await until(() => requests.length > 0);
    controller.abort();
    expect((await failure).name).toBe("BridgeAbortError");
  });

  it("are each traced", async () => {
    const { baseUrl, requests } = await upstream();
    expect((await execute(baseUrl, thrice(GET), { trace: "basic" })).traces).toHaveLength(3);
    expect(requests).toHaveLength(1);
  });

  it.each(["rest", "httpCall"])("all reach a wrapper of %s, even one with its metadata", async (name) => {
    const { baseUrl } = await upstream();
    const wrapper = Object.assign(vi.fn(std[name]), std[name]);
    await run(baseUrl, thrice(GET), { tools: { [`std.${name}`]: wrapper } });
    expect(wrapper).toHaveBeenCalledTimes(3);
  });

  it("go with the next batch once their own has left", async () => {
    const tools = { later: () => until(() => requests.length > 0).then(() => 1) };
    const { baseUrl, requests, urls } = await upstream(async () => {
      await until(() => requests.length === 2);
      return { json: [{ id: 1 }, { id: 2 }] };
    });
    const call = (id) => `api(get: "/", query.id: ${id}, batch: { param: "id", key: "id" }).id`;
    expect(await run(baseUrl, `[${[1, 2, 1, "later()"].map(call)}]`, { tools })).toEqual([1, 2, 1, 1]);
    expect(urls()).toEqual(["/?id=1&id=2", "/?id=1"]);
  });
});

describe("GETs that only look alike", () => {
  it.each([
    ["the order of parameters", { a: 1, b: 2 }, { b: 2, a: 1 }],
    ["where a list ends", { a: [[1], 2] }, { a: [[1, 2]] }],
    ["a date", { a: new Date(0) }, { a: new Date(1) }],
    ["what toJSON gives", ...[1, 2].map((n) => ({ a: Object.defineProperty({}, "toJSON", { value: () => n }) }))],
    ["what lies deep", { a: { b: { c: { d: { e: 1 } } } } }, { a: { b: { c: { d: { e: 2 } } } } }],
  ])("are both sent if they differ in %s", async (_, first, second) => {
    const { baseUrl, urls } = await upstream();
    await run(baseUrl, `[api(get: "/", query: input.first), api(get: "/", query: input.second)]`, {
      input: { first, second },
    });
    expect(new Set(urls()).size).toBe(2);
  });

  it("are both sent if their Headers has changed in between", async () => {
    const { baseUrl, requests } = await upstream();
    const headers = new Headers();
    const signIn = Object.assign(({ user }) => (headers.set("x-user", user), headers), { bridge: { sync: true } });
    const call = (user) => `api(get: "/", headers: signIn(user: "${user}"))`;
    await run(baseUrl, `[${call("a")}, ${call("b")}]`, { tools: { signIn } });
    expect(requests.map((request) => request.headers["x-user"]).sort()).toEqual(["a", "b"]);
  });
});
