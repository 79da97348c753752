import { graphql } from "graphql";
import { applyMiddleware } from "graphql-middleware";
import { describe, expect, it, vi } from "vitest";
import { bridgeOf, failing, gate, nextTurn, returning, schemaOf, serve, summaryOf } from "./support.js";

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
