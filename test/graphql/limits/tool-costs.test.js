import { makeExecutableSchema } from "@graphql-tools/schema";
import { mapSchema, MapperKind, printSchemaWithDirectives } from "@graphql-tools/utils";
import { apolloQueryLimits, bridgeTransform, useQueryLimits } from "bridgewire";
import { buildSchema, introspectionFromSchema, lexicographicSortSchema } from "graphql";
import { applyMiddleware } from "graphql-middleware";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { apolloClient, asUser, documentOf, schemaOf, yogaClient } from "../guards/support.js";

const TYPES = `
  scalar JSON
  type T { a: String, b: String, json: JSON, inner: T, own: T, list: [T] }
  type Query { grid(first: Int): [[T]], cube(first: Int): [[[T]]], one(first: Int): T, many(first: Int): [T] }
  type Mutation { save: T }`;
const tools = {
  x: async () => ({}),
  y: async () => ({}),
  local: Object.assign(() => ({}), { bridge: { sync: true } }),
  bulk: Object.assign(async (inputs) => inputs, { bridge: { batch: true } }),
};
const bridge = (operation, body) => `bridge ${operation} { with x  with y  with output as o  ${body} }`;
const one = (body) => bridge("Query.one", body);
const many = (element) => bridge("Query.many", `o <- x.rows[] as row { ${element} }`);

async function costOf(schema, query, limits) {
  const { errors } = await yogaClient(schema, [useQueryLimits({ maxCost: 0, ...limits })])(query);
  return errors[0].extensions.actual;
}

/** How many calls the query is charged for: its cost over the same query on a schema with no bridges, in tens. */
async function callsOf(bridges, query, options) {
  const plain = await costOf(buildSchema(TYPES), query);
  return ((await costOf(schemaOf(TYPES, bridges, { tools, ...options }), query)) - plain) / 10;
}

const APART = one("o.a <- x.a  o.b <- y.b");
const PAIR = "define pair { with x  with y  with input as i  with output as o  o.a <- x.a  o.b <- y.b  o.c <- i.c }";
const BATCH = '{ "param": "id", "key": "id" }';
const httpWith = (setting) => `tool api from std.httpCall { .baseUrl = "http://localhost"  ${setting} }`;
const PER_ROW = many("with api  api.id <- row.id  .a <- api.a");

describe("a query is charged", () => {
  it.each([
    ["only for the selected wires", APART, "{ one { a } }", 1],
    [
      "for an inner list by its usual size, whatever `first` says of the list literal around it",
      bridge("Query.grid", "o <- [x.rows[] as r => { a: y(id: r).a }]"),
      "{ grid(first: 1) { a } }",
      11,
    ],
    [
      "likewise for the innermost of three mappings",
      bridge("Query.cube", "o <- x.rows[] as p => p[] as q => q[] as r => { a: y(id: r).a }"),
      "{ cube(first: 1) { a } }",
      101,
    ],
    ["for each of two tools", APART, "{ one { a b } }", 2],
    [
      "once for a shared call",
      one("o.a <- x.a  o.inner.b <- x.b"),
      "{ one { a c: a ...F } } fragment F on T { inner { b } }",
      1,
    ],
    ["for each alias of a bridged field", APART, "{ p: one { a } q: one { a } }", 2],
    ["for the calls that a call needs", one("y.id <- x.id  o.a <- y.a"), "{ one { a } }", 2],
    ["for every fallback", one("o.a <- x.a || y.a"), "{ one { a } }", 2],
    ["for each pipe", one("with input as i  o.a <- x:i.p  o.b <- x:i.q"), "{ one { a b } }", 2],
    ["always for a force", one("force y  o.a <- x.a"), "{ one { __typename } }", 1],
    ["for a root wire", one("o <- x"), "{ one { a } }", 1],
    ["for all of a JSON field", one("o.json.p <- x.a  o.json.q <- y.a"), "{ one { json } }", 2],
    ["nothing for std's helpers", one("with std.str.toUpperCase as up  o.a <- up:x.a"), "{ one { a } }", 1],
    ["for a synchronous tool of the owner's", one("with local  o.a <- local.a"), "{ one { a } }", 1],
    ["per element", many("with y as d  d.id <- row.id  .a <- d.a"), "{ many(first: 25) { a } }", 26],
    ["once for an outer call that elements read", many(".a <- y.a"), "{ many(first: 25) { a } }", 2],
    ["not for an element's unselected call", many(".a <- y:row.id"), "{ many { b } }", 1],
    ["always for an element's filter", many(".a <- y:row.id ?? continue"), "{ many { b } }", 11],
    [
      "per element of an inner list",
      many(".list <- row.sub[] as s { .a <- y:s }"),
      "{ many(first: 3) { list { a } } }",
      31,
    ],
    ["per element of a connection", one("o.list <- x[] as s { .a <- y:s }"), "{ one(first: 40) { list { a } } }", 41],
    [
      "per element of an alias",
      bridge("Query.many", "alias all <- x[] as s { .a <- y:s }  o <- all"),
      "{ many(first: 40) { a } }",
      41,
    ],
    ["once for a batch tool", many("with bulk  .a <- bulk:row.id"), "{ many(first: 500) { a } }", 2],
    ["per element for plain HTTP", httpWith("") + PER_ROW, "{ many { a } }", 11],
    ["once for http.batch", httpWith(`.http.batch = ${BATCH}`) + PER_ROW, "{ many { a } }", 2],
    ["once for http.batch in an object", httpWith(`.http = { "batch": ${BATCH} }`) + PER_ROW, "{ many { a } }", 2],
    [
      "once for http.batch by key",
      httpWith('.http.batch.param = "id"  .http.batch.key = "id"') + PER_ROW,
      "{ many { a } }",
      2,
    ],
    [
      "for a tool block's own calls",
      "tool t from x { with y  .token <- y.token }" + one("with t  o.a <- t.a"),
      "{ one { a } }",
      2,
    ],
    ["for the selected part of a define", PAIR + one("with pair  o <- pair"), "{ one { a } }", 1],
    [
      "for each instance of a define",
      PAIR + one("with pair as p  with pair as q  o.a <- p.a  o.b <- q.a"),
      "{ one { a b } }",
      2,
    ],
    [
      "for the inputs that a define reads",
      PAIR + one("with pair  pair.c <- x.c  pair.d <- y.d  o.a <- pair.c"),
      "{ one { a } }",
      1,
    ],
    ["for a bridge in a list", bridge("T.own", "o.a <- x.a"), "{ many(first: 7) { own { a } } }", 7],
    [
      "once a level for a batching bridge",
      bridge("T.own", "with bulk  o <- bulk"),
      "{ many { own { own { a } } p: own { a } } }",
      2,
    ],
    [
      "for each batch of a mutation",
      bridge("Mutation.save", "with bulk  o <- bulk"),
      "mutation { p: save { a } q: save { a } }",
      2,
    ],
    [
      "for what a bridge reads of its parent",
      APART + bridge("T.own", "with parent as p  o.a <- p.b"),
      "{ one { own { a } } }",
      1,
    ],
  ])("%s", async (_, bridges, query, calls) => {
    expect(await callsOf(bridges, query)).toBe(calls);
  });

  it("for all that a hand-written resolver or an output schema reads", async () => {
    const resolvers = { T: { json: () => 1 } };
    expect(await callsOf(APART, "{ one { json } }", { resolvers })).toBe(2);
    expect(await callsOf(APART, "{ one { json } }", { resolvers, requires: { "T.json": ["a"] } })).toBe(1);
    expect(await callsOf(APART, "{ one { a } }", { guards: { "Query.one": { output: z.any() } } })).toBe(2);
  });

  it("what fieldCosts says, in place of the field and its calls", async () => {
    const schema = schemaOf(TYPES, APART, { tools });
    expect(await costOf(schema, "{ one { a b } }", { fieldCosts: { "Query.one": 100 } })).toBe(102);
    expect(await costOf(schema, "{ one { a b } }", { fieldCosts: { "T.a": 3 } })).toBe(1 + 3 + 11);
  });
});

describe("wiring of any size is priced", () => {
  it("when aliases form a long chain", async () => {
    const aliases = Array.from({ length: 5000 }, (_, at) => `alias n${at + 1} <- n${at}`).join("\n");
    expect(await callsOf(one(`alias n0 <- x.a\n${aliases}\no.a <- n5000`), "{ one { a } }")).toBe(1);
  });

  it("when defines multiply", async () => {
    const level = (at) =>
      `define d${at + 1} { with d${at} as p  with d${at} as q  with output as o  o.a <- p.a + q.a }`;
    const defines = [
      "define d0 { with x  with output as o  o.a <- x.a }",
      ...Array.from({ length: 40 }, (_, at) => level(at)),
    ];
    const using = (name) => `${defines.join("\n")} ${one(`with ${name} as d  o.a <- d.a`)}`;
    expect(await callsOf(using("d8"), "{ one { a } }")).toBe(256);
    expect(await costOf(schemaOf(TYPES, using("d40"), { tools }), "{ one { a } }")).toBe(Number.MAX_SAFE_INTEGER);
  });

  it("under fragments that multiply", async () => {
    const level = (_, at) => `fragment F${at} on T { p: own { ...F${at + 1} } q: own { ...F${at + 1} } }`;
    const query = `{ one { ...F0 } } ${Array.from({ length: 40 }, level).join(" ")} fragment F40 on T { a }`;
    expect(await callsOf(APART + bridge("T.own", "o.a <- x.a"), query)).toBe(2 ** 40);
  });

  it("when defines use each other", async () => {
    const define = (name, other) =>
      `define ${name} { with ${other} as d  with x  with output as o  o.a <- d.a || x.a }`;
    expect(await callsOf(define("p", "q") + define("q", "p") + one("with p  o.a <- p.a"), "{ one { a } }")).toBe(2);
  });
});

describe("the wiring that a schema carries", () => {
  it.each([
    ["mapSchema", (schema) => mapSchema(schema, { [MapperKind.OBJECT_FIELD]: (field) => ({ ...field }) })],
    ["middleware", (schema) => applyMiddleware(schema, (resolve, ...call) => resolve(...call))],
    ["sorting", lexicographicSortSchema],
    ["another bridgeTransform", (schema) => bridgeTransform(schema, () => documentOf(""))],
  ])("outlives %s", async (_, transform) => {
    expect(await costOf(transform(schemaOf(TYPES, APART, { tools })), "{ one { a } }")).toBe(12);
  });

  it("shows neither in the SDL nor in introspection", () => {
    const [plain, bridged] = [makeExecutableSchema({ typeDefs: TYPES }), schemaOf(TYPES, APART, { tools })];
    expect(printSchemaWithDirectives(bridged)).toBe(printSchemaWithDirectives(plain));
    expect(introspectionFromSchema(lexicographicSortSchema(bridged))).toEqual(
      introspectionFromSchema(lexicographicSortSchema(plain)),
    );
  });
});

describe.each([
  ["Yoga", (schema) => yogaClient(schema, [useQueryLimits({ maxCost: 5 })])],
  ["Apollo", (schema) => apolloClient(schema, [apolloQueryLimits({ maxCost: 5 })])],
])("a document function on %s", (_, clientOf) => {
  const documents = { cheap: documentOf(one('o.a = "a"')), dear: documentOf(APART) };

  it("is called once, and the document that it gives is priced", async () => {
    const choose = vi.fn(({ user }) => documents[user]);
    const query = clientOf(bridgeTransform(buildSchema(TYPES), choose, { tools }));
    expect((await query("{ one { a } }", asUser("dear"))).errors[0].extensions.actual).toBe(12);
    expect(await query("{ one { a } }", asUser("cheap"))).toEqual({ data: { one: { a: "a" } } });
    expect(choose).toHaveBeenCalledTimes(2);
  });

  it("that throws is not asked again, and fails the fields as it does without limits", async () => {
    const choose = vi.fn(() => documents.dear).mockImplementationOnce(() => JSON.parse("{"));
    const result = await clientOf(bridgeTransform(buildSchema(TYPES), choose, { tools }))("{ one { a } }");
    expect([result.data, result.errors[0].path]).toEqual([{ one: null }, ["one"]]);
    expect(choose).toHaveBeenCalledTimes(1);
  });
});

describe("under a rename or a type bridge, a query is charged", () => {
  it("for a wire to the upstream's key", async () => {
    expect(await callsOf(`rename T { a = first }\n${one("o.first <- x.a  o.b <- y.b")}`, "{ one { a } }")).toBe(1);
  });

  it("for the type bridge's calls, once for each value, and for what it reads of its parent", async () => {
    const types = `${TYPES} union U = T extend type Query { us(first: Int): [U] }`;
    const list = "bridge Query.us <- local()[] as r => { id: x(), b: y() }";
    const costWith = (chain) =>
      costOf(schemaOf(types, `${list}\nbridge U.__typename <- ${chain}`, { tools }), "{ us(first: 3) { __typename } }");
    const free = await costWith('"T"');
    expect([(await costWith("y()")) - free, (await costWith("y(id: parent.id)")) - free]).toEqual([30, 60]);
  });
});
