import { makeExecutableSchema } from "@graphql-tools/schema";
import { describe, expect, it, vi } from "vitest";
import { ECHO, failuresOf, tryScenario } from "./support.js";

const TWO_CALLS = `with test.multitool as a  with test.async.multitool as b  with input as i  with output as o
  a <- i.a  b <- i.b  o.first <- a.x  o.deep.second <- b.x  o.fixed = 1`;
const secondFails = { input: { a: { x: "ok" }, b: { _error: "boom" } }, assertError: /boom/ };
const onlyGraphql = (pattern) => ({ graphql: expect.stringMatching(pattern) });

describe("an inferred schema", () => {
  const cyclic = { name: "loop" };
  cyclic.self = cyclic;

  it.each([
    ["a scalar", "text"],
    ["no result", undefined],
    ["an empty object", {}],
    ["empty lists", { a: [], b: [[]] }],
    ["fields that are only null", [{ a: null }, null]],
    ["mixed lists", { a: [1, "x", { b: 1 }, [2]], c: [[{ d: 1 }], { d: 2 }] }],
    ["lists of lists", [[{ a: 1 }], [], [{ b: [{ c: 2 }] }]]],
    ["a field of several types", [{ a: 1 }, { a: { b: 1 } }, { a: [true] }]],
    ["keys that are not names", { "x-y": { 1: [{ "": 1 }] }, "a.b": 2, __typename: "T", _key_61: 3, é: 4 }],
    ["keys that objects inherit", [{ constructor: "a", toString: "b" }, {}]],
    ["a key named __proto__", JSON.parse(`{ "nested": { "__proto__": { "a": 1 } } }`)],
    ["values that JSON lacks", { at: new Date(1), big: 2n ** 70n, nan: NaN, map: new Map([[1, 2]]) }],
    ["data that holds itself", cyclic],
  ])("copes with %s", async (_, value) => {
    const assertData = vi.fn();
    expect(await tryScenario(ECHO, { input: { value }, assertData })).toEqual({});
    expect(assertData).toHaveBeenLastCalledWith(value, { engine: "graphql" });
    const assertGraphql = vi.fn();
    await tryScenario(ECHO, { input: { value }, assertGraphql });
    expect(assertGraphql).toHaveBeenCalledWith(expect.toBeOneOf([expect.anything(), null]), undefined);
  });

  it("copes with a bridge and an input whose names GraphQL does not allow, and gives it its parent", async () => {
    const bridge = `version 1.5
      bridge Parcel.sent-by { with parent as p  with input as i  with output as o  o.id <- p.id  o.given <- i }`;
    const input = { "x-key": { nested: [1] } };
    const one = { parent: { id: 7 }, input, assertData: { id: 7, given: input } };
    expect(await failuresOf({ bridge, scenarios: { "Parcel.sent-by": { one } } })).toEqual({});
  });

  it("lets a field fail by itself beside, or under, a key that is not a name", async () => {
    const body = `with input as i  with output as o  o.x-y = 1  o.x-z <- i.absent ?? throw "boom"  o.z = 2`;
    const assertGraphql = { "x-y": 1, "x-z": /boom/, z: 2 };
    expect(await tryScenario(body, { assertError: /boom/, assertGraphql })).toEqual({});
  });

  it("gives the run's own message for such a key", async () => {
    const body = "with input as i  with output as o  o.x-y <- i.absent.a";
    const assertError = /Cannot read properties/;
    expect(await tryScenario(body, { assertError })).toEqual({});
    expect(await tryScenario(body, { assertError, assertGraphql: { "x-y": assertError } })).toEqual({});
  });

  it("lets a catch see the failure of a key that its own value lacks", async () => {
    const body = `with input as i  with output as o  o <- i.rows[] as r { .a <- r.a.b } catch [{ "caught": true }]`;
    expect(await tryScenario(body, { input: { rows: [{}] }, assertData: [{ caught: true }] })).toEqual({});
  });

  it("passes a failing scenario whose failure no field needs", async () => {
    const body = `with test.multitool as t  with input as i  with output as o  t <- i  o.a.b <- t.x  o.c = 1`;
    expect(
      await tryScenario(`${body}  o { ... <- i.over }`, {
        input: { _error: "boom", over: { a: 1 } },
        assertError: /boom/,
      }),
    ).toEqual({});
  });
});

describe("assertGraphql", () => {
  it("takes values for the fields that survive and patterns for those that fail", async () => {
    const assertGraphql = { first: "ok", deep: { second: /^boom$/ } };
    expect(await tryScenario(TWO_CALLS, { ...secondFails, assertGraphql })).toEqual({});
    expect(await tryScenario(TWO_CALLS, { ...secondFails, assertGraphql: { deep: /Error boom/ } })).toEqual({});
  });

  it.each([
    ["a wrong value", { first: "no" }, /first: 'ok'[^]*first: 'no'/],
    ["a wrong pattern", { deep: { second: /bang/ } }, /second: 'BridgeRuntimeError boom'[^]*second: \/bang\//],
    ["a pattern for a field that did not fail", { first: /ok/ }, /first: 'ok'[^]*first: \/ok\//],
    ["a pattern for another field's error", { fixed: /boom/ }, /fixed: 1/],
    ["a value for a field that failed", { deep: { second: "x" } }, /At deep.second: .*boom[^]*second: null/],
  ])("fails for %s", async (_, assertGraphql, message) => {
    expect(await tryScenario(TWO_CALLS, { ...secondFails, assertGraphql })).toEqual(onlyGraphql(message));
  });

  it("finds an error in one element of a list", async () => {
    const body = `with input as i  with output as o  o <- i.rows[] as r { .a <- r.a ?? throw "no a" }`;
    const scenario = { input: { rows: [{ a: 1 }, {}] }, assertError: /no a/ };
    expect(await tryScenario(body, { ...scenario, assertGraphql: [{ a: 1 }, { a: /no a/ }] })).toEqual({});
    expect(await tryScenario(body, { ...scenario, assertGraphql: [{ a: /no a/ }, {}] })).toEqual(onlyGraphql(/a: 1/));
  });

  it("gives each field the error that took the whole result", async () => {
    const body = `with input as i  with output as o  o.a = 1  o.b <- i.b ?? panic "stop"`;
    const assertError = /BridgePanicError stop/;
    expect(await tryScenario(body, { assertError, assertGraphql: { a: /stop/, b: /stop/ } })).toEqual({});
    expect(await tryScenario(body, { assertError, assertGraphql: /stop/ })).toEqual({});
    expect(await tryScenario(body, { assertError, assertGraphql: { a: 1 } })).toEqual(onlyGraphql(/a: null/));
  });

  it("gives a function the field's value and the errors", async () => {
    const assertGraphql = vi.fn();
    await tryScenario(TWO_CALLS, { ...secondFails, assertGraphql });
    const [data, errors] = assertGraphql.mock.calls[0];
    expect(data).toStrictEqual({ first: "ok", deep: { second: null }, fixed: 1 });
    expect(errors).toMatchObject([{ message: "boom", extensions: { code: "TOOL_ERROR" } }]);
  });
});

describe("a schema that is given", () => {
  const sdl = `
    scalar JSON
    input Filter { tags: [String!] }
    type Query { q(value: JSON, filter: Filter): Book }
    type Mutation { save(id: ID!): Book }
    type Book { id: ID!  pages: Int  sequel: Book  link: String  shelf(room: Int!): String  owner: Owner }
    union Owner = Person | Library
    type Person { name: String }
    type Library { name: Int }`;
  const attempt = (value, scenario, schema = sdl) => tryScenario(ECHO, { input: { value }, ...scenario }, { schema });

  it("lets one assertData fit, though GraphQL serialises scalars and hides keys", async () => {
    const value = { id: 7, hidden: true, sequel: { id: 8, owner: { __typename: "Library", name: 1 } } };
    expect(await attempt(value, { assertData: (data) => expect(data).toStrictEqual(value) })).toEqual({});
    expect(await attempt(value, { assertGraphql: { id: "7", pages: null, sequel: { owner: { name: 1 } } } })).toEqual(
      {},
    );
  });

  it("fails for data that does not fit it", async () => {
    expect(await attempt({ pages: 1 }, { assertData: { pages: 1 } })).toEqual(onlyGraphql(/At id: .*non-nullable/));
    expect(await attempt({ id: 1, pages: "many" }, { assertGraphql: { id: "1" } })).toEqual(
      onlyGraphql(/At pages: .*"Book.pages" got a string, which the type Int does not take/),
    );
  });

  it("runs a hand-written resolver only if the scenario names its field", async () => {
    const link = vi.fn(({ id }) => `/books/${id}`);
    const schema = makeExecutableSchema({ typeDefs: sdl, resolvers: { Book: { link } } });
    expect(await attempt({ id: 1 }, { assertData: { id: 1 } }, schema)).toEqual({});
    expect(link).not.toHaveBeenCalled();
    expect(await attempt({ id: 1 }, { assertGraphql: { link: "/books/1" } }, schema)).toEqual({});
  });

  it("passes the input as arguments, and refuses one that the field lacks", async () => {
    const body = "with input as i  with output as o  o.id <- i.filter.tags[0]";
    const scenario = { input: { filter: { tags: ["a"] } }, assertData: { id: "a" } };
    expect(await tryScenario(body, scenario, { schema: sdl })).toEqual({});
    const stray = { ...scenario, input: { ...scenario.input, valu: 1 } };
    expect(await tryScenario(body, stray, { schema: sdl })).toEqual(
      onlyGraphql(/no argument "valu".*Did you mean "value"/),
    );
  });

  it("serves mutations and bridges on any type, and says when it lacks the field", async () => {
    const bridge = `version 1.5
      bridge Mutation.save { with input as i  with output as o  o.id <- i.id }
      bridge Book.shelf { with parent as p  with input as i  with output as o  o <- "{i.room}/{p.id}" }
      bridge Book.gone { with output as o  o.a = 1 }`;
    const scenarios = {
      "Mutation.save": { one: { input: { id: "1" }, assertData: { id: "1" } } },
      "Book.shelf": { one: { input: { room: 2 }, parent: { id: 1 }, assertData: "2/1" } },
      "Book.gone": { one: { assertData: { a: 1 } } },
    };
    expect(await failuresOf({ bridge, scenarios, schema: sdl })).toEqual({
      "Book.gone > one > graphql": "The schema has no field Book.gone.",
    });
  });
});

describe("a document with renames", () => {
  const schema = `type Query { q(in: In): Post } input In { wordCount: Int, state: State } enum State { IN_REVIEW }
    type Post { wordCount: Int!, state: State!, nextPost: Post, related(in: In): Post } union Any = Post`;
  const bridge = `version 1.5
    rename * as snake_case
    rename State as kebab-case
    bridge Query.q <- { ...input.in, next_post: input.in }
    bridge Post.related <- input.in
    bridge Any.__typename <- parent.kind`;
  const post = { word_count: 1, state: "in-review" };
  const scenarios = {
    "Query.q": { one: { input: { in: post }, assertData: { ...post, next_post: post } } },
    "Post.related": { one: { input: { in: post }, assertData: post } },
    "Any.__typename": { one: { parent: { kind: "Post" }, assertData: "Post" } },
  };

  it.each([schema, undefined])("passes one scenario on every engine, with a schema or without", async (given) => {
    expect(await failuresOf({ bridge, scenarios, schema: given })).toEqual({});
  });

  it("has assertGraphql see the schema's spelling", async () => {
    const one = { ...scenarios["Query.q"].one, assertGraphql: { nextPost: { wordCount: 1, state: "IN_REVIEW" } } };
    expect(await failuresOf({ bridge, scenarios: { ...scenarios, "Query.q": { one } }, schema })).toEqual({});
  });
});
