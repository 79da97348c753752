import { bridgeTransform } from "bridgewire";
import { graphql, GraphQLInputObjectType, GraphQLInt, GraphQLList } from "graphql";
import { GraphQLObjectType, GraphQLScalarType, GraphQLSchema } from "graphql";
import { describe, expect, it } from "vitest";
import { bridgeOf, documentOf } from "./support.js";

/** It reads dollars as cents, and writes cents. */
const Money = new GraphQLScalarType({
  name: "Money",
  serialize: (cents) => cents,
  parseValue: (dollars) => dollars * 100,
});
const Range = new GraphQLInputObjectType({ name: "Range", fields: { most: { type: Money, defaultValue: 500 } } });

describe("a default whose scalar doesn't read what it writes keeps its value", () => {
  it.each([
    ["an argument", { type: Money, defaultValue: 500 }, "", 500],
    ["a list", { type: new GraphQLList(Money), defaultValue: [500] }, "", [500]],
    ["an input object", { type: Range, defaultValue: { most: 700 } }, "", { most: 700 }],
    ["an input field", { type: Range }, "(a: {})", { most: 500 }],
  ])("in %s, with a bridge or without", async (_, a, given, expected) => {
    const seen = [];
    const note = (args) => seen.push(args.a);
    const fields = {
      own: { type: GraphQLInt, args: { a }, resolve: (_, args) => note(args) },
      bridged: { type: GraphQLInt, args: { a } },
    };
    const base = new GraphQLSchema({ query: new GraphQLObjectType({ name: "Query", fields }) });
    const document = documentOf(bridgeOf("Query.bridged", "with note  note.a <- i.a  o <- note"));
    const schema = bridgeTransform(base, document, { tools: { note }, check: "off" });
    await graphql({ schema, source: `{ own${given} bridged${given} }` });
    await graphql({ schema: base, source: `{ own${given} }` });
    expect(seen).toEqual([expected, expected, expected]);
  });
});
