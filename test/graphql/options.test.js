import { bridgeTransform, executeBridge, getBridgeTraces } from "bridgewire";
import { executeBridge as executeCompiled } from "bridgewire/compiler";
import { buildSchema } from "graphql";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { bridgeOf, documentOf, echoing, failing, returning, schemaOf, serve, spy } from "./support.js";

const typeDefs = `
  type Query { q: Book, plain: Int }  type Mutation { q: Book }
  type Book { title: String, stock: Int, copies: [Book] }`;
const both = (body) => bridgeOf("Query.q", body) + bridgeOf("Mutation.q", body);
const titled = (title) => documentOf(bridgeOf("Query.q", `o.title = ${title}`));
const TWICE = "{ a: q { title } b: q { title } }";

describe("the document", () => {
  it("may be a plain array of instructions, or have been stored as JSON", async () => {
    for (const document of [titled("A").instructions, JSON.parse(JSON.stringify(titled("A")))]) {
      expect(await serve(typeDefs, document)("{ q { title } }")).toEqual({ data: { q: { title: "A" } } });
    }
  });

  it("is refused if it is text, and so is a schema", () => {
    expect(() => bridgeTransform(buildSchema(typeDefs), "version 1.5")).toThrow(/parseBridge/);
    expect(() => bridgeTransform(typeDefs, titled("A"))).toThrow(/GraphQLSchema/);
  });

  it("may be a function of the context, which is called once per request", async () => {
    const documents = { a: titled("A"), b: titled("B").instructions, none: documentOf("const x = 1") };
    const choose = vi.fn(({ tenant }) => documents[tenant]);
    const query = serve(typeDefs, choose, { resolvers: { Query: { q: () => ({ title: "by hand" }) } } });
    const results = await Promise.all(["a", "b", "none"].map((tenant) => query(TWICE, { contextValue: { tenant } })));
    expect(results.map(({ data }) => data.b.title)).toEqual(["A", "B", "by hand"]);
    expect(choose).toHaveBeenCalledTimes(3);
  });

  it.each([
    ["undefined", undefined],
    ["null", null],
    ["a promise", Promise.resolve()],
  ])("fails the request's fields clearly if its function gives %s", async (_, given) => {
    const choose = vi.fn(() => given);
    const { errors } = await serve(typeDefs, choose)(TWICE);
    expect(errors).toEqual(Array(2).fill(expect.stringContaining("Expected a bridge document")));
    expect(choose).toHaveBeenCalledOnce();
  });
});

describe.each([
  ["field by field", undefined],
  ["by the interpreter", executeBridge],
  ["by the compiler", executeCompiled],
])("for bridges that are run %s", (_, engine) => {
  const serveWith = (body, options) => serve(typeDefs, both(body), { ...options, executeBridge: engine });

  it("the context is whole by default, and empty if there is none", async () => {
    const query = serveWith("with context as c  o.title <- c.user");
    expect((await query(TWICE, { contextValue: { user: "Ada" } })).data.a).toEqual({ title: "Ada" });
    expect(await query("{ q { title } }")).toEqual({ data: { q: { title: null } } });
  });

  it.each(["query", "mutation"])("contextMapper is called once for a %s, and hides the rest", async (kind) => {
    const contextMapper = vi.fn(({ user }) => ({ name: user }));
    const query = serveWith(`with context as c  o.title <- "{c.name}{c.user}"`, { contextMapper });
    expect((await query(kind + TWICE, { contextValue: { user: "Ada" } })).data.b).toEqual({ title: "Ada" });
    expect(contextMapper).toHaveBeenCalledOnce();
  });

  it("a contextMapper that throws fails the bridged fields alone", async () => {
    const contextMapper = vi.fn(() => JSON.parse("{"));
    const result = await serveWith("o.title = A", { contextMapper })("{ q { title } plain }", {
      rootValue: { plain: 1 },
    });
    expect([result.data, result.errors.length]).toEqual([{ q: null, plain: 1 }, 1]);
  });

  it("tools get the logger, and the signal of context.request or of signalMapper", async () => {
    const [look, logger, { signal }] = [returning({}), {}, new AbortController()];
    const run = (contextValue, options) =>
      serveWith("with look  o.title <- look.title", { tools: { look }, logger, ...options })("{ q { title } }", {
        contextValue,
      });
    await run({ request: { signal } }, { contextMapper: () => ({}) });
    await run({ stop: signal }, { signalMapper: ({ stop }) => stop });
    expect(look.mock.calls.map(([, given]) => given.signal === signal && given.logger === logger)).toEqual([
      true,
      true,
    ]);
  });

  it("the logger is told of a failed call once", async () => {
    const logger = { error: vi.fn() };
    const tools = { look: failing(new Error("down")) };
    await serveWith("with look  o.title <- look.a  o.stock <- look.b", { tools, logger })("{ q { title stock } }");
    expect(logger.error.mock.calls).toMatchObject([
      [{ tool: "look", fn: "look", err: "down" }, "[bridge] tool failed"],
    ]);
  });

  it("maxDepth fails the bridged field whole", async () => {
    const query = serveWith("o.copies <- [1][] as a { .copies <- [1][] as b { .stock <- b } }", { maxDepth: 1 });
    expect(await query("{ q { copies { copies { stock } } } }")).toEqual({
      data: { q: null },
      errors: [expect.stringMatching(/^q BRIDGE_PANIC: Maximum execution depth/)],
    });
  });

  it.each(["query", "mutation"])("maxToolCalls counts all the calls of a %s, and starts anew", async (kind) => {
    const look = returning({ title: "A" });
    const query = serveWith("with look  o.title <- look.title", { tools: { look }, maxToolCalls: 1 });
    for (const calls of [1, 2]) {
      expect((await query(kind + TWICE)).errors).toEqual([expect.stringMatching(/^b.* LIMIT_EXCEEDED/)]);
      expect(look).toHaveBeenCalledTimes(calls);
    }
  });

  it.each(["query", "mutation"])("getBridgeTraces has each call of a %s once", async (kind) => {
    const tools = { echo: echoing(), broken: failing(new Error("down")) };
    const query = serveWith("with echo  with broken  o.title <- broken:echo:i", { tools, trace: "basic" });
    const contextValue = {};
    await query(kind + TWICE, { contextValue });
    await query(kind + TWICE, { contextValue });
    const calls = getBridgeTraces(contextValue).map(({ tool, error }) => `${tool} ${error}`);
    expect(calls.sort()).toEqual(["broken down", "broken down", "echo undefined", "echo undefined"]);
  });

  it("getBridgeTraces is empty without the trace option", async () => {
    const contextValue = {};
    await serveWith("with echo  o.title <- echo.x", { tools: { echo: echoing() } })(TWICE, { contextValue });
    expect([getBridgeTraces(contextValue), getBridgeTraces(undefined)]).toEqual([[], []]);
  });
});

describe.each([
  ["partialSuccess: false", { partialSuccess: false }],
  ["the interpreter's executeBridge", { executeBridge }],
  ["the compiler's executeBridge", { executeBridge: executeCompiled }],
])("with %s", (_, options) => {
  const body = "with depot  o.title = A  o.copies <- [1][] as n { .title = B  .stock <- depot.count }";

  it("any selected failure fails the bridged field whole", async () => {
    const query = serve(typeDefs, both(body), { tools: { depot: failing(new Error("down")) }, ...options });
    expect(await query("{ q { title copies { stock } } }")).toEqual({
      data: { q: null },
      errors: ["q TOOL_ERROR: down"],
    });
  });

  it.each([
    "{ q { copies { title stock @skip(if: true) } } }",
    "{ q { __typename } }",
    "{ q { copies { __typename } } }",
  ])("%s calls nothing", async (source) => {
    const depot = returning({});
    const result = await serve(typeDefs, both(body), { tools: { depot }, ...options })(source);
    expect(result).toEqual(await serve(typeDefs, both(body))(source));
    expect(depot).not.toHaveBeenCalled();
  });

  it("a hand-written resolver gets the fields that are not selected", async () => {
    const resolvers = { Book: { stock: ({ title }) => title.length } };
    const query = serve(typeDefs, both("o.title = Tides"), { resolvers, ...options });
    expect(await query("{ q { stock } }")).toEqual({ data: { q: { stock: 5 } } });
  });
});

describe("the executeBridge option", () => {
  it("may be any function, and is given the selection as requestedFields", async () => {
    const run = spy(async () => ({ data: { title: "A" }, traces: [{ tool: "mine" }] }));
    const contextValue = {};
    const query = serve(typeDefs, both("o.title = B"), { executeBridge: run, trace: "basic" });
    const { data } = await query("{ q { name: title } q { copies { stock } } }", { contextValue });
    expect(data).toEqual({ q: { name: "A", copies: null } });
    expect(run.mock.calls).toMatchObject([[{ operation: "Query.q", requestedFields: ["title", "copies.stock"] }]]);
    expect(getBridgeTraces(contextValue)).toEqual([{ tool: "mine" }]);
  });
});

describe("the check option", () => {
  const misspelt = bridgeOf("Query.q", "with boks  o.titel <- boks.title");
  const transform = (options, document = misspelt) => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
    onTestFinished(() => warn.mockRestore());
    schemaOf(typeDefs, document, { tools: { books: spy() }, check: undefined, ...options });
    return warn.mock.calls.join("\n");
  };

  it("warns on the console by default", () => {
    expect(transform()).toMatch(/boks[^]*titel/);
  });

  it("warns the logger instead if there is one", () => {
    const logger = { warn: vi.fn() };
    expect(transform({ logger })).toBe("");
    expect(logger.warn.mock.calls.join()).toMatch(/boks[^]*titel/);
  });

  it("reports a resolver that a bridge replaces", () => {
    expect(transform({ resolvers: { Query: { q: () => null } } }, titled("A"))).toMatch(
      /Query\.q.*resolver|resolver.*Query\.q/,
    );
  });

  it("throws all the findings for error", () => {
    expect(() => transform({ check: "error" })).toThrow(/boks[^]*titel/);
  });

  it("is silent when off, and for a document function", () => {
    expect(transform({ check: "off" })).toBe("");
    expect(transform({ check: "error" }, () => documentOf(misspelt))).toBe("");
  });

  it("refuses any other value", () => {
    expect(() => transform({ check: true })).toThrow(/"check" must be/);
  });
});
