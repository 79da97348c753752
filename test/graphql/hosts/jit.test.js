import { graphql, parse } from "graphql";
import { compileQuery } from "graphql-jit";
import { describe, expect, it } from "vitest";
import { bridgeOf, echoing, inputsOf, schemaOf, summaryOf } from "../support.js";
import { shop } from "./shop.js";
import { allOf } from "./support.js";

const compile = (schema, source) => compileQuery(schema, parse(source));

async function expectSameAsGraphql(schema, source, variableValues) {
  const result = summaryOf(await compile(schema, source).query(undefined, {}, variableValues));
  expect(result).toEqual(summaryOf(await graphql({ schema, source, variableValues })));
  return result;
}

describe("under graphql-jit", () => {
  it("data and errors are those of graphql-js", async () => {
    const { errors } = await expectSameAsGraphql(shop().schema, "{ book { isbn title stock author { id } } }");
    expect(errors).toHaveLength(2);
  });

  it.each([true, false])("a skipped field calls nothing, with partialSuccess %s", async (partialSuccess) => {
    const { schema, tools } = shop({ partialSuccess });
    const source = "query ($all: Boolean!) { book { title ... @include(if: $all) { stock } } }";
    await expectSameAsGraphql(schema, source, { all: false });
    expect(tools.depot).not.toHaveBeenCalled();
  });

  it("unions, failed filters and hand-written resolvers work below a bridge", async () => {
    const typeDefs = `type Query { wired: [Item], asked: [Item] }  union Item = Book | Map
      type Book { title: String, loud: String }  type Map { title: String }`;
    const items = (field, key) =>
      bridgeOf(
        `Query.${field}`,
        `with echo  o <- [{"is": "Book"}, null, {"is": "Map"}][] as n {
          alias e <- echo:n  .${key} <- e.in?.is  .title <- e.in.is ?? continue }`,
      );
    const resolvers = { Item: { __resolveType: ({ kind }) => kind }, Book: { loud: ({ title }) => `${title}!` } };
    const blocks = items("wired", "__typename") + items("asked", "kind");
    const schema = schemaOf(typeDefs, blocks, { resolvers, tools: { echo: echoing() } });
    for (const field of ["wired", "asked"]) {
      const { data } = await expectSameAsGraphql(schema, `{ ${field} { ... on Book { loud } ... on Map { title } } }`);
      expect(data[field]).toEqual([{ loud: "Book!" }, null, { title: "Map" }]);
    }
  });

  it("each run of one compiled query has a batch of its own, even with one context", async () => {
    const { schema, tools } = shop();
    const [{ query }, context] = [compile(schema, "{ shelf { author { id } } }"), {}];
    await Promise.all([query(undefined, context), query(undefined, context)]);
    expect(inputsOf(tools.authors).map(({ length }) => length)).toEqual([3, 3]);
  });

  it("the fields of one event share a batch, and two events share no memo", async () => {
    const { schema, tools } = shop();
    const { subscribe } = compile(schema, "subscription { sold { isbn a: author { id } b: author { id } } }");
    const events = await allOf(await subscribe(undefined, {}, {}));
    expect(events.map(({ data }) => data.sold.isbn)).toEqual(["1", "1", "2"]);
    expect([tools.books.mock.calls.length, ...inputsOf(tools.authors).map(({ length }) => length)]).toEqual([
      3, 2, 2, 2,
    ]);
  });
});
