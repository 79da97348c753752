import { graphql, graphqlSync, GraphQLScalarType } from "graphql";
import { describe, expect, it, vi } from "vitest";
import { bridgeOf, echoing, failing, gate, nextTurn, returning, schemaOf, serve, spy } from "./support.js";

const BOOK = "type Query { q: Book, other: Int } type Book { title: String, stock: Int, shelf: Book }";
const BOOKS = "type Query { q: [Book] } type Book { title: String, stock: Int }";
const q = (body) => bridgeOf("Query.q", body);
const down = () => failing(new Error("down"));

describe("a selected field", () => {
  const blocks = q("with books  with depot  o.title <- books.title  o.stock <- depot.count");

  it.each([
    "{ q { title } }",
    "{ q { title stock @skip(if: true) } }",
    "query ($all: Boolean = false) { q { title ...More @include(if: $all) } } fragment More on Book { stock }",
  ])("is all that gets pulled in %s", async (source) => {
    const tools = { books: returning({ title: "Tides" }), depot: down() };
    for (const options of [{ tools }, { tools, partialSuccess: false }]) {
      expect(await serve(BOOK, blocks, options)(source)).toEqual({ data: { q: { title: "Tides" } } });
    }
    expect(tools.depot).not.toHaveBeenCalled();
  });

  it("is a value, not a promise, if it is ready", () => {
    const tools = { books: () => ({ title: "Tides" }), depot: () => ({ count: 2 }) };
    const result = graphqlSync({ schema: schemaOf(BOOK, blocks, { tools }), source: "{ q { title stock } }" });
    expect(result).toEqual({ data: { q: { title: "Tides", stock: 2 } } });
  });

  it("is null if nothing wires it, even where every object inherits its name", async () => {
    const typeDefs = "type Query { q: Car } type Car { toString: String, constructor: String, next: Car }";
    const query = serve(typeDefs, q(`o.next <- i?.x ?? {"next": {"constructor": "Lotus"}}`));
    const none = { toString: null, constructor: null };
    expect(await query("{ q { toString constructor next { toString constructor next { constructor } } } }")).toEqual({
      data: { q: { ...none, next: { ...none, next: { constructor: "Lotus" } } } },
    });
  });

  it("does not pull a spread that a later wire hides", async () => {
    const books = down();
    const query = serve(BOOK, q(`with books  o { ... <- books }  o.title = "Tides"`), { tools: { books } });
    expect(await query("{ q { title } }")).toEqual({ data: { q: { title: "Tides" } } });
    expect(books).not.toHaveBeenCalled();
  });

  it("does not pull an unselected wire to learn whether its object exists", async () => {
    const tools = { books: returning({ title: "Tides" }), depot: down() };
    const body = "o.shelf.title <- books.title ?? continue  o.shelf.shelf { ... <- depot }";
    const query = serve(BOOK, q(`with books  with depot  ${body}`), { tools });
    expect(await query("{ q { shelf { title } } }")).toEqual({ data: { q: { shelf: { title: "Tides" } } } });
    expect(tools.depot).not.toHaveBeenCalled();
  });

  it("fails at its own path if it is a spread deep in an object", async () => {
    const query = serve(BOOK, q("with depot  o.shelf.shelf { ... <- depot }"), { tools: { depot: down() } });
    expect(await query("{ q { shelf { shelf { stock } } } }")).toEqual({
      data: { q: { shelf: { shelf: null } } },
      errors: ["q.shelf.shelf TOOL_ERROR: down"],
    });
  });

  it("is pulled from a define by itself", async () => {
    const tools = { books: returning({ title: "Tides" }), depot: down() };
    const define = blocks.replace("bridge Query.q", "define book");
    const query = serve(BOOK, define + q("with book  o.shelf <- book"), { tools });
    expect(await query("{ q { shelf { title } } }")).toEqual({ data: { q: { shelf: { title: "Tides" } } } });
    expect(tools.depot).not.toHaveBeenCalled();
  });

  it("sets off the catch of its mapping, which an unselected one does not", async () => {
    const body = "with depot  o <- [1][] as n { .title = A  .stock <- depot.count } catch []";
    const query = serve(BOOKS, q(body), { tools: { depot: down() } });
    expect(await query("{ a: q { title } b: q { title stock } }")).toEqual({ data: { a: [{ title: "A" }], b: [] } });
  });
});

describe("force", () => {
  it("starts beside the selected fields", async () => {
    const { open, opened } = gate();
    const tools = { audit: spy(() => opened), books: spy(async () => (open(), { title: "Tides" })) };
    const query = serve(BOOK, q("with audit  with books  force audit  o.title <- books.title"), { tools });
    expect(await query("{ q { title } }")).toEqual({ data: { q: { title: "Tides" } } });
    expect(tools.audit).toHaveBeenCalledOnce();
  });

  it("fails the bridged field whole, with one error", async () => {
    const query = serve(BOOK, q("with audit  force audit  o.title = A  o.stock <- audit.n"), {
      tools: { audit: down() },
    });
    expect(await query("{ q { title stock } }")).toEqual({ data: { q: null }, errors: ["q TOOL_ERROR: down"] });
  });

  it("is not waited for with catch null", async () => {
    const audit = spy(() => gate().opened);
    const query = serve(BOOK, q("with audit  force audit catch null  o.title = A"), {
      tools: { audit },
      toolTimeoutMs: 0,
    });
    expect(await query("{ q { title } }")).toEqual({ data: { q: { title: "A" } } });
    expect(audit).toHaveBeenCalledOnce();
  });

  it("settles the selected fields first, and leaves their failures their own", async () => {
    const panic = Object.assign(new Error("stop"), { name: "BridgePanicError" });
    const blocks = q("with audit  with depot  force audit  o.title = A  o.stock <- depot.count");
    const run = (depot) => serve(BOOK, blocks, { tools: { audit: () => 1, depot } })("{ q { title stock } }");
    expect(await run(failing(panic))).toEqual({ data: { q: null }, errors: ["q BRIDGE_PANIC: stop"] });
    expect(await run(down())).toEqual({
      data: { q: { title: "A", stock: null } },
      errors: ["q.stock TOOL_ERROR: down"],
    });
  });
});

describe("a panic", () => {
  const body = `with echo  o <- [1, null, null][] as n { .title = A  alias e <- echo:n  .stock <- e.in ?? panic "no stock" }`;

  it("in any element fails the bridged field whole, with one error", async () => {
    const query = serve(BOOKS, q(body), { tools: { echo: echoing() } });
    expect(await query("{ q { title ...More } } fragment More on Book { again: stock }")).toEqual({
      data: { q: null },
      errors: ["q BRIDGE_PANIC: no stock"],
    });
  });

  it("is not evaluated unless it is selected", async () => {
    const echo = echoing();
    const { data } = await serve(BOOKS, q(body), { tools: { echo } })("{ q { title stock @skip(if: true) } }");
    expect([data.q.length, echo.mock.calls.length]).toEqual([3, 0]);
  });
});

describe("loop control", () => {
  const mapping = (control) =>
    q(`with look  o <- [1, 2, 3][] as n { .title <- "{n}"  .stock <- look:n ?? ${control} }`);

  it.each([
    ["continue", ["1", "3"]],
    ["break", ["1"]],
  ])("by %s holds whether its field is selected or not", async (control, titles) => {
    const query = serve(BOOKS, mapping(control), { tools: { look: async (n) => (n.in === 2 ? null : n.in) } });
    const { data } = await query("{ a: q { title } b: q { title stock } }");
    expect([data.a, data.b].map((books) => books.map(({ title }) => title))).toEqual([titles, titles]);
  });

  it("makes an error of the element whose wire fails", async () => {
    const look = async (n) => (n.in === 2 ? Promise.reject(new Error("down")) : n.in);
    expect(await serve(BOOKS, mapping("continue"), { tools: { look } })("{ q { title } }")).toEqual({
      data: { q: [{ title: "1" }, null, { title: "3" }] },
      errors: ["q.1 TOOL_ERROR: down"],
    });
  });
});

describe("a list of non-null elements", () => {
  it.each([
    ["a failure", `.title <- n.title ?? throw "none"`],
    ["a missing value", ".title <- n.title"],
    ["a failed filter", ".title <- n.shelf.title ?? continue"],
  ])("leaves no unhandled rejection after %s in a later element", async (_, wire) => {
    const unhandled = vi.fn();
    process.once("unhandledRejection", unhandled);
    const typeDefs = "type Query { q: [Book!] } type Book { title: String!, stock: Int! }";
    const rows = `[{"title": "A", "shelf": {"title": "A"}}, {}]`;
    const depot = () => nextTurn().then(() => Promise.reject(new Error("down")));
    const query = serve(typeDefs, q(`with depot  o <- ${rows}[] as n { ${wire}  .stock <- depot.count }`), {
      tools: { depot },
    });
    expect((await query("{ q { title stock } }")).data).toEqual({ q: null });
    await nextTurn().then(nextTurn);
    process.off("unhandledRejection", unhandled);
    expect(unhandled).not.toHaveBeenCalled();
  });

  it("fails without a promise where nothing is pending", () => {
    const typeDefs = "type Query { q: [Book!] } type Book { title: String! }";
    const schema = schemaOf(typeDefs, q(`o <- ["A", null][] as n { .title <- n ?? throw "none" }`));
    expect(graphqlSync({ schema, source: "{ q { title } }" }).errors).toMatchObject([{ path: ["q", 1, "title"] }]);
  });
});

describe("a scalar", () => {
  it("gets finished, plain data, in which a Date is still one", async () => {
    const serialize = vi.fn((value) => value);
    const when = new Date(0);
    const body = "with echo  with context as c  o.when <- c.when  o.rows <- [1][] as n { .n <- echo:n }";
    const schema = schemaOf("scalar JSON type Query { q: JSON }", q(body), {
      tools: { echo: echoing() },
      resolvers: { JSON: new GraphQLScalarType({ name: "JSON", serialize }) },
    });
    await graphql({ schema, source: "{ q }", contextValue: { when } });
    expect(serialize.mock.calls[0][0]).toStrictEqual({ when, rows: [{ n: { in: 1 } }] });
  });

  it("fails if any part of it does", async () => {
    const query = serve("scalar JSON type Query { q: JSON }", q("with depot  o.a = 1  o.b.c <- depot.n"), {
      tools: { depot: down() },
    });
    expect(await query("{ q }")).toEqual({ data: { q: null }, errors: ["q TOOL_ERROR: down"] });
  });
});

describe.each([
  ["a union", "union Item = Book | Map  type Book { title: String, stock: Int }  type Map { title: String }"],
  [
    "an interface",
    `interface Item { title: String }
     type Book implements Item { title: String, stock: Int }  type Map implements Item { title: String }`,
  ],
])("%s", (_, types) => {
  const typeDefs = `type Query { q: [Item] } ${types}`;
  const items = (wire) =>
    q(
      `with depot  with echo  o <- ["Book", "Map"][] as n { alias e <- echo:n  ${wire}  .title <- n  .stock <- depot.count }`,
    );
  const source = "{ q { __typename ... on Book { title } } }";
  const data = { q: [{ __typename: "Book", title: "Book" }, { __typename: "Map" }] };

  it("is decided by a __typename wire, which pulls nothing else", async () => {
    const tools = { depot: down(), echo: echoing() };
    const resolvers = { Item: { __resolveType: () => "Map" }, Book: { __isTypeOf: (book) => book.stock > 0 } };
    for (const partialSuccess of [true, false]) {
      const query = serve(typeDefs, items(".__typename <- e.in"), { tools, resolvers, partialSuccess });
      expect(await query(source)).toEqual({ data });
    }
    expect(tools.depot).not.toHaveBeenCalled();
  });

  it.each([
    ["resolveType", { Item: { __resolveType: (item) => ({ ...item }).kind } }],
    [
      "isTypeOf",
      { Book: { __isTypeOf: (item) => "kind" in item && item.kind === "Book" }, Map: { __isTypeOf: () => true } },
    ],
  ])("gives its %s a plain object without one", async (_, resolvers) => {
    const tools = { depot: returning({ count: 1 }), echo: echoing() };
    expect(await serve(typeDefs, items(".kind <- e.in"), { tools, resolvers })(source)).toEqual({ data });
  });

  it("is an error where the __typename wire fails", async () => {
    const query = serve(typeDefs, items(".__typename <- e.in"), { tools: { echo: down() } });
    expect(await query(source)).toEqual({
      data: { q: [null, null] },
      errors: ["q.0 TOOL_ERROR: down", "q.1 TOOL_ERROR: down"],
    });
  });
});
