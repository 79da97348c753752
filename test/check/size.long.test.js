/** Each of these would overflow the stack, or outlast the test's timeout, if the check didn't keep to linear time. */
import { checkBridge, mergeBridgeDocuments, parseBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { body, check, marks, schemaOf, tool } from "./support.js";

const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join("\n");
const codesOf = (findings) => [...new Set(findings.map(({ code }) => code))];

describe("a large document", () => {
  it("gets a finding for each of 10,000 wires to a type of 10,000 other fields", () => {
    const sdl = `type Query { q: Wide } type Wide { ${lines(10_000, (n) => `field${n}: Int`)} }`;
    const findings = check(`bridge Query.q { with output as o\n${lines(10_000, (n) => `o.filed${n} = 1`)} }`, { sdl });
    expect(findings).toHaveLength(10_000);
    expect(findings[0].message).toContain('Did you mean "field0"?');
  });

  it("is followed along a chain of 10,000 aliases", () => {
    const chain = lines(10_000, (n) => `alias a${n + 1} <- a${n}`);
    const text = body(
      `alias a0 <- i.id ?? {}\n${chain}\napi.baseUrl <- a10000\napi.x <- a10000.nope\no <- api ?? a10000`,
    );
    expect(marks(text, { sdl: "type Query { q(id: ID): Int }" })).toEqual([
      "wrong-constant: {}",
      "argument-in-base-url: a10000",
      "unknown-input-field: a10000.nope",
    ]);
  });

  it("gets one short finding for a cycle of 10,000 aliases", () => {
    const findings = check(
      `bridge Query.q { with output as o\n${lines(10_000, (n) => `alias a${n} <- a${(n + 1) % 10_000}`)}\no <- a0 }`,
    );
    expect(findings.map(({ code, message }) => [code, message.length < 300])).toEqual([["cycle", true]]);
  });

  it("is checked once for each of 100 defines that use each other twice over", () => {
    const level = (n) => `define d${n + 1} { with d${n} as a  with d${n} as b  with input as i  with output as o
      a.x <- i.x  b.x <- i.x  o.left <- a  o.right <- b }`;
    const text = `define d0 { with input as i  with output as o  o.n <- i.x catch "none" }\n${lines(100, level)}
      bridge Query.q { with d100 as d  with output as o  d.x <- d.left  o <- d }`;
    expect(
      codesOf(check(text, { sdl: "type Query { q: Tree } type Tree { left: Tree, right: Tree, n: Int }" })),
    ).toEqual(["wrong-constant", "cycle"]);
  });

  it("is followed through 3,000 files whose defines use one another in a row", () => {
    const file = (text) => parseBridge(`version 1.5 ${text}`);
    const define = (n, used) => file(`define d${n} { with ${used} as d  with output as o  o <- d }`);
    const defines = Array.from({ length: 3000 }, (_, n) => define(n, n === 2999 ? "api" : `d${n + 1}`));
    const document = mergeBridgeDocuments(...defines, file("bridge Row.a with d0"));
    const schema = schemaOf("type Query { rows: [Row] } type Row { a: Int }");
    expect(codesOf(checkBridge(document, { schema, tools: { api: tool() } }))).toEqual(["call-per-element"]);
  });

  it("goes once through a define of 3,000 wires that 3,000 bridges share", () => {
    const sdl = `type Query { ${lines(3000, (n) => `q${n}: Wide`)} } type Wide { ${lines(3000, (n) => `f${n}: Int!`)} }`;
    const define = `define d { with api  with output as o\n${lines(2999, (n) => `o.f${n} <- api.f${n}`)} }`;
    expect(marks(`${define}\n${lines(3000, (n) => `bridge Query.q${n} with d`)}`, { sdl })).toEqual([
      expect.stringMatching(/^unfilled-field/),
    ]);
  });
});
