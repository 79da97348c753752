import { executeBridge, executeQuery } from "bridgewire";
import { describe, expect, it } from "vitest";
import { bridgeOf, documentOf, failing, returning, schemaOf } from "../support.js";
import { EXECUTORS } from "./executors.js";

const TYPES = `type Query { q: Saved }  type Mutation { m: Saved }
  type Saved { id: Int, note: String, unwired: Int, inner: Saved }`;
const WIRES = "with save  with audit  o.id <- save.id  o.inner.note <- audit.note";
const BLOCKS = bridgeOf("Mutation.m", WIRES) + bridgeOf("Query.q", WIRES);

const underSchema = (run, options) => (tools, query) => run(schemaOf(TYPES, BLOCKS, { tools, ...options }), query);

describe.each([
  ...EXECUTORS.map(([host, run]) => [host, underSchema(run)]),
  ["the executeBridge option", underSchema(EXECUTORS[0][1], { executeBridge })],
  ["executeQuery", (tools, query) => executeQuery({ document: documentOf(BLOCKS), tools, query })],
])("under %s", (_, run) => {
  async function callsOf(query) {
    const tools = { save: returning({ id: 1 }), audit: returning({ note: "n" }) };
    expect((await run(tools, query)).errors).toBeUndefined();
    return Object.values(tools).map(({ mock }) => mock.calls.length);
  }

  it.each([
    "{ __typename }",
    "{ unwired }",
    "{ __typename id @skip(if: true) }",
    "{ ... on Saved { kind: __typename } }",
    "{ inner { __typename } }",
  ])("a mutation evaluates all its output for %s, which reads no wire", async (selection) => {
    expect(await callsOf(`mutation { m ${selection} }`)).toEqual([1, 1]);
  });

  it("a mutation that reads a wire stays lazy, and so does every query", async () => {
    expect(await callsOf("mutation { m { __typename id } }")).toEqual([1, 0]);
    expect(await callsOf("{ q { __typename } }")).toEqual([0, 0]);
  });

  it("a mutation that reads no wire fails if its write does", async () => {
    const tools = { save: failing(new Error("full")), audit: returning({}) };
    const result = await run(tools, "mutation { m { __typename } }");
    expect(result).toMatchObject({ data: { m: null }, errors: [{ path: ["m"] }] });
  });
});
