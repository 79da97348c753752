import { makeExecutableSchema } from "@graphql-tools/schema";
import { getDirective, MapperKind, mapSchema } from "@graphql-tools/utils";
import { bridgeTransform } from "bridgewire";
import * as graphql from "graphql";
import { applyMiddleware } from "graphql-middleware";
import { describe, expect, it } from "vitest";
import { bridgeOf, documentOf, returning, summaryOf } from "../support.js";
import { ask, startYoga } from "./support.js";

describe("a schema built in code", () => {
  it("keeps its enum values, argument defaults, extensions and resolvers", async () => {
    const { GraphQLEnumType, GraphQLInt, GraphQLObjectType, GraphQLSchema } = graphql;
    const Size = new GraphQLEnumType({ name: "Size", values: { SMALL: { value: 1 }, LARGE: { value: 2 } } });
    const Box = new GraphQLObjectType({
      name: "Box",
      isTypeOf: (box) => box.size > 0,
      fields: { size: { type: Size }, litres: { type: GraphQLInt, resolve: ({ size }) => size * 10 } },
    });
    const box = { type: Box, args: { size: { type: Size, defaultValue: 1 } }, extensions: { owner: "depot" } };
    const given = new GraphQLSchema({ query: new GraphQLObjectType({ name: "Root", fields: { box } }) });
    const schema = bridgeTransform(given, documentOf(bridgeOf("Root.box", "o.size <- i.size + 1")), { check: "off" });
    expect(await ask(await startYoga(schema), "{ box { size litres } }")).toEqual({
      data: { box: { size: "LARGE", litres: 20 } },
    });
    expect(schema.getQueryType().getFields().box.extensions.owner).toBe("depot");
  });
});

const typeDefs = `
  directive @guarded on FIELD_DEFINITION
  type Query { member: Member, copy: Member, vault: String @guarded }
  type Member { name: String, phone: String @guarded }`;
const document = documentOf(
  bridgeOf("Query.member", "with members as m  o.name = Ada  o.phone = x-555  o.isPrivate <- m.isPrivate") +
    bridgeOf("Query.copy", "with members  o <- members") +
    bridgeOf("Query.vault", `o <- "gold"`),
);

function byDirective(schema, guard) {
  return mapSchema(schema, {
    [MapperKind.OBJECT_FIELD]: (field) => {
      if (!getDirective(schema, field, "guarded")) return field;
      const { resolve = graphql.defaultFieldResolver } = field;
      return { ...field, resolve: (...call) => guard(resolve, ...call) };
    },
  });
}

const byMiddleware = (schema, guard) => applyMiddleware(schema, { Query: { vault: guard }, Member: { phone: guard } });

const refusing = (isRefused) => (resolve, source, args, context, info) => {
  if (isRefused(source, context)) throw new graphql.GraphQLError("No.", { extensions: { code: "FORBIDDEN" } });
  return resolve(source, args, context, info);
};
const staffOnly = refusing((_, { request }) => !request.headers.has("x-staff"));
const publicOnly = refusing((member) => member.isPrivate);

describe.each([
  ["a directive transform", byDirective],
  ["graphql-middleware", byMiddleware],
])("a guard from %s", (_, guarded) => {
  const bridged = (schema) =>
    bridgeTransform(schema, document, {
      tools: { members: returning({ phone: "x-555", isPrivate: true }) },
      check: "off",
    });
  const orders = {
    before: (guard) => startYoga(bridged(guarded(makeExecutableSchema({ typeDefs }), guard))),
    after: (guard) => startYoga(guarded(bridged(makeExecutableSchema({ typeDefs })), guard)),
  };

  it.each(["before", "after"])("put on %s ours is never skipped below a bridged field", async (order) => {
    const url = await orders[order](staffOnly);
    const query = "{ member { name phone } copy { phone } }";
    const { data, errors } = summaryOf(await ask(url, query));
    expect(data).toEqual({ member: { name: "Ada", phone: null }, copy: { phone: null } });
    expect(errors.sort()).toEqual(["copy.phone FORBIDDEN: No.", "member.phone FORBIDDEN: No."]);
    expect(await ask(url, query, { headers: { "x-staff": "1" } })).toEqual({
      data: { member: { name: "Ada", phone: "x-555" }, copy: { phone: "x-555" } },
    });
  });

  it("guards a bridged field itself only if it is put on after ours", async () => {
    expect((await ask(await orders.after(staffOnly), "{ vault }")).data).toEqual({ vault: null });
    expect((await ask(await orders.before(staffOnly), "{ vault }")).data).toEqual({ vault: "gold" });
  });

  it("put on before ours reads a field of its source that is not selected", async () => {
    const result = await ask(await orders.before(publicOnly), "{ member { phone } }");
    expect(summaryOf(result).errors).toEqual(["member.phone FORBIDDEN: No."]);
  });

  it("put on after ours fails, and lets nothing through, if it reads a field that is pending", async () => {
    const { data, errors } = await ask(await orders.after(publicOnly), "{ member { phone } }");
    expect([data, errors.length]).toEqual([{ member: { phone: null } }, 1]);
  });

  it("put on after ours reads a field that is ready", async () => {
    const result = await ask(await orders.after(refusing(({ name }) => name === "Ada")), "{ member { phone } }");
    expect(summaryOf(result).errors).toEqual(["member.phone FORBIDDEN: No."]);
  });
});
