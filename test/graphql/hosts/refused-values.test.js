import { executeBridge, formatBridgeError } from "bridgewire";
import { graphql, GraphQLScalarType } from "graphql";
import { describe, expect, it, vi } from "vitest";
import { bridgeOf, returning, schemaOf } from "../support.js";
import { passing } from "../schemaless/support.js";
import { EXECUTORS } from "./executors.js";

const SECRET = "078-05-1120";
const PERSON = { name: "Ada", ssn: SECRET };
const refusedAt = (...path) => ({
  path,
  message: "A call that this field needs gave a result that is not valid.",
  extensions: { code: "OUTPUT_VALIDATION_ERROR" },
});

function shop(type, wires, value, options) {
  const typeDefs = `type Query { q: Shop }  type Shop { v: ${type}, ok: Int }  enum Size { S }  scalar Day
    union Item = Book  type Book { title: String }`;
  const Day = new GraphQLScalarType({
    name: "Day",
    serialize(day) {
      if (day instanceof Date) return day.toISOString();
      throw new Error(`${JSON.stringify(day)} is no day`);
    },
  });
  const tools = { api: returning({ v: value, ok: 1 }) };
  return schemaOf(typeDefs, bridgeOf("Query.q", `with api\n${wires}`), { tools, resolvers: { Day }, ...options });
}

const WIRED = "o.ok <- api.ok\no.v <- api.v";

describe.each(EXECUTORS)("under %s, a value that its type refuses", (host, run) => {
  describe.each([
    ["from a wire", WIRED, {}],
    ["inside data that a wire passes through", "o <- api", {}],
    ["from a bridge that runs whole", WIRED, { executeBridge }],
  ])("%s", (_, wires, options) => {
    it.each([
      ["String", PERSON],
      ["Int", SECRET],
      ["Size", SECRET],
      ["Day", PERSON],
      ["[String]", SECRET],
    ])("is a coded error that doesn't quote it, for %s", async (type, value) => {
      const result = await run(shop(type, wires, value, options), "{ q { v ok } }");
      expect(result).toMatchObject({ data: { q: { v: null, ok: 1 } }, errors: [refusedAt("q", "v")] });
      expect(JSON.stringify(result)).not.toContain(SECRET);
    });

    it("fails only its own item of a list", async () => {
      const result = await run(shop("[[String]]", wires, [["a", PERSON, 2]], options), "{ q { v } }");
      expect(result).toMatchObject({ data: { q: { v: [["a", null, "2"]] } }, errors: [refusedAt("q", "v", 0, 1)] });
    });

    it("is not quoted if it is the name of a type", async () => {
      const items = [{ __typename: "Book", title: "Emma" }, { __typename: SECRET }];
      const result = await run(shop("[Item]", wires, items, options), "{ q { v { ... on Book { title } } } }");
      expect(result.data).toEqual({ q: { v: [{ title: "Emma" }, null] } });
      // graphql-jit lets a type resolver raise no error of its own.
      expect(result.errors).toMatchObject([host === "graphql-jit" ? { path: ["q", "v", 1] } : refusedAt("q", "v", 1)]);
      expect(JSON.stringify(result)).not.toContain(SECRET);
    });
  });

  it("takes the parent of a non-null field with it", async () => {
    const result = await run(shop("String!", WIRED, PERSON), "{ q { v ok } }");
    expect(result).toMatchObject({ data: { q: null }, errors: [refusedAt("q", "v")] });
  });

  it("is refused at a bridged field that is itself a leaf", async () => {
    const schema = schemaOf("type Query { q: String }", "bridge Query.q with api", { tools: { api: () => PERSON } });
    expect(await run(schema, "{ q }")).toMatchObject({ data: { q: null }, errors: [refusedAt("q")] });
  });
});

describe("the test of a value against its type", () => {
  it("tells the server the field, the kind of value and the wire", async () => {
    const { errors } = await graphql({ schema: shop("String", WIRED, PERSON), source: "{ q { v } }" });
    expect(formatBridgeError(errors[0])).toMatch(
      /"Shop.v" got an object with the keys name, ssn, which the type String does not take.*shop\.bridge:6:/s,
    );
  });

  it("logs each refusal once, with the path of its field", async () => {
    const logger = { error: vi.fn() };
    await graphql({ schema: shop("[String]", WIRED, ["a", PERSON], { logger }), source: "{ q { v } }" });
    const err = '"Shop.v" got an object with the keys name, ssn, which the type String does not take.';
    expect(logger.error.mock.calls).toEqual([
      [
        { err, code: "OUTPUT_VALIDATION_ERROR", path: ["q", "v", 1], file: "shop.bridge", line: 6, column: 8 },
        "[bridge] field failed",
      ],
    ]);
  });

  it("calls a custom scalar's serialize once for each value", async () => {
    const serialize = vi.fn((cents) => `$${cents / 100}`);
    const schema = schemaOf("scalar Money  type Query { q: [Money] }", bridgeOf("Query.q", "o <- [100, 250]"), {
      resolvers: { Money: new GraphQLScalarType({ name: "Money", serialize }) },
    });
    expect(await graphql({ schema, source: "{ q }" })).toEqual({ data: { q: ["$1", "$2.5"] } });
    expect(serialize).toHaveBeenCalledTimes(2);
  });

  it("leaves a value that no bridge gave to the executor", async () => {
    const typeDefs = "type Query { q: Shop, own: Shop }  type Shop { v: Int }";
    const resolvers = { Query: { own: () => ({ v: "x" }) } };
    const schema = schemaOf(typeDefs, bridgeOf("Query.q", "o.v = 1"), { resolvers });
    const { errors } = await graphql({ schema, source: "{ q { v } own { v } }" });
    expect(errors.map(({ message }) => message)).toEqual(['Int cannot represent non-integer value: "x"']);
  });

  it("quotes no value in executeQuery, where only a selection says what a value must be", async () => {
    const { errors } = await passing(SECRET)("{ value { name } }");
    expect(errors.map(({ message }) => message)).toEqual(['"value" gave a string, which has no fields to select.']);
  });
});
