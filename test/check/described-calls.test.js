import { bridgeTransform, createHttpCall, parseBridge, useQueryLimits } from "bridgewire";
import { buildSchema } from "graphql";
import { createYoga } from "graphql-yoga";
import { describe, expect, it } from "vitest";
import { body, marks } from "./support.js";

const BATCH = '{ "param": "id", "key": "id" }';
const BLOCKS = `const batch = ${BATCH}  const http = { "batch": ${BATCH} }  const all = { "http": { "batch": ${BATCH} } }
  const empty = {}
  tool plain from api { .baseUrl = "https://shop.test" }
  tool batched from plain { .http.batch = ${BATCH} }`;

/** What a run, the check and the query limits each make of three calls in a list. */
async function verdictsOn(tool, wires) {
  const text = `${BLOCKS} bridge Query.rows { with const as c  with context as ctx  with output as o
    o <- ctx.ids[] as id { with ${tool} as h\nh.id <- id\n${wires}\n.id <- h?.id } }`;
  let requests = 0;
  const api = createHttpCall(async () => (requests++, Response.json([])));
  const sdl = buildSchema("type Query { rows: [Row] } type Row { id: ID }");
  const schema = bridgeTransform(sdl, parseBridge(`version 1.5 ${text}`), { tools: { api }, check: "off" });
  const ask = async (plugins) => {
    const yoga = createYoga({ schema, plugins, context: { ids: [1, 2, 3], batch: JSON.parse(BATCH) } });
    return (await yoga.fetch("http://yoga/graphql?query={rows{id}}")).json();
  };
  expect((await ask([])).errors).toBeUndefined();
  const cost = (await ask([useQueryLimits({ maxCost: 0 })])).errors[0].extensions.actual;
  const isWarnedOf = marks(text, { tools: { api } }).some((mark) => mark.startsWith("call-per-element"));
  return { requests, isWarnedOf, isPricedPerElement: cost >= 100 };
}

describe("a run, the check and the query limits agree", () => {
  it.each([
    ["batched", ""],
    ["batched", "h.http.retries = 1"],
    ["plain", "h.http.batch { ... <- c.batch }"],
    ["plain", "h.http { ... <- c.http }"],
    ["plain", "h { ... <- c.all }"],
    ["plain", "h <- c.all"],
    ["plain", "alias settings <- c.http\nh.http <- settings"],
  ])("that %s is batched with %j", async (tool, wires) => {
    expect(await verdictsOn(tool, wires)).toEqual({ requests: 1, isWarnedOf: false, isPricedPerElement: false });
  });

  it.each([
    ["plain", ""],
    ["plain", "h.http.batch <- null"],
    ["batched", "h.http.batch <- null"],
    ["batched", "h.http <- c.empty"],
    ["batched", 'h { ... <- { "http": {} } }'],
  ])("that %s is not batched with %j", async (tool, wires) => {
    expect(await verdictsOn(tool, wires)).toEqual({ requests: 3, isWarnedOf: true, isPricedPerElement: true });
  });

  it("that a computed setting may go either way: it gets no warning, and no discount", async () => {
    const verdicts = await verdictsOn("plain", "h.http.batch <- ctx.batch");
    expect(verdicts).toEqual({ requests: 1, isWarnedOf: false, isPricedPerElement: true });
  });
});

describe("a method", () => {
  const mutation = (wires) =>
    marks(`const post = { "method": "POST" }  const get = "GET"
      ${body(`with other  force other\napi.baseUrl = x\n${wires}\no.id <- api.id`, "Mutation.m")}`);

  it("is a write if it is spread from a const", () => {
    expect(mutation("api { ... <- c.post }")).toEqual(["unforced-mutation: with api"]);
  });

  it.each(["api.method <- c.get", "api.method <- null"])("is a read in %s", (wires) => {
    expect(mutation(wires)).toEqual([]);
  });
});
