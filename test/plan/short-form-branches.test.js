import { buildTraversalManifest, decodeExecutionTrace, executeBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { documentOf } from "../support/engines.js";
import { failuresOf } from "../testing/support.js";

const tools = {
  async f({ in: value }) {
    if (value === "fail") throw new Error("out of order");
    return value;
  },
};
const VALUES = [null, 0, "k", "fail", { k: 1 }, [], [null], ["k"], ["fail"]];
const INPUTS = VALUES.flatMap((a) => VALUES.map((b) => ({ a, b })));

async function branchesOf(chain) {
  const document = documentOf(`bridge Query.q <- ${chain}\ndefine d <- { v: f(input.in) }`);
  const manifest = buildTraversalManifest(document.instructions[0]);
  const taken = new Set();
  for (const input of INPUTS) {
    const running = executeBridge({ document, operation: "Query.q", input, tools });
    const { executionTraceId } = await running.catch((error) => error);
    for (const { id } of decodeExecutionTrace(manifest, executionTraceId)) taken.add(id);
  }
  return { listed: manifest.map(({ id }) => id), taken: [...taken].sort() };
}

describe("the manifest of the short forms", () => {
  it.each([
    ["f(input.a ?? 1)", ["*/primary", "*/primary/error", "f.in/fallback:0", "f.in/primary"]],
    ["{ x: 1, y: { z: f(input.a)?.k } }", ["f.in/primary", "x/const", "y.z/primary"]],
    ["input.a[] as e => e ?? 1", ["(root)/empty-array", "*#1/fallback:0", "*#1/primary"]],
    ["[f(input.a) catch 1]", ["*/primary", "0/catch", "0/primary", "f.in/primary"]],
  ])("lists the branches of %s", async (chain, ids) => {
    expect((await branchesOf(chain)).listed).toEqual(ids);
  });

  it.each([
    "f(input.a, ...input.b).k",
    "f(f(input.a) ?? input.b) catch f(input.b)",
    "f(f(input.a))?.k",
    "d(input.a).v || d(input.b)",
    "{ x: f(input.a), ...f(input.b), y.z: input.a ? 1 : 2 }",
    "{ x: f(input.a) } catch { x: f(input.b) }",
    "input.a ? { x: f(input.b) } : [f(input.b)]",
    "[f(input.a), f(input.b) ?? 1]",
    "[f(input.a), { x: f(input.b) }]",
    "[f(input.a) catch 1, input.b ? 1 : 2, [f(input.b) catch 2]]",
    "[input.a[] as e => f(e)]",
    "[f(input.a)[] as e => e]",
    "input[f(input.a) catch 1]",
    "input[input.a ? f(input.b) : 1]",
    "f(input.a)[input.b ?? 1].k",
    "f(input.a)?.[f(input.b)]",
    "(f(input.a) ?? 1) + (f(input.b) catch 2)",
    "(f(input.a) catch 1) ? 1 : 2",
    "input.a[] as e, n => e ? f(e) : continue",
    "input.a[] as e => { x: f(e) ?? break, y: input.b[] as g => g }",
    "f(input.a)[] as e => 1",
    "(input.a[] as e => f(e)) ?? 1",
    'input.a ? throw(message: f(input.b) ?? "m", code: "X") : panic "p"',
    'input.a ?? throw(message: input.b ? "m" : "n")',
    "input.a == 0 ? 1 : input.b ? f(input.b) : throw(message: f(input.a))",
  ])("lists only branches that some input takes, for %s", async (chain) => {
    const { listed, taken } = await branchesOf(chain);
    expect(listed.length).toBeGreaterThan(1);
    expect(taken).toEqual(listed);
  });
});

describe("regressionTest", () => {
  const bridge = 'version 1.5\nbridge Query.q <- { x: f(input.a ?? "none") catch "failed" }';
  const scenario = (a, x) => ({ input: { a }, assertData: { x } });
  const some = { given: scenario("k", "k"), failing: scenario("fail", "failed") };

  it("names a branch inside a call that no scenario takes, and passes once one does", async () => {
    const failuresWith = (scenarios) => failuresOf({ bridge, tools, scenarios: { "Query.q": scenarios } });
    expect(Object.values(await failuresWith(some))).toEqual([expect.stringContaining("f.in/fallback:0")]);
    expect(await failuresWith({ ...some, absent: scenario(null, "none") })).toEqual({});
  });
});
