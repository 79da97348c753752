import { graphql } from "graphql";
import { applyMiddleware } from "graphql-middleware";
import { describe, expect, it, vi } from "vitest";
import { bridgeOf, failing, gate, nextTurn, returning, schemaOf, serve, spy, summaryOf } from "./support.js";

const TYPES = "type Query { q: Book } type Book { title: String, stock: Int, note: String }";
const BRIDGE = bridgeOf("Query.q", "with books  with depot  o.title <- books.title  o.stock <- depot.count");

describe("an object of which only wired scalars are selected", () => {
  it("still has each failure in its own field", async () => {
    const query = serve(TYPES, BRIDGE, {
      tools: { books: returning({ title: "Tides" }), depot: failing(new Error("down")) },
    });
    expect(await query("{ q { ...Both } } fragment Both on Book { title left: stock }")).toEqual({
      data: { q: { title: "Tides", left: null } },
      errors: ["q.left TOOL_ERROR: down"],
    });
  });

  it("pulls nothing that a later middleware refuses", async () => {
    const tools = { books: returning({ title: "Tides" }), depot: returning({ count: 2 }) };
    const schema = applyMiddleware(schemaOf(TYPES, BRIDGE, { tools }), { Book: { stock: () => null } });
    expect(summaryOf(await graphql({ schema, source: "{ q { title stock } }" }))).toEqual({
      data: { q: { title: "Tides", stock: null } },
    });
    expect(tools.depot).not.toHaveBeenCalled();
  });

  it("is returned at once to a middleware around its field", async () => {
    const schema = schemaOf(TYPES, BRIDGE, { tools: { books: returning({ title: "Tides" }) } });
    const field = schema.getQueryType().getFields().q;
    field.resolve = vi.fn(field.resolve);
    await graphql({ schema, source: "{ q { title } }" });
    expect(field.resolve.mock.results[0].value).not.toBeInstanceOf(Promise);
  });
});

describe("a non-null scalar that has no value", () => {
  const OBJECT = "type Query { q: Book } type Book { title: String!, stock: Int }";
  const stalled = () => spy(() => gate().opened);
  const answerOf = (result) => Promise.race([result, nextTurn().then(() => "still waiting")]);

  it.each([
    ["fails", "title stock", () => failing(new Error("down"))],
    ["fails", "stock title", () => failing(new Error("down"))],
    ["is null", "title stock", () => returning({ title: null })],
    ["is null", "stock title", () => returning({ title: null })],
  ])("ends its object at once if it %s in { %s }", async (_, selection, books) => {
    const query = serve(OBJECT, BRIDGE, { tools: { books: books(), depot: stalled() }, toolTimeoutMs: 0 });
    expect(await answerOf(query(`{ q { ${selection} } }`))).toMatchObject({ data: { q: null } });
  });

  it("ends a list of non-null elements at once", async () => {
    const body = "with books  o <- i.ids[] as id { with books as b  b.id <- id  .title <- b.title }";
    const books = ({ id }) => (id === 2 ? Promise.reject(new Error("down")) : gate().opened);
    const query = serve(
      "type Query { q(ids: [Int]): [Book!] } type Book { title: String! }",
      bridgeOf("Query.q", body),
      {
        tools: { books },
        toolTimeoutMs: 0,
      },
    );
    expect(await answerOf(query("{ q(ids: [1, 2, 3]) { title } }"))).toEqual({
      data: { q: null },
      errors: ["q.1.title TOOL_ERROR: down"],
    });
  });

  it("keeps the fields after it from being pulled", async () => {
    const depot = returning({ count: 2 });
    const bridge = bridgeOf("Query.q", 'with depot  o.title <- i.title ?? throw "no title"  o.stock <- depot.count');
    expect((await serve(OBJECT, bridge, { tools: { depot } })("{ q { title stock } }")).data).toEqual({ q: null });
    expect(depot).not.toHaveBeenCalled();
  });
});

it("middleware can put a value on a source, under a name that a bridge wires too", async () => {
  const stamp = (resolve, source, ...rest) => {
    source.stock = 7;
    return source.stock + (resolve(source, ...rest) ?? 0);
  };
  const schema = applyMiddleware(schemaOf(TYPES, bridgeOf("Query.q", "o.stock = 1")), { Book: { stock: stamp } });
  expect(summaryOf(await graphql({ schema, source: "{ q { stock } }" }))).toEqual({ data: { q: { stock: 8 } } });
});

it("a nested bridge does not wait for the scalars beside it", async () => {
  const { open, opened } = gate();
  const tools = { books: () => opened, notes: returning("signed") };
  const result = serve(TYPES, BRIDGE + bridgeOf("Book.note", "with notes  o <- notes"), { tools })(
    "{ q { title note } }",
  );
  await nextTurn();
  expect(tools.notes).toHaveBeenCalledOnce();
  open({ title: "Tides" });
  expect(await result).toEqual({ data: { q: { title: "Tides", note: "signed" } } });
});
