/** An unhandled rejection ends a Node process, and fails Vitest's run. */
import { describe, expect, it } from "vitest";
import { gate } from "../support/engines.js";
import { nextTurn, serve } from "./support.js";

const A = { __typename: "A", n: 1, list: [1] };

describe("a bad element in a list of non-null ones leaves no rejection unhandled in the elements before it", () => {
  it.each([
    ["[A!]", [A, null]],
    ["[A!]", [A, { ...A, n: null }]],
    ["[A!]", [A, { ...A, n: "x" }]],
    ["[A!]", [A, { ...A, list: [null] }]],
    ["[A!]", [A, 5]],
    ["[U!]", [A, null]],
    ["[U!]", [A, {}]],
    ["[U!]", [A, { __typename: "Z" }]],
    ["[[A!]!]", [[A], null]],
    ["[[A!]!]", [[A], [null]]],
    ["[A!]", [A, null], "rows()[] as row => row"],
    ["[A!]", [A, null], "rows()[] as row => row ? { n: row.n, list: row.list } : null"],
    ["[U!]", [A, {}], "rows()[] as row => { ...row }"],
  ])("%s of %j %s", async (type, rows, wire = "rows()") => {
    const types = `type A { n: Int!, list: [Int!]!, late: Int! }  type B { n: Int }  union U = A | B  type Query { q: ${type} }`;
    const tools = { rows: () => rows, late: gate() };
    const query = serve(types, `bridge Query.q <- ${wire}\nbridge A.late <- late()`, { tools, check: "off" });
    const unhandled = [];
    const note = (error) => unhandled.push(error);
    process.on("unhandledRejection", note);
    const result = query("{ q { ... on A { n list late } } }");
    await nextTurn();
    tools.late.fail(new Error("It broke"));
    expect((await result).data).toEqual({ q: null });
    await nextTurn();
    process.off("unhandledRejection", note);
    expect(unhandled).toEqual([]);
  });
});

describe("a bad element that is held back leaves no rejection unhandled when a later one fails", () => {
  it.each([
    ["[A!]", [A, null, { n: null }], null],
    ["[A!]", [A, null, { n: "x" }], null],
    ["[U!]", [A, null, {}], null],
    ["[[A!]]", [[null, { n: null }]], [null]],
    ["[[U!]]", [[null, { __typename: "Z" }]], [null]],
    ["[A!]", [A, { fails: true }, { n: null }], null, 'rows()[] as row => row.fails ? throw "no" : { n: row.n }'],
  ])("%s of %j", async (type, rows, q, wire = "rows()") => {
    const types = `type A { n: Int! }  type B { n: Int }  union U = A | B  type Query { q: ${type} }`;
    const query = serve(types, `bridge Query.q <- ${wire}`, { tools: { rows: () => rows }, logger: false });
    const unhandled = [];
    const note = (error) => unhandled.push(error);
    process.on("unhandledRejection", note);
    expect((await query("{ q { ... on A { n } } }")).data).toEqual({ q });
    await nextTurn();
    process.off("unhandledRejection", note);
    expect(unhandled).toEqual([]);
  });
});
