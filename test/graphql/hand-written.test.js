import { makeExecutableSchema } from "@graphql-tools/schema";
import { bridgeTransform } from "bridgewire";
import { graphql, graphqlSync, printSchema } from "graphql";
import { describe, expect, it, vi } from "vitest";
import { bridgeOf, documentOf, failing, returning, schemaOf, serve } from "./support.js";

const typeDefs = `
  type Query { book: Book, byHand(id: Int): Book }
  type Book { isbn: String, stock: Int, link(base: String): String, copies: [Copy], same: Book }
  type Copy { id: Int }`;
const blocks = bridgeOf(
  "Query.book",
  `with books  with depot
  o.isbn <- books.isbn  o.hidden.shelf = 4  o.stock <- depot.count
  o.copies <- books.ids[] as id { .id <- id }`,
);
const toolsWith = (depot) => ({ books: returning({ isbn: "978", ids: [1] }), depot });

describe("the given schema", () => {
  it("is left as it was", async () => {
    const schema = makeExecutableSchema({ typeDefs, resolvers: { Query: { book: () => ({ isbn: "by hand" }) } } });
    const { resolve } = schema.getQueryType().getFields().book;
    const bridged = bridgeTransform(schema, documentOf(blocks), { tools: toolsWith(), check: "off" });
    const source = "{ book { isbn } }";
    expect(await graphql({ schema: bridged, source })).toEqual({ data: { book: { isbn: "978" } } });
    expect(graphqlSync({ schema, source })).toEqual({ data: { book: { isbn: "by hand" } } });
    expect(schema.getQueryType().getFields().book.resolve).toBe(resolve);
    expect(schema.getType("Book").getFields().isbn.resolve).toBeUndefined();
    expect(printSchema(bridged)).toBe(printSchema(schema));
  });
});

describe.each([
  ["a fixed document", documentOf(blocks)],
  ["a document for each request", () => documentOf(blocks)],
])("with %s, a field with no bridge", (_, document) => {
  it("keeps its source and arguments, and gets no promise", () => {
    const row = { isbn: (_, { unit }) => `1${unit}` };
    const link = vi.fn(() => "/1");
    const schema = schemaOf(typeDefs, document, { resolvers: { Query: { byHand: () => row }, Book: { link } } });
    const contextValue = { unit: "x" };
    const result = graphqlSync({ schema, contextValue, source: `{ byHand(id: 1) { isbn link(base: "/") } }` });
    expect(result).toEqual({ data: { byHand: { isbn: "1x", link: "/1" } } });
    const [source, args, context, info] = link.mock.calls[0];
    expect([source === row, args, context === contextValue, info.fieldName]).toEqual([
      true,
      { base: "/" },
      true,
      "link",
    ]);
  });
});

describe("a resolver below a bridged field", () => {
  const run = (link, depot, options) =>
    serve(typeDefs, blocks, { tools: toolsWith(depot), resolvers: { Book: { link } }, ...options })(
      "{ book { link } }",
    );

  it("gets a plain object with every wired field, selected or not", async () => {
    const link = vi.fn();
    await run(link, returning({ count: 2 }));
    expect(link.mock.calls[0][0]).toStrictEqual({ isbn: "978", hidden: { shelf: 4 }, stock: 2, copies: [{ id: 1 }] });
  });

  it("fails only if it reads a field that failed", async () => {
    const depot = failing(new Error("down"));
    expect(await run((book) => book.isbn, depot)).toEqual({ data: { book: { link: "978" } } });
    expect(await run((book) => book.stock, depot)).toEqual({
      data: { book: { link: null } },
      errors: ["book.link TOOL_ERROR: down"],
    });
  });

  it("never takes a key of a failed spread for absent", async () => {
    const query = serve(typeDefs, bridgeOf("Query.book", "with depot  o { ... <- depot }  o.isbn = x"), {
      tools: { depot: failing(new Error("down")) },
      resolvers: { Book: { link: (book) => (book.isPrivate ? null : "open") } },
    });
    expect((await query("{ book { link } }")).errors).toEqual(["book.link TOOL_ERROR: down"]);
  });

  it("may return its source, whose failures stay in their own fields", async () => {
    const tools = toolsWith(failing(new Error("down")));
    const query = serve(typeDefs, blocks, { tools, resolvers: { Book: { same: (book) => book } } });
    expect(await query("{ book { same { isbn stock } } }")).toEqual({
      data: { book: { same: { isbn: "978", stock: null } } },
      errors: ["book.same.stock TOOL_ERROR: down"],
    });
  });

  it("runs on data that a wire only passes along", async () => {
    const query = serve(typeDefs, bridgeOf("Query.book", "with books  o <- books"), {
      tools: toolsWith(),
      resolvers: { Book: { isbn: ({ isbn }) => `ISBN ${isbn}` } },
    });
    expect(await query("{ book { isbn } }")).toEqual({ data: { book: { isbn: "ISBN 978" } } });
  });

  it.each([true, false])("gets only what it requires, with partialSuccess %s", async (partialSuccess) => {
    const [link, depot] = [vi.fn(), returning({})];
    await run(link, depot, { requires: { "Book.link": ["isbn", "hidden"] }, partialSuccess });
    expect(link.mock.calls[0][0]).toStrictEqual({ isbn: "978", hidden: { shelf: 4 } });
    expect(depot).not.toHaveBeenCalled();
  });

  it("must be a field of the schema to be named in requires", () => {
    expect(() => schemaOf(typeDefs, blocks, { requires: { "Book.lnk": [] } })).toThrow(/"Book.lnk".*"Book.link"/);
  });
});

describe("two transforms of one schema", () => {
  it("stay lazy together", async () => {
    const depot = returning({});
    const first = schemaOf(typeDefs, blocks, { tools: toolsWith(depot) });
    const second = documentOf(bridgeOf("Book.link", `with parent as p  o <- "/{p.isbn}"`));
    const schema = bridgeTransform(first, second, { check: "off" });
    expect(await graphql({ schema, source: "{ book { link } }" })).toEqual({ data: { book: { link: "/978" } } });
    expect(depot).not.toHaveBeenCalled();
  });
});
