import { executeBridge } from "bridgewire";
import * as v from "valibot";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { apolloClient, codesOf, schemaOf, yogaClient } from "./support.js";

const TYPES = `
  type User { name: String, age: Int }
  type Query { user(name: String, tags: [String], first: Int): User, users: [User], numbers: [Int] }
  type Subscription { ticks(from: Int): Int }`;
const BRIDGES = `
  bridge Query.user { with api  with ages  with input as i  with output as o  api.name <- i.name  o.name <- api.name  o.age <- ages.age }
  bridge Query.users { with list  with ages  with output as o  o <- list[] as row { .name <- row.name  .age <- ages.age } }`;

function setUp(guards, { age = 30, clientOf = yogaClient, ...options } = {}) {
  const tools = {
    api: vi.fn(async ({ name }) => ({ name })),
    list: async () => [{ name: "a" }, { name: "b" }],
    ages: async () => (age instanceof Error ? Promise.reject(age) : { age }),
  };
  const logger = { debug: vi.fn(), error: vi.fn() };
  return { tools, logger, query: clientOf(schemaOf(TYPES, BRIDGES, { tools, guards, logger, ...options })) };
}

const ZOD = {
  input: z.object({ name: z.string().trim().min(2), tags: z.array(z.string().max(1)).optional() }),
  user: z.object({ age: z.number().min(0, "secret detail") }),
  listOf: z.array,
};
const VALIBOT = {
  input: v.object({
    name: v.pipe(v.string(), v.trim(), v.minLength(2)),
    tags: v.optional(v.array(v.pipe(v.string(), v.maxLength(1)))),
  }),
  user: v.object({ age: v.pipe(v.number(), v.minValue(0, "secret detail")) }),
  listOf: v.array,
};

describe.each([
  ["Zod on Yoga", ZOD, yogaClient],
  ["Valibot on Yoga", VALIBOT, yogaClient],
  ["Zod on Apollo", ZOD, apolloClient],
  ["Valibot on Apollo", VALIBOT, apolloClient],
])("%s", (_, { input, user, listOf }, clientOf) => {
  it("refuses bad arguments with their paths, before the policy or any tool", async () => {
    const policy = vi.fn(() => true);
    const { query, tools } = setUp({ "Query.user": { input, policy } }, { clientOf });
    const { errors } = await query('{ user(name: " a ", tags: ["x", "yy"]) { name } }');
    expect(errors.map(({ extensions }) => extensions)).toEqual([
      { code: "INPUT_VALIDATION_ERROR", issues: [{ path: ["name"] }, { path: ["tags", 1] }] },
    ]);
    expect([policy.mock.calls, tools.api.mock.calls]).toEqual([[], []]);
  });

  it("gives the input schema's output to the policy and the bridge", async () => {
    const { query } = setUp({ "Query.user": { input, policy: ({ args }) => args.name === "ada" } }, { clientOf });
    expect(await query('{ user(name: " ada ") { name } }')).toEqual({ data: { user: { name: "ada" } } });
  });

  it("keeps the arguments that the input schema doesn't name", async () => {
    const policy = vi.fn(() => true);
    const { query } = setUp({ "Query.user": { input, policy } }, { clientOf });
    await query('{ user(name: " ada ", first: 5) { name } }');
    expect(policy.mock.calls[0][0].args).toEqual({ name: "ada", first: 5 });
  });

  it("validates the whole value, and tells only the log what is wrong", async () => {
    const guards = { "Query.user": { output: user }, "Query.users": { output: listOf(user) } };
    const { query, logger } = setUp(guards, { clientOf, age: -1 });
    const result = await query("{ user { name } users { name } }");
    expect(codesOf(result)).toEqual(["user: OUTPUT_VALIDATION_ERROR", "users: OUTPUT_VALIDATION_ERROR"]);
    expect(JSON.stringify(result)).not.toMatch(/secret detail|"age"/);
    expect(logger.error.mock.calls.map(([details]) => details)).toContainEqual({
      field: "Query.user",
      issues: [{ message: "secret detail", path: ["age"] }],
    });
  });

  it("sends a valid value as it was, with the keys that the schema doesn't name", async () => {
    const { query } = setUp({ "Query.users": { output: listOf(user) } }, { clientOf });
    expect(await query("{ users { name } }")).toEqual({ data: { users: [{ name: "a" }, { name: "b" }] } });
  });
});

describe("a schema", () => {
  it("may be asynchronous", async () => {
    const input = z.object({ name: z.string().refine(async (name) => name === "ada") });
    const { query } = setUp({ "Query.user": { input }, "User.age": { output: z.number().refine(async () => false) } });
    const result = await query('{ a: user(name: "ada") { age } b: user(name: "bob") { name } }');
    expect(codesOf(result)).toEqual(["a.age: OUTPUT_VALIDATION_ERROR", "b: INPUT_VALIDATION_ERROR"]);
  });

  it("that throws refuses, and its message stays in the log", async () => {
    const input = v.custom(() => {
      throw new Error("secret detail");
    });
    const { query, logger } = setUp({ "Query.user": { input } }, { clientOf: apolloClient });
    const result = await query("{ user { name } }");
    expect(codesOf(result)).toEqual(["user: INPUT_VALIDATION_ERROR"]);
    expect(JSON.stringify(result)).not.toContain("secret detail");
    expect(logger.error.mock.calls[0][0].err).toBe("secret detail");
  });
});

describe("output", () => {
  it("leaves a wire's failure as that failure", async () => {
    const guards = { "Query.user": { output: ZOD.user }, "Query.users": { output: z.array(ZOD.user) } };
    const { query } = setUp(guards, { age: new Error("down"), clientOf: apolloClient });
    expect(codesOf(await query("{ user { name } users { name } }"))).toEqual(["user: TOOL_ERROR", "users: TOOL_ERROR"]);
  });

  it("sees the unselected fields under the executeBridge option too", async () => {
    const { query } = setUp({ "Query.user": { output: ZOD.user } }, { executeBridge });
    expect(await query('{ user(name: "a") { name } }')).toEqual({ data: { user: { name: "a" } } });
  });

  it.each([
    ["promises", () => [1, Promise.resolve(2)]],
    ["an iterator", () => [1, 2].values()],
    ["an async iterator", () => ReadableStream.from([1, 2])],
  ])("sees a resolver's list of %s as an array, and the client still gets it", async (_, numbers) => {
    const guards = { "Query.numbers": { output: z.array(z.number()).length(2) } };
    const { query } = setUp(guards, { resolvers: { Query: { numbers } } });
    expect(await query("{ numbers }")).toEqual({ data: { numbers: [1, 2] } });
  });

  it("sees no value as null", async () => {
    const { query } = setUp({ "Query.numbers": { output: z.null() } });
    expect(await query("{ numbers }")).toEqual({ data: { numbers: null } });
  });
});

it("a subscription gets the input schema's output, and each event is validated", async () => {
  async function* subscribe(_, { from }) {
    yield* [{ ticks: from }, { ticks: -1 }];
  }
  const guard = { input: z.object({ from: z.number().default(7) }), output: z.number().min(0) };
  const { query } = setUp({ "Subscription.ticks": guard }, { resolvers: { Subscription: { ticks: { subscribe } } } });
  const events = await query("subscription { ticks }");
  expect(events.map(({ data }) => data.ticks)).toEqual([7, null]);
  expect(events.flatMap(codesOf)).toEqual(["ticks: OUTPUT_VALIDATION_ERROR"]);
});
