import { execFileSync } from "node:child_process";
import { execute as executeCompiled } from "bridgewire/compiler";
import { buildSchema, execute, getIntrospectionQuery, GraphQLScalarType, parse } from "graphql";
import { describe, expect, it, vi } from "vitest";
import { batching, bridgeOf, inputsOf, nextTurn, returning, schemaOf, summaryOf } from "../support.js";
import { watchGeneratedCode } from "./support.js";

const TYPES = `
  type Query { post(id: ID, tags: [String]): Post, posts: [Post] }
  type Post { id: ID, title: String, next: Post, author: User }
  type User { name: String }`;

const WIRING =
  bridgeOf("Query.post", 'o.id <- i.id  o.title = "Hello"') +
  bridgeOf("Query.posts", "with posts  o <- posts") +
  bridgeOf("Post.next", 'o.title = "Next"') +
  bridgeOf("Post.author", "with users  with parent as post  users.name <- post.title  o <- users");

const blog = (tools) => schemaOf(TYPES, WIRING, { tools: { posts: returning([]), users: batching(), ...tools } });

/** Runs it on both executors, expects the same text, and gives the compiled one's result. */
async function onBoth(schema, source, more) {
  const args = { schema, document: parse(source), ...more };
  const result = await executeCompiled(args);
  expect(JSON.stringify(result)).toBe(JSON.stringify(await execute(args)));
  return summaryOf(result);
}

describe("the compiler's execute", () => {
  it("generates code at an operation's first request, and none for later ones", async () => {
    const generated = watchGeneratedCode();
    const args = { schema: blog(), document: parse("query ($id: ID) { post(id: $id) { id title } }") };
    const ask = (id) => executeCompiled({ ...args, variableValues: { id } });
    expect(ask(1)).toEqual({ data: { post: { id: "1", title: "Hello" } } });
    expect(generated.splice(0).join()).toContain('"Hello"');
    expect(ask(2)).toEqual({ data: { post: { id: "2", title: "Hello" } } });
    expect(generated).toEqual([]);
  });

  it("makes one batch of the calls of nested bridges", async () => {
    const tools = { posts: returning([{ title: "a" }, { title: "b" }]), users: batching() };
    const { data } = await executeCompiled({ schema: blog(tools), document: parse("{ posts { author { name } } }") });
    expect(data.posts).toEqual([{ author: { name: "a" } }, { author: { name: "b" } }]);
    expect(inputsOf(tools.users)).toEqual([[{ name: "a" }, { name: "b" }]]);
  });

  it("follows the variables of @skip and @include in each request", async () => {
    const source = "query ($a: Boolean = true, $b: Boolean!) { post { id @skip(if: $a) title @include(if: $b) } }";
    const args = { schema: blog(), document: parse(source) };
    for (const variableValues of [
      { b: true },
      { b: false },
      { a: false, b: true },
      { a: null, b: true },
      {},
      { b: 1 },
    ]) {
      const results = [executeCompiled, execute].map((run) => JSON.stringify(run({ ...args, variableValues })));
      expect(results[0]).toBe(results[1]);
    }
  });

  it("answers introspection, and chooses an operation by name", async () => {
    expect((await onBoth(blog(), getIntrospectionQuery())).data.__schema.queryType.name).toBe("Query");
    for (const operationName of ["A", "B", "C", undefined]) {
      await onBoth(blog(), "query A { post { id } } query B { __typename }", { operationName });
    }
  });

  it("gives each call of a resolver its own arguments", async () => {
    const resolvers = { Query: { f: (_, args) => `${args.list.push("x")} ${++args.n}`, g: (_, args) => ++args.n } };
    const schema = schemaOf("type Query { f(list: [String], n: Int): String, g(n: Int): Int }", "", { resolvers });
    const args = { schema, document: parse("{ f(list: [], n: 1) g(n: 1) }") };
    expect([executeCompiled(args), executeCompiled(args)]).toEqual(Array(2).fill({ data: { f: "1 2", g: 2 } }));
  });

  it("reads a getter once, calls a method, and reports what either throws", async () => {
    const schema = buildSchema("type Query { o: O } type O { lazy: Int, method: Int, broken: Int }");
    const read = vi.fn(async () => 1);
    const o = {
      get lazy() {
        return read();
      },
      method: () => 2,
      get broken() {
        throw new Error("no");
      },
    };
    expect(await onBoth(schema, "{ o { lazy method broken } }", { rootValue: { o } })).toEqual({
      data: { o: { lazy: 1, method: 2, broken: null } },
      errors: ["o.broken undefined: no"],
    });
    expect(read).toHaveBeenCalledTimes(2);
  });

  it("does the same for a member that is an object", async () => {
    const schema = buildSchema("type Query { o: O } type O { n: Int, a: O, b: O, c: O, d: O, e: O, f: O! }");
    const read = vi.fn(() => ({ n: 1 }));
    const o = { b: Promise.resolve({ n: 2 }), c: () => ({ n: 3 }), d: new Error("no"), e: { f: null } };
    Object.defineProperty(o, "a", { get: read });
    expect(
      await onBoth(schema, "{ o { a { n } b { n } c { n } d { n } e { f { n } } } }", { rootValue: { o } }),
    ).toEqual({
      data: { o: { a: { n: 1 }, b: { n: 2 }, c: { n: 3 }, d: null, e: null } },
      errors: ["o.d undefined: no", "o.e.f undefined: Cannot return null for non-nullable field O.f."],
    });
    expect(read).toHaveBeenCalledTimes(2);
  });

  it("gives ordinary objects", () => {
    const result = executeCompiled({ schema: blog(), document: parse("{ post { title } }") });
    expect(result).toStrictEqual({ data: { post: { title: "Hello" } } });
  });

  it("refuses what a type does not take in the words of graphql-js", async () => {
    const schema = buildSchema(`scalar Nothing  union U = A  type A { id: ID } type B { id: ID }
      type Query { set: [Int], text: [Int], nothing: Nothing, b: B, us: [U] }`);
    const nothing = new GraphQLScalarType({ name: "Nothing", serialize: () => undefined });
    const { serialize, coerceOutputValue } = nothing;
    Object.assign(schema.getType("Nothing"), { serialize, coerceOutputValue });
    schema.getType("B").isTypeOf = async () => false;
    schema.getType("U").resolveType = ({ name }) => name;
    const us = [undefined, 5, "Z", "U", "B", "A"].map((name) => ({ name }));
    const rootValue = { set: new Set([1, "x"]), text: "12", nothing: { a: 1 }, b: { id: 1 }, us };
    const { errors } = await onBoth(schema, "{ set text nothing b { id } us { __typename } }", { rootValue });
    expect(errors).toHaveLength(9);
  });

  it("leaves no rejection unhandled when an item takes its list with it", async () => {
    const rootValue = { list: () => [nextTurn().then(() => null), null, Promise.reject(new Error("late"))] };
    const schema = buildSchema("type Query { list: [Int!] }");
    const { data, errors } = await executeCompiled({ schema, document: parse("{ list }"), rootValue });
    await nextTurn().then(nextTurn);
    expect([data, errors.map(({ path }) => path)]).toEqual([{ list: null }, [["list", 1]]]);
  });

  it("cuts a long list short where graphql-js does, past the limit on calls", async () => {
    const wires = "with rows  o <- rows[] as row { with count  count.n <- row  .n <- count.n }";
    const tools = { rows: () => Array.from({ length: 300 }, (_, n) => n), count: (input) => input };
    const options = { tools, maxToolCalls: 20, logger: false };
    const schema = schemaOf("type Query { q: [Row] } type Row { n: Int! }", bridgeOf("Query.q", wires), options);
    const { data, errors } = await onBoth(schema, "{ q { n } }");
    expect([data.q.length, data.q.filter(Boolean).length, errors.length]).toEqual([300, 19, 100]);
  });

  it("keeps each row's own data and place for a field that waits or fails", async () => {
    const wires = "with rows  o <- rows[] as row {  .n <- row.n  .inner.n <- row.n }";
    const rows = returning([{ n: 0 }, { n: nextTurn().then(() => 1) }, { n: 2 }, { n: "x" }, { n: 4 }]);
    const types = "type Query { q: [Row] } type Row { n: Int, inner: Row }";
    const schema = schemaOf(types, bridgeOf("Query.q", wires), { tools: { rows }, logger: false });
    const { data, errors } = await onBoth(schema, "{ q { n } }");
    expect([data.q.map(({ n }) => n), errors]).toEqual([[0, 1, 2, null, 4], [expect.stringMatching(/^q\.3\.n /)]]);
    const nested = await onBoth(schema, "{ q { inner { n } } }");
    expect(nested.data.q.map(({ inner }) => inner.n)).toEqual([0, 1, 2, null, 4]);
  });

  it("writes renamed fields and enums into the code, and keeps them from a resolver's own data", async () => {
    const generated = watchGeneratedCode();
    const types = "type Query { q: [Row], own: Row } type Row { firstName: String, size: Size } enum Size { SMALL }";
    const wiring = `rename Row as snake_case\nrename Size { SMALL = s }\n${bridgeOf("Query.q", "with rows  o <- rows")}`;
    const row = { first_name: "Ada", firstName: "Own", size: "SMALL" };
    const tools = { rows: returning([row, { firstName: "Bo", size: "s" }]) };
    const schema = schemaOf(types, wiring, { tools, resolvers: { Query: { own: () => row } } });
    expect((await onBoth(schema, "{ q { firstName size } own { firstName } }")).data).toEqual({
      q: ["Ada", "Bo"].map((firstName) => ({ firstName, size: "SMALL" })),
      own: { firstName: "Own" },
    });
    expect(generated.join()).toContain("source.first_name");
  });

  it("calls middleware that is put on a field after its operation was compiled", () => {
    const args = { schema: blog(), document: parse("{ post { title } }") };
    expect(executeCompiled(args).data.post.title).toBe("Hello");
    args.schema.getType("Post").getFields().title.resolve = () => "Hidden";
    expect(executeCompiled(args).data.post.title).toBe("Hidden");
  });

  it("honours a fieldResolver", async () => {
    const more = { fieldResolver: () => 7 };
    expect(await onBoth(buildSchema("type Query { n: Int }"), "{ n }", more)).toEqual({ data: { n: 7 } });
  });

  it("works where code generation is forbidden", () => {
    const script = `
      import { execute } from "bridgewire/compiler";
      import { buildSchema, parse } from "graphql";
      const schema = buildSchema("type Query { o: Query, n: Int }");
      console.log(JSON.stringify(execute({ schema, document: parse("{ o { n } }"), rootValue: { o: { n: 1 } } })));`;
    const flags = ["--disallow-code-generation-from-strings", "--input-type=module", "--eval", script];
    expect(JSON.parse(execFileSync(process.execPath, flags))).toEqual({ data: { o: { n: 1 } } });
  });
});

describe("a client's query", () => {
  it("has its aliases taken as keys and no more, whether or not they have to wait", async () => {
    const source = "{ __proto__: posts { __proto__: author { __proto__: name, then: name } constructor: title } }";
    const { data } = await onBoth(blog({ posts: returning([{ title: "a" }]) }), source);
    expect(JSON.stringify(data)).toBe('{"__proto__":[{"__proto__":{"__proto__":"a","then":"a"},"constructor":"a"}]}');
  });

  it("has none of its literals written into code", async () => {
    const generated = watchGeneratedCode();
    const { data } = await onBoth(blog(), String.raw`{ post { next { id } } p: post(id: "\"}; needle") { id } }`);
    expect(data.p.id).toBe('"}; needle');
    expect(generated.length).toBeGreaterThan(0);
    expect(generated.join()).not.toContain("needle");
  });

  it("gets a bounded amount of code, however far its fragments expand, and none the next time", async () => {
    const generated = watchGeneratedCode();
    const levels = Array.from(
      { length: 12 },
      (_, n) => `fragment F${n} on Post { a: next { ...F${n + 1} } b: next { ...F${n + 1} } }`,
    );
    const document = parse(`{ post { ...F0 } } ${levels.join(" ")} fragment F12 on Post { title }`);
    const args = { schema: blog(), document };
    const expected = JSON.stringify(await execute(args));
    expect(JSON.stringify(await executeCompiled(args))).toBe(expected);
    expect(generated.splice(0).length).toBeLessThan(1500);
    expect(JSON.stringify(await executeCompiled(args))).toBe(expected);
    expect(generated).toEqual([]);
  });

  it("is not compiled if it comes once, among many others", () => {
    const generated = watchGeneratedCode();
    const schema = blog();
    const askOnce = (n) => executeCompiled({ schema, document: parse(`{ post { t${n}: title } }`) });
    for (let n = 0; n < 32; n++) askOnce(n);
    generated.length = 0;
    for (let n = 32; n < 64; n++) expect(askOnce(n).data.post[`t${n}`]).toBe("Hello");
    expect(generated).toEqual([]);
  });

  it("is forgotten once 500 others have been compiled", () => {
    const generated = watchGeneratedCode();
    const schema = blog();
    const askThrice = (document) => [1, 2, 3].forEach(() => executeCompiled({ schema, document }));
    const first = parse("{ post { title } }");
    askThrice(first);
    for (let n = 0; n < 500; n++) askThrice(parse(`{ t${n}: __typename }`));
    generated.length = 0;
    askThrice(first);
    expect(generated.length).toBeGreaterThan(0);
  });
});
