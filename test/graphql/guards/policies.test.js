import { buildSubgraphSchema } from "@apollo/subgraph";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { allOf, allowPublic, anyOf, bridgeTransform, hasRole } from "bridgewire";
import { execute, parse } from "graphql";
import { describe, expect, it, vi } from "vitest";
import { apolloClient, asUser, codesOf, documentOf, schemaOf, yogaClient } from "./support.js";

const TYPES = `
  interface Owned { owner: String }
  type Account implements Owned { id: ID, owner: String }
  type Query { secret: String, open: String, account: Account, owned: Owned, self: Query }
  type Mutation { wipe: String, next: Query }
  type Subscription { ticks: Int }`;
const BRIDGES = `
  bridge Query.secret { with vault  with audit  with output as o  force audit  o <- vault.text }
  bridge Query.open { with output as o  o = "open" }`;
const account = () => ({ __typename: "Account", id: 1, owner: "ada" });
const RESOLVERS = {
  Query: { account, owned: account, self: () => ({}) },
  Mutation: { wipe: () => "wiped", next: () => ({}) },
};
const [yes, no] = [() => true, () => false];
const fail = () => {
  throw new Error("password is hunter2");
};

function setUp(options) {
  const tools = { vault: vi.fn(async () => ({ text: "s" })), audit: vi.fn(async () => ({})) };
  return { tools, schema: schemaOf(TYPES, BRIDGES, { tools, resolvers: RESOLVERS, ...options }) };
}
const ask = (options, query, parameters) => yogaClient(setUp(options).schema)(query, parameters);
const admits = async (policy, parameters) =>
  (await ask({ guards: { "Query.open": { policy } } }, "{ open }", parameters)).data.open === "open";

describe.each([
  ["Yoga", yogaClient],
  ["Apollo", apolloClient],
])("on %s", (_, clientOf) => {
  it("a refused field runs no tool, not even a forced one, and its siblings answer", async () => {
    const { schema, tools } = setUp({ guards: { "Query.secret": { policy: hasRole("admin") } } });
    const query = clientOf(schema);
    const refused = await query("{ secret other: secret open }");
    expect(refused.data).toEqual({ secret: null, other: null, open: "open" });
    expect(codesOf(refused)).toEqual(["other: AUTH_DENIED", "secret: AUTH_DENIED"]);
    expect([tools.vault.mock.calls, tools.audit.mock.calls]).toEqual([[], []]);
    expect(await query("{ secret }", asUser({ roles: ["admin"] }))).toEqual({ data: { secret: "s" } });
  });

  it.each([fail, async () => fail()])("what a policy throws goes to the log alone", async (policy) => {
    const logger = { error: vi.fn() };
    const result = await clientOf(setUp({ policy, logger }).schema)("{ open }");
    expect(codesOf(result)).toEqual(["open: AUTH_DENIED"]);
    expect(JSON.stringify(result)).not.toContain("hunter2");
    expect(logger.error.mock.calls[0][0]).toEqual({ field: "Query.open", err: "password is hunter2" });
  });
});

describe("a policy", () => {
  it.each([1, "true", {}, [], undefined, null])("denies with %j, alone or combined, now or later", async (verdict) => {
    for (const policy of [() => verdict, async () => verdict]) {
      for (const used of [policy, allOf(yes, policy), anyOf(no, policy)]) expect(await admits(used)).toBe(false);
    }
  });

  it("gets the host's context, the arguments, the parent and the info", async () => {
    const policy = vi.fn(yes);
    await ask({ guards: { "Account.id": { policy } }, contextMapper: () => ({}) }, "{ account { id } }", asUser("ada"));
    const [[input]] = policy.mock.calls;
    expect(input).toMatchObject({ context: { user: "ada" }, args: {}, parent: account(), info: { fieldName: "id" } });
  });

  it("adds no promise if it is synchronous", () => {
    const { schema } = setUp({ policy: allOf(yes, anyOf(no, yes)), guards: { "Account.*": { policy: yes } } });
    expect(execute({ schema, document: parse("{ open account { id } }") })).toEqual({
      data: { open: "open", account: { id: "1" } },
    });
  });

  it("leaves the very resolver on a field that it doesn't guard", () => {
    const given = makeExecutableSchema({ typeDefs: TYPES, resolvers: RESOLVERS });
    const guards = { "Query.owned": { policy: no }, "Query.account": { policy: allowPublic } };
    const schema = bridgeTransform(given, documentOf(""), { guards });
    expect(schema.getQueryType().getFields().account.resolve).toBe(given.getQueryType().getFields().account.resolve);
    expect(schema.getType("Account").getFields().id.resolve).toBeUndefined();
  });

  it.each([
    [{ policy: no, guards: { "Query.open": { policy: allowPublic } } }],
    [{ policy: yes, guards: { "Query.open": { policy: no } } }],
    [{ guards: { "Query.*": { policy: no }, "Query.open": { policy: yes } } }],
    [{ guards: { "Query.*": { policy: yes }, "Query.open": { policy: no } } }],
  ])("can't be overruled by another that applies too (%#)", async (options) => {
    expect(codesOf(await ask(options, "{ open }"))).toEqual(["open: AUTH_DENIED"]);
  });

  it.each(["Owned.owner", "Owned.*", "Account.owner"])("on %s holds by the interface and by the type", async (key) => {
    const result = await ask({ guards: { [key]: { policy: no } } }, "{ account { id owner } owned { owner } }");
    expect(codesOf(result)).toEqual(["account.owner: AUTH_DENIED", "owned.owner: AUTH_DENIED"]);
  });

  it("at the top level holds wherever a root type is reached", async () => {
    const options = { policy: ({ info }) => ["self", "next"].includes(info.fieldName) };
    expect(codesOf(await ask(options, "{ self { self { open } } }"))).toEqual(["self.self.open: AUTH_DENIED"]);
    expect(codesOf(await ask(options, "mutation { wipe next { open } }"))).toEqual([
      "next.open: AUTH_DENIED",
      "wipe: AUTH_DENIED",
    ]);
  });

  it("stays on a field that a later transform bridges", async () => {
    const policy = vi.fn(hasRole("admin"));
    const { schema } = setUp({ guards: { "Mutation.wipe": { policy } } });
    const later = documentOf('bridge Mutation.wipe { with output as o  o = "bridged" }');
    const query = yogaClient(bridgeTransform(schema, later, { check: "off" }));
    expect(codesOf(await query("mutation { wipe }"))).toEqual(["wipe: AUTH_DENIED"]);
    expect(await query("mutation { wipe }", asUser({ role: "admin" }))).toEqual({ data: { wipe: "bridged" } });
    expect(policy).toHaveBeenCalledTimes(2);
  });
});

describe("the helpers", () => {
  it("allOf stops at the first denial, and anyOf at the first admission", async () => {
    const unasked = vi.fn(yes);
    expect(await admits(allOf(async () => true, no, unasked))).toBe(false);
    expect(await admits(anyOf(async () => false, yes, unasked))).toBe(true);
    expect(unasked).not.toHaveBeenCalled();
  });

  it("anyOf goes on after a policy that throws, and allOf denies", async () => {
    expect(await admits(anyOf(fail, async () => fail(), yes))).toBe(true);
    expect(await admits(anyOf(fail, no))).toBe(false);
    expect(await admits(allOf(yes, fail))).toBe(false);
  });

  it("hasRole matches whole names only", async () => {
    for (const user of [
      undefined,
      null,
      {},
      { roles: "sysadmin" },
      { roles: ["Admin"] },
      { roles: { admin: false } },
    ]) {
      expect(await admits(hasRole("admin"), asUser(user))).toBe(false);
    }
    const ofScopes = hasRole("admin", async ({ user }) => new Set(user.scopes));
    expect(await admits(ofScopes, asUser({ scopes: ["admin"] }))).toBe(true);
  });

  it("refuse arguments that can't be meant", () => {
    expect(() => allOf()).toThrow("allOf needs at least one policy");
    expect(() => anyOf()).toThrow("anyOf needs at least one policy");
    expect(() => anyOf(yes, undefined)).toThrow("Argument 2 of anyOf must be a function, but is undefined.");
    expect(() => hasRole(undefined)).toThrow("hasRole takes the name of a role, but got undefined.");
    expect(() => hasRole("a", "b")).toThrow("For several roles, use anyOf or allOf.");
  });
});

describe("a subscription", () => {
  function subscribeWith(policy) {
    const subscribe = vi.fn(async function* () {
      for (const ticks of [1, 2, 3]) yield { ticks };
    });
    const { schema } = setUp({ policy, resolvers: { Subscription: { ticks: { subscribe } } } });
    return { subscribe, events: yogaClient(schema)("subscription { ticks }") };
  }

  it("that is refused is never subscribed to", async () => {
    const { subscribe, events } = subscribeWith(async () => false);
    expect((await events).map(codesOf)).toEqual([["ticks: AUTH_DENIED"]]);
    expect(subscribe).not.toHaveBeenCalled();
  });

  it("is checked again for each event", async () => {
    const events = await subscribeWith(({ parent }) => parent?.ticks !== 2).events;
    expect(events.map(({ data }) => data.ticks)).toEqual([1, null, 3]);
    expect(events.flatMap(codesOf)).toEqual(["ticks: AUTH_DENIED"]);
  });
});

describe("federation", () => {
  const subgraph = () =>
    buildSubgraphSchema({
      typeDefs: parse('type Query { me: User } type User @key(fields: "id") { id: ID!, email: String }'),
    });
  const ENTITIES = '{ _entities(representations: [{ __typename: "User", id: 1 }]) { ... on User { email } } }';
  const document = documentOf('bridge User.email { with output as o  o = "a@example.com" }');

  it.each([
    [{ policy: no }, "_entities"],
    [{ guards: { "User.*": { policy: no } } }, "_entities.0.email"],
  ])("reaches no entity past a policy (%#)", async (options, path) => {
    const query = yogaClient(bridgeTransform(subgraph(), document, options));
    expect(codesOf(await query(ENTITIES))).toEqual([`${path}: AUTH_DENIED`]);
  });

  it("has root fields that strictAccess lists", () => {
    expect(() => bridgeTransform(subgraph(), document, { strictAccess: true })).toThrow(/Query\._entities/);
  });
});

describe("at start-up", () => {
  it("strictAccess lists every root field that no policy covers", () => {
    const guards = { "Query.*": { policy: allowPublic }, "Mutation.next": { policy: no }, "Mutation.wipe": {} };
    expect(() => setUp({ strictAccess: true, guards })).toThrow("these have none: Mutation.wipe, Subscription.ticks.");
    expect(() => setUp({ strictAccess: true, policy: no })).not.toThrow();
  });

  it.each([
    [{ "Query.secrte": { policy: no } }, 'not a field of the schema. Did you mean "Query.secret"?'],
    [{ "Acount.*": { policy: no } }, 'Did you mean "Account.*"?'],
    [{ Account: { policy: no } }, 'names "Account", which is not a field'],
    [{ "Query.__schema": { policy: no } }, "not a field of the schema"],
    [{ "Query.open": { polcy: no } }, `The guard of "Query.open" can't have the key "polcy". Did you mean "policy"?`],
    [{ "Query.open": no }, 'The guard of "Query.open" must be a plain object, not a function.'],
    [{ "Query.open": { policy: undefined } }, 'The policy of "Query.open" must be a function, but is undefined.'],
    [{ "Query.open": { input: {} } }, 'The input of "Query.open" must be a Standard Schema'],
    [new Map([["Query.open", { policy: no }]]), 'The option "guards" must be a plain object'],
  ])("a guard that would guard nothing is an error (%#)", (guards, message) => {
    expect(() => setUp({ guards })).toThrow(message);
  });

  it("guards are checked under a document function too", () => {
    const schema = makeExecutableSchema({ typeDefs: TYPES });
    expect(() => bridgeTransform(schema, () => documentOf(""), { policy: true })).toThrow("must be a function");
  });
});

it("an element that is refused at once leaves no later refusal unhandled", async () => {
  const policy = ({ parent }) => parent.id === 1 && new Promise((resolve) => setImmediate(resolve, false));
  const schema = schemaOf("type Query { rows: [Row!] } type Row { id: Int! }", "", {
    resolvers: { Query: { rows: () => [{ id: 1 }, { id: 2 }] } },
    guards: { "Row.id": { policy } },
  });
  const result = await yogaClient(schema)("{ rows { id } }");
  // Vitest fails the run on an unhandled rejection.
  await new Promise(setImmediate);
  expect([result.data, codesOf(result)]).toEqual([{ rows: null }, ["rows.1.id: AUTH_DENIED"]]);
});
