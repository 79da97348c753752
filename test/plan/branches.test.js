/** `executionTraceId` is the interpreter's: the compiler need not record it. */
import { buildTraversalManifest, decodeExecutionTrace, enumerateTraversalIds, executeBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { broken, define, documentOf, echo, query } from "../support/engines.js";

const handles = "with echo  with broken  with d\n";
const parse = (body) => documentOf(query(handles + body) + define("d", "o.v <- i.v ?? 1"));
const manifestOf = (body) => buildTraversalManifest(parse(body).instructions[0]);

async function branchesTaken(body, options) {
  const running = executeBridge({ document: parse(body), operation: "Query.q", tools: { echo, broken }, ...options });
  const { executionTraceId } = await running.catch((error) => error);
  return decodeExecutionTrace(manifestOf(body), executionTraceId).map(({ id }) => id);
}

describe("the manifest", () => {
  it.each([
    ['o.b = 1  o.a <- "text"  o <- i', ["*/primary", "a/const", "b/const"]],
    ["o.a <- 1 ?? 2 || 3 catch 4", ["a/catch", "a/fallback:0", "a/fallback:1", "a/primary"]],
    ["o.a <- i.a  echo.a <- i.a  alias a <- i.a", ["a#1/primary", "a#2/primary", "a/primary"]],
    ["o.a <- i.c ? echo.x : d.v", ["a/else", "a/else/error", "a/primary/error", "a/then"]],
    ["o.a <- echo?.x ?? echo:i", ["a/fallback:0", "a/fallback:0/error", "a/primary"]],
    ["o.a <- echo.x catch d.v", ["a/catch", "a/catch/error", "a/primary"]],
    ["o <- i.rows[] as r { .a <- r[] as e { .b <- e } }", ["(root)/empty-array", "a.b/primary", "a/empty-array"]],
    ["o.a <- i.rows[] as r {} ?? 1", ["a/empty-array", "a/fallback:0", "a/primary"]],
    ["o.a <- i.a  o.a <- i.rows[] as r {}  o.a = 1", ["a#1/empty-array", "a#2/const", "a/primary"]],
    ["o.z { alias n <- 1  ... <- i\n .b = 1 }", ["n/const", "z.b/const", "z/primary", "scope:6:1"]],
  ])("of %j has its ids", (body, ids) => {
    expect(manifestOf(body).map(({ id }) => id)).toEqual(ids);
  });

  it("describes each branch", () => {
    const span = (startColumn, endColumn) => ({ startLine: 6, startColumn, endLine: 6, endColumn });
    const wire = { target: ["a", "b"], wireIndex: -1, wireLoc: span(7, 25) };
    const fallback = { ...wire, kind: "fallback", fallbackIndex: 0, gateType: "falsy", loc: span(20, 25) };
    expect(manifestOf("o.a { .b <- i.x || echo.y }")).toMatchObject([
      { ...fallback, bitIndex: 0 },
      { ...fallback, bitIndex: 1, error: true },
      { ...wire, kind: "primary", bitIndex: 2, loc: wire.wireLoc },
      { kind: "scope", target: ["a"], bitIndex: -1 },
    ]);
  });

  it("has a second name, and refuses what is not a bridge", () => {
    expect(enumerateTraversalIds).toBe(buildTraversalManifest);
    expect(() => buildTraversalManifest(parse(""))).toThrow('instructions whose kind is "bridge"');
  });
});

describe("executionTraceId", () => {
  it.each([
    ["o.a <- i.none ?? 0 ?? 1 || 2", ["a/fallback:0", "a/fallback:2", "a/primary"]],
    ["o.a <- echo ? 1 : 2  o.b <- echo.none ? 1 : 2", ["a/then", "b/else"]],
    ["o.a <- broken.x catch 1", ["a/catch", "a/primary"]],
    ["o.a <- i.none ?? broken.x", ["a/fallback:0", "a/fallback:0/error", "a/primary"]],
    ['echo.x <- i.none ?? panic "no"  o.a <- echo.x', ["a/primary", "x/fallback:0", "x/primary"]],
    ["o.a <- echo.x  o.a = 1  alias unread <- 1", ["a#1/const"]],
    ["o.a <- [1, null][] as e { .v <- e ?? 0 }", ["a.v/fallback:0", "a.v/primary"]],
    ["o.a <- [][] as e { .v = 1 }  o.b <- i.none[] as e {}", ["a/empty-array", "b/empty-array"]],
    ["o.a <- d.v", ["a/primary"]],
  ])("of %j holds the branches taken", async (body, ids) => {
    expect(await branchesTaken(body)).toEqual(ids);
  });

  it("has a bit for each of any number of branches", async () => {
    const body = Array.from({ length: 200 }, (_, n) => `o.f${100 + n} = 1`).join("\n");
    const requestedFields = ["f100", "f130", "f131", "f299"];
    expect(await branchesTaken(body, { requestedFields })).toEqual(requestedFields.map((field) => `${field}/const`));
  });
});
