import { describe, expect, it, vi } from "vitest";
import { executeQuery, parseBridge } from "bridgewire";
import { faultsOf, queryRunner } from "./support.js";

const spy = vi.fn((input) => input);
const run = queryRunner(
  `bridge Query.echo { with input as i  with output as o  o <- i }
   bridge Query.spy { with spy  with output as o  o <- spy }
   bridge Mutation.save { with spy  with output as o  o <- spy }`,
  { spy },
);

describe("arguments and variables", () => {
  it("gives the bridge every kind of literal, an enum as its name", async () => {
    expect(await run(`{ echo(a: 1, b: 1.5, c: "x", d: true, e: null, f: RED, g: [1, { h: [] }]) }`)).toEqual({
      data: { echo: { a: 1, b: 1.5, c: "x", d: true, e: null, f: "RED", g: [1, { h: [] }] } },
    });
  });

  it("runs a bridge once for each alias, and keeps the query's order", async () => {
    const { data } = await run(`{ z: echo(n: 1) { n } a: echo(n: 2) { m: n } }`);
    expect(JSON.stringify(data)).toBe(`{"z":{"n":1},"a":{"m":2}}`);
  });

  it("uses a default for a variable that is absent, but not for null", async () => {
    const query = `query ($a: Int = 1, $b: Int = 2, $c: Filter = { on: true }) { echo(a: $a, b: $b, c: $c) }`;
    expect((await run(query, { variables: { b: null } })).data.echo).toEqual({ a: 1, b: null, c: { on: true } });
  });

  it("leaves out an argument or key whose variable has no value, and makes such an item null", async () => {
    const query = `query ($toString: Int) { echo(a: $toString, b: { c: $toString }, d: [$toString]) }`;
    expect((await run(query, { variables: null })).data.echo).toEqual({ b: {}, d: [null] });
  });

  it("coerces the standard scalars and lists, and passes any other type as it is", async () => {
    const query = `query ($id: ID, $tags: [String], $when: Date) { echo(id: $id, tags: $tags, when: $when) }`;
    const { data } = await run(query, { variables: { id: 7, tags: "new", when: { year: 2020 } } });
    expect(data.echo).toEqual({ id: "7", tags: ["new"], when: { year: 2020 } });
  });

  it("runs the operation that is named", async () => {
    const query = `query A { echo(n: 1) } query B { echo(n: 2) }`;
    expect(await run(query, { operationName: "B" })).toEqual({ data: { echo: { n: 2 } } });
  });
});

describe("a query that cannot run gives errors, no data and no call", () => {
  const [PARSE, INVALID] = ["GRAPHQL_PARSE_FAILED", "GRAPHQL_VALIDATION_FAILED"];
  const [UNRESOLVED, INPUT] = ["OPERATION_RESOLUTION_FAILURE", "BAD_USER_INPUT"];

  it.each([
    ["a syntax error", `{ spy `, {}, PARSE, /Syntax Error/],
    ["no text", undefined, {}, PARSE, /Expected "query" to be GraphQL text, but got undefined/],
    ["endless nesting", "{a".repeat(100_000), {}, PARSE, /nested too deeply/],
    ["a type definition", `{ spy } type A { a: Int }`, {}, INVALID, /not executable/],
    ["an unknown fragment", `{ spy ...constructor }`, {}, INVALID, /Unknown fragment "constructor"/],
    ["a fragment cycle", `{ spy { ...A } } fragment A on T { a { ...A } }`, {}, INVALID, /within itself/],
    ["an undeclared variable", `{ spy(a: $a) }`, {}, INVALID, /"\$a" is not defined/],
    ["an unknown directive", `{ spy @skp(if: true) }`, {}, INVALID, /Unknown directive "@skp"/],
    ["a directive with no condition", `{ spy @skip }`, {}, INVALID, /if.* is required/],
    ["a condition that is text", `{ spy @skip(if: "yes") }`, {}, INVALID, /Boolean cannot represent/],
    ["a repeated argument", `{ spy(a: 1, a: 2) }`, {}, INVALID, /only one argument named "a"/],
    ["an unknown operation", `query Spy { spy }`, { operationName: "Spi" }, UNRESOLVED, /"Spi". Did you mean "Spy"/],
    ["several operations", `query A { spy } query B { spy }`, {}, UNRESOLVED, /choose one of A, B/],
    ["only fragments", `fragment A on T { a }`, {}, UNRESOLVED, /no operation/],
    ["a subscription", `subscription { spy }`, {}, UNRESOLVED, /use bridgeTransform/],
    ["a missing variable", `query ($a: ID!) { spy(a: $a) }`, {}, INPUT, /"\$a" of required type "ID!" was not/],
    ["a null item", `query ($a: [T!]) { spy(a: $a) }`, { variables: { a: [null] } }, INPUT, /"T!" cannot be null/],
    ["a wrong scalar", `query ($a: Int) { spy(a: $a) }`, { variables: { a: "1" } }, INPUT, /Int cannot represent/],
  ])("%s", async (_, query, options, code, message) => {
    spy.mockClear();
    expect(await run(query, options)).toEqual({
      errors: [expect.objectContaining({ message: expect.stringMatching(message), extensions: { code } })],
    });
    expect(spy).not.toHaveBeenCalled();
  });

  it("says where the fault is", async () => {
    expect((await run(`{\n  spy(\n}`)).errors[0].locations).toEqual([{ line: 3, column: 1 }]);
    expect((await run(`{\n  ...A }`)).errors[0].locations).toEqual([{ line: 2, column: 6 }]);
  });
});

describe("root fields", () => {
  it("fails a field with no bridge by itself, and suggests a near one", async () => {
    expect(await run(`{ e: ecko echo(n: 1) }`)).toEqual({
      data: { e: null, echo: { n: 1 } },
      errors: [
        {
          message: `There is no bridge for "Query.ecko". Did you mean "echo"?`,
          path: ["e"],
          locations: [{ line: 1, column: 3 }],
          extensions: { code: "BRIDGE_NOT_FOUND" },
        },
      ],
    });
  });

  it("does not run a mutation's bridge for a query", async () => {
    const { errors } = await run(`{ save }`);
    expect(errors[0].message).toBe(`There is no bridge for "Query.save". There is one for "Mutation.save".`);
  });

  it("answers __typename with the operation's type", async () => {
    expect(await run(`{ __typename }`)).toEqual({ data: { __typename: "Query" } });
    expect(await run(`mutation { t: __typename }`)).toEqual({ data: { t: "Mutation" } });
  });

  it("merges equal fields, whatever the order of their arguments", async () => {
    const query = `{ echo(a: 1, b: { x: 1, y: 2 }) { a } ... on Query { echo(b: { y: 2, x: 1 }, a: 1) { b { x } } } }`;
    expect(await run(query)).toEqual({ data: { echo: { a: 1, b: { x: 1 } } } });
  });

  it.each([`{ echo(a: 1) echo(a: 2) }`, `{ echo echo: spy }`, `{ echo: __typename echo }`])(
    "refuses one key for two meanings: %s",
    async (query) => {
      expect(faultsOf(await run(query))).toEqual([["echo", "GRAPHQL_VALIDATION_FAILED"]]);
    },
  );
});

it("rejects if the document is not one", async () => {
  await expect(executeQuery({ document: "version 1.5", query: "{ a }" })).rejects.toThrow(/through parseBridge/);
});

it("has no key but data when nothing failed", async () => {
  const document = parseBridge(`version 1.5\nbridge Query.a { with output as o  o.b = 1 }`);
  expect(await executeQuery({ document, query: "{ a { b } }" })).toStrictEqual({ data: { a: { b: 1 } } });
});
