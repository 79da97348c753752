import { makeExecutableSchema } from "@graphql-tools/schema";
import { apolloQueryLimits, useQueryLimits } from "bridgewire";
import { getIntrospectionQuery, parse } from "graphql";
import { createYoga } from "graphql-yoga";
import { describe, expect, it, vi } from "vitest";
import { apolloClient, asUser, yogaClient } from "../guards/support.js";

const TYPES = `
  interface Named { name: String }
  type User implements Named { name: String, best: User, friends(first: Int, last: Int): [User!]!, grid: [[User]] }
  type Pet implements Named { name: String, legs: Int }
  type Page { total: Int, nodes: [User] }
  scalar Big
  type Query { me: User, named: Named, top(limit: Int = 50): [User], big(first: Big): [User], page(first: Int): Page }
  type Mutation { rename: User }
  type Subscription { changed: User }`;

function setUp() {
  const run = vi.fn(() => ({ name: "ada", friends: [] }));
  const resolvers = { Query: { me: run }, Mutation: { rename: run }, Subscription: { changed: { subscribe: run } } };
  return { run, schema: makeExecutableSchema({ typeDefs: TYPES, resolvers }) };
}

/** The figure that a refusal states. The document is not validated, which takes graphql more than linear time. */
function figureOf(name, query, { variables, ...limits } = {}) {
  let figure = 0;
  useQueryLimits({ [name]: 0, ...limits }).onExecute({
    args: { schema: setUp().schema, document: parse(query), variableValues: variables },
    setResultAndStopExecution: ({ errors }) => (figure = errors[0].extensions.actual),
  });
  return figure;
}
const costOf = (query, options) => figureOf("maxCost", query, options);

describe.each([
  ["Yoga", (schema, limits) => yogaClient(schema, [useQueryLimits(limits)])],
  ["Apollo", (schema, limits) => apolloClient(schema, [apolloQueryLimits(limits)])],
])("on %s", (_, clientOf) => {
  it.each([
    ["maxDepth", "depth", 3, "{ me { best { name } } }"],
    ["maxDepth", "depth", 2, "mutation { rename { name } }"],
    ["maxListDepth", "list depth", 3, "{ me { best { friends { grid { name } } } } }"],
    ["maxAliases", "number of aliases", 2, "{ me { a: name b: name } }"],
    ["maxCost", "cost", 12, "{ me { friends { name } } }"],
  ])("%s refuses past its figure before anything runs, and admits at it", async (name, words, actual, query) => {
    const { schema, run } = setUp();
    const limit = actual - 1;
    expect(await clientOf(schema, { [name]: limit })(query)).toEqual({
      errors: [
        {
          message: `The operation's ${words} is ${actual}, and the limit is ${limit}.`,
          extensions: { code: "LIMIT_EXCEEDED", name, actual, limit },
        },
      ],
    });
    expect(run).not.toHaveBeenCalled();
    expect(await clientOf(schema, { [name]: actual })(query)).not.toHaveProperty("errors");
  });

  it("the same query is judged anew for each context and each set of variables", async () => {
    const query = clientOf(setUp().schema, async ({ user }) => ({ maxCost: user === "admin" ? 1000 : 10 }));
    const text = "query ($n: Int) { top(limit: $n) { name } }";
    expect(await query(text, { variables: { n: 100 }, ...asUser("admin") })).not.toHaveProperty("errors");
    expect(await query(text, { variables: { n: 5 } })).not.toHaveProperty("errors");
    expect((await query(text, { variables: { n: 100 } })).errors[0].extensions.actual).toBe(101);
  });

  it("only the operation that runs counts", async () => {
    const query = clientOf(setUp().schema, { maxDepth: 2 });
    const text = "query A { me { name } } query B { me { best { name } } }";
    expect(await query(text, { operationName: "A" })).not.toHaveProperty("errors");
    expect((await query(text, { operationName: "B" })).errors[0].extensions.name).toBe("maxDepth");
  });

  it("introspection: false refuses __schema and __type, and allows __typename", async () => {
    const query = clientOf(setUp().schema, { introspection: false });
    for (const field of ["__schema { types { name } }", 'x: __type(name: "User") { name }']) {
      const { errors } = await query(`{ ...F } fragment F on Query { ${field} }`);
      expect(errors[0].extensions).toEqual({ code: "LIMIT_EXCEEDED", name: "introspection" });
    }
    expect(await query("{ __schema: __typename }")).toEqual({ data: { __schema: "Query" } });
  });

  it.each([() => undefined, () => ({ maxDepth: NaN }), { fieldCosts: { "Query.mee": 1 } }])(
    "limits that can't be applied run nothing (%#)",
    async (limits) => {
      const { schema, run } = setUp();
      expect(await clientOf(schema, limits)("{ me { name } }")).toHaveProperty("errors");
      expect(run).not.toHaveBeenCalled();
    },
  );
});

it("an empty operation name counts as none on Apollo, whose gateway would run the operation", async () => {
  const query = apolloClient(setUp().schema, [apolloQueryLimits({ maxDepth: 1 })]);
  const { errors } = await query("{ me { name } }", { operationName: "" });
  expect(errors[0].extensions.code).toBe("LIMIT_EXCEEDED");
});

it("a subscription that is past a limit is never subscribed to", async () => {
  const { schema, run } = setUp();
  const events = await yogaClient(schema, [useQueryLimits({ maxDepth: 1 })])("subscription { changed { name } }");
  expect(events.map(({ errors }) => errors[0].extensions.code)).toEqual(["LIMIT_EXCEEDED"]);
  expect(run).not.toHaveBeenCalled();
});

it("a refusal has the status of a query that fails validation", async () => {
  const yoga = createYoga({ schema: setUp().schema, plugins: [useQueryLimits({ maxDepth: 0 })] });
  const statusFor = async (accept) =>
    (await yoga.fetch("http://localhost/graphql?query={__typename}", { headers: { accept } })).status;
  expect([await statusFor("application/graphql-response+json"), await statusFor("application/json")]).toEqual([
    400, 200,
  ]);
});

it.each([
  [{ maxDeph: 1 }, 'Did you mean "maxDepth"?'],
  [{ maxCost: "10" }, 'The limit "maxCost" must be a number that is 0 or more, but is a string.'],
  [{ listSizes: { "Query.top": -1 } }, "but is -1"],
  [{ introspection: "false" }, "must be true or false"],
  [undefined, "The query limits must be a plain object, not undefined."],
  [Promise.resolve({ maxDepth: 1 }), "must be a plain object, not a promise"],
  [{ fieldCosts: new Map([["Query.me", 5]]) }, '"fieldCosts" must be a plain object, not a Map'],
])("limits of the wrong shape are an error at start-up (%#)", (limits, message) => {
  expect(() => useQueryLimits(limits)).toThrow(message);
  expect(() => apolloQueryLimits(limits)).toThrow(message);
});

describe("fragments", () => {
  const chain = (length, body) =>
    Array.from({ length }, (_, at) => `fragment F${at} on User { ${body(`...F${at + 1}`)} }`).join(" ") +
    ` fragment F${length} on User { name } { me { ...F0 } }`;

  it("add no depth, and count each time that they are spread", () => {
    const query = "{ me { ...F best { ... { ...F } } } } fragment F on User { a: name }";
    expect([figureOf("maxDepth", query), figureOf("maxAliases", query), costOf(query)]).toEqual([3, 2, 4]);
  });

  it("that multiply are counted without being expanded", () => {
    const doubling = (next) => `a: best { ${next} } b: best { ${next} }`;
    expect(figureOf("maxAliases", chain(40, doubling))).toBe(2 ** 41 - 2);
    expect(costOf(chain(2000, doubling))).toBe(Number.MAX_SAFE_INTEGER);
  });

  it("in a chain of any length don't overflow the stack", () => {
    expect(
      figureOf(
        "maxDepth",
        chain(10_000, (next) => `best { ${next} }`),
      ),
    ).toBe(10_002);
  });

  it("that spread themselves are past every limit", () => {
    expect(costOf("{ me { ...F } } fragment F on User { best { ...F } }")).toBe(Number.MAX_SAFE_INTEGER);
  });

  it("on different types count as the dearest of them", () => {
    expect(costOf("{ named { name ... on Pet { legs } ... on User { best { name } } } }")).toBe(4);
  });

  it("and fields that are skipped don't count", () => {
    const query =
      "query ($all: Boolean = true) { me { name @skip(if: true) ... @include(if: $all) { best { name } } } }";
    expect([costOf(query), costOf(query, { variables: { all: false } })]).toEqual([3, 1]);
  });
});

describe("a list multiplies by", () => {
  it.each([
    ["its size argument", "{ me { friends(last: 3) { name } } }", 2 + 3],
    ["the larger of two", "{ me { friends(first: 1, last: 30) { name } } }", 2 + 30],
    ["a variable's default", "query ($n: Int = 70) { top(limit: $n) { name } }", 1 + 70],
    ["the argument's default", "{ top { name } }", 1 + 50],
    ["the argument's default, for a variable not sent", "query ($n: Int) { top(limit: $n) { name } }", 1 + 50],
    ["10 for null", "{ top(limit: null) { name } }", 1 + 10],
    ["10 for 0", "{ top(limit: 0) { name } }", 1 + 10],
    ["10 for -1", "{ top(limit: -1) { name } }", 1 + 10],
    ["500 for -500", "{ top(limit: -500) { name } }", 1 + 500],
    ["a size that is text", '{ big(first: "900") { name } }', 1 + 900],
    ["no more than the largest safe integer", "{ big(first: 1e999) { name } }", Number.MAX_SAFE_INTEGER],
    ["10 for each level", "{ me { grid { name } } }", 2 + 100],
    ["the size of its connection", "{ page(first: 200) { total nodes { name } } }", 3 + 200],
  ])("%s", (_, query, cost) => {
    expect(costOf(query)).toBe(cost);
  });

  it("its entry in listSizes, unless the query gives a size", () => {
    const listSizes = { "User.friends": 300 };
    const costs = ["", "(first: 2)", "(first: 0)"].map((size) =>
      costOf(`{ me { friends${size} { name } } }`, { listSizes }),
    );
    expect(costs).toEqual([302, 4, 302]);
  });
});

it("fieldCosts may name an interface's field, and a name that is wrong gets a hint", () => {
  expect(costOf("{ me { name } }", { fieldCosts: { "Named.name": 7 } })).toBe(8);
  expect(() => costOf("{ me { name } }", { fieldCosts: { "User.nmae": 7 } })).toThrow('Did you mean "User.name"?');
});

it("graphql's introspection query has the figures that the manual states", () => {
  const query = getIntrospectionQuery({
    specifiedByUrl: true,
    directiveIsRepeatable: true,
    schemaDescription: true,
    inputValueDeprecation: true,
    oneOf: true,
  });
  expect(["maxDepth", "maxListDepth", "maxAliases", "maxCost"].map((name) => figureOf(name, query))).toEqual([
    15, 3, 0, 51_863,
  ]);
});
