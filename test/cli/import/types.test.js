import { describe, expect, it } from "vitest";
import { boolean, content, gives, giving, imported, integer, list, object, openapi, ref, string } from "./support.js";

const saving = (schema, schemas) =>
  openapi(
    {
      "/things": {
        post: { operationId: "save", requestBody: { required: true, ...content(schema) }, ...gives(schema) },
      },
    },
    schemas,
  );

describe("imported types", () => {
  it("have GraphQL's spelling, while the upstream keeps its own", async () => {
    const state = { enum: ["in-stock", "sold out", "1.5", "-price", "price", ""] };
    const pet = object(
      { pet_name: string, "@type": string, _id: string, id: string, state, owner: ref("pet_record") },
      ["pet_name"],
    );
    const { type, ask } = await imported(saving(ref("pet_record"), { pet_record: pet }));
    expect(type("PetRecordInput")).toBe(
      "input PetRecordInput { petName: String! type: String _id: String id: String state: PetRecordState owner: PetRecordInput }",
    );
    expect(type("PetRecordState")).toBe("enum PetRecordState { IN_STOCK SOLD_OUT _1_5 MINUS_PRICE PRICE EMPTY }");

    const sent = { pet_name: "Rex", "@type": "dog", state: "sold out", owner: { pet_name: "Tom", state: "" } };
    const input = '{ petName: "Rex", type: "dog", state: SOLD_OUT, owner: { petName: "Tom", state: EMPTY } }';
    const { data, request } = await ask(
      `mutation { save(input: ${input}) { petName type state owner { petName state } } }`,
      sent,
    );
    expect(JSON.parse(request.body)).toEqual(sent);
    expect(data.save).toEqual({
      petName: "Rex",
      type: "dog",
      state: "SOLD_OUT",
      owner: { petName: "Tom", state: "EMPTY" },
    });
  });

  it("merge allOf, and keep read-only and write-only properties to their side", async () => {
    const Base = object({ id: { ...string, readOnly: true }, name: string }, ["id", "name"]);
    const User = {
      allOf: [ref("Base"), object({ password: { ...string, writeOnly: true }, old: { ...boolean, deprecated: true } })],
      description: "A person.",
    };
    const { type } = await imported(saving(ref("User"), { Base, User }));
    expect(type("User")).toBe('"""A person.""" type User { id: String name: String old: Boolean @deprecated }');
    expect(type("UserInput")).toBe(
      '"""A person.""" input UserInput { name: String! password: String old: Boolean @deprecated }',
    );
  });

  it("keep every digit of an int64, both ways", async () => {
    const { ask } = await imported(saving(object({ id: { ...integer, format: "int64" } })));
    const reply = (_, response) => response.end('{"id":9007199254740993}');
    const { data, request } = await ask('mutation { save(input: { id: "9007199254740995" }) { id } }', reply);
    expect([request.body, data.save.id]).toEqual(['{"id":9007199254740995}', "9007199254740993"]);
  });

  it.each([
    [integer, "Integer", "BigInt"],
    [{ ...integer, minimum: 0 }, "Integer", "BigInt"],
    [{ ...integer, enum: [1, 2 ** 40] }, "Integer", "BigInt"],
    [{ anyOf: [{ ...integer, maximum: 9 }, integer] }, "Integer", "BigInt"],
    [{ ...integer, format: "int32" }, "Int", "Int"],
    [{ ...integer, maximum: 100 }, "Int", "Int"],
    [{ ...integer, enum: [1, 2] }, "Int", "Int"],
    [{ ...integer, maximum: 2 ** 31 }, "BigInt", "BigInt"],
  ])("make %j an Int only if it is known to fit", async (size, output, input) => {
    const { type } = await imported(saving(ref("File"), { File: object({ size }) }));
    expect([type("File"), type("FileInput")]).toEqual([
      `type File { size: ${output} }`,
      `input FileInput { size: ${input} }`,
    ]);
  });

  it("carry an integer with no format past 32 bits, and round none", async () => {
    const { ask } = await imported(saving(object({ ids: list(integer) })));
    const body = '{"ids":[7,1767225600000,9007199254740993]}';
    const source = "mutation { save(input: { ids: [7, 1767225600000, 9007199254740993] }) { ids } }";
    const { data, request } = await ask(source, (_, response) => response.end(body));
    expect([request.body, data.save.ids]).toEqual([body, [7, 1767225600000, "9007199254740993"]]);
  });

  it("take a list where the API takes one of a choice, or a list of them", async () => {
    const schemas = { Rule: { anyOf: [object({ key: string }), object({ id: string })] } };
    const { ask } = await imported(saving(object({ must: { anyOf: [ref("Rule"), list(ref("Rule"))] } }), schemas));
    const { request } = await ask('mutation { save(input: { must: { key: "a" } }) { must } }');
    expect(request.body).toBe('{"must":[{"key":"a"}]}');
  });

  it("give a map as entries at any depth of a result, and take it as JSON", async () => {
    const counts = { type: "object", additionalProperties: integer };
    const { ask, summary } = await imported(
      saving(ref("Stock"), { Stock: object({ by_shop: list({ additionalProperties: counts }) }) }),
    );
    const reply = { by_shop: [{ oslo_1: { tea: 2 } }] };
    const source =
      "mutation { save(input: { byShop: [{ oslo_1: { tea: 2 } }] }) { byShop { key value { key value } } } }";
    const { data, request } = await ask(source, reply);
    expect(data.save.byShop).toEqual([[{ key: "oslo_1", value: [{ key: "tea", value: 2 }] }]]);
    expect(JSON.parse(request.body)).toEqual(reply);
    expect(summary).toContain("JSON, since it is a map in an input:\n  StockInput.byShop\n");
    expect(await ask("mutation { save(input: {}) { byShop { key } } }")).toMatchObject({
      data: { save: { byShop: null } },
      errors: undefined,
    });
  });

  it("let an input that requires itself be written", async () => {
    const { type } = await imported(saving(ref("Link"), { Link: object({ next: ref("Link") }, ["next"]) }));
    expect(type("LinkInput")).toBe("input LinkInput { next: LinkInput }");
  });

  it("are told apart by words, not numbers", async () => {
    const one = object({ a: string });
    const schemas = { Query: one, order_line: one, OrderLine: one, "com.shop.v1.Cart": one };
    const { type } = await imported(
      giving(
        object({
          a: ref("Query"),
          b: ref("order_line"),
          c: ref("OrderLine"),
          d: ref("com.shop.v1.Cart"),
          entries: list(one),
        }),
        schemas,
      ),
    );
    expect(type("ThingResult")).toBe(
      "type ThingResult { a: QueryObject b: OrderLineObject c: OrderLine d: Cart entries: [ThingResultEntry] }",
    );
  });

  it("are JSON where nothing better fits, and the summary says why", async () => {
    const properties = {
      any: {},
      mixed: { oneOf: [string, integer] },
      lost: ref("Gone"),
      far: { $ref: "https://example.invalid/a.json" },
      nest: ref("Nest"),
    };
    const { summary } = await imported(giving(object(properties), { Nest: list(ref("Nest")) }));
    expect(summary.split("\n\nWrote")[0].split("\n\n")).toEqual([
      "JSON, since the document gives no type:\n  ThingResult.any",
      "JSON, since it may be one of several kinds of value:\n  ThingResult.mixed",
      "JSON, since its $ref #/components/schemas/Gone leads nowhere:\n  ThingResult.lost",
      "JSON, since its $ref https://example.invalid/a.json is not a relative path, and nothing is fetched:\n  ThingResult.far",
      "JSON, since it is a list that contains itself:\n  ThingResult.nest",
    ]);
  });
});

describe("a choice of schemas", () => {
  const pets = [
    { kind: "cat", lives: 9 },
    { kind: "dog", barks: true },
  ];
  const selection = "{ thing { __typename ... on Cat { lives } ... on Dog { barks } } }";
  const told = [
    { __typename: "Cat", lives: 9 },
    { __typename: "Dog", barks: true },
  ];
  const oneOf = [ref("Cat"), ref("Dog")];
  const discriminator = { propertyName: "kind", mapping: { cat: "#/components/schemas/Cat", dog: "Dog" } };

  it.each([
    ["a discriminator", { oneOf, discriminator }, string, string],
    ["a constant in each option", { anyOf: [...oneOf, { type: "null" }] }, { const: "cat" }, { enum: ["dog"] }],
  ])("is a union with %s", async (_, Pet, cat, dog) => {
    const schemas = {
      Pet,
      Cat: object({ kind: cat, lives: integer }, ["kind"]),
      Dog: object({ kind: dog, barks: boolean }, ["kind"]),
    };
    const { type, ask } = await imported(giving(list(ref("Pet")), schemas));
    expect(type("Pet")).toBe("union Pet = Cat | Dog");
    expect((await ask(selection, pets)).data.thing).toEqual(told);
  });

  it("is an interface where the options extend a base, even one that adds nothing to it", async () => {
    const Pet = { ...object({ kind: { enum: ["cat", "dog", "fish"] }, name: string }, ["kind"]), discriminator };
    const schemas = { Pet, Cat: { allOf: [ref("Pet")] }, Dog: { allOf: [ref("Pet"), object({ barks: boolean })] } };
    const { ask } = await imported(giving(list(ref("Pet")), schemas));
    const { data } = await ask("{ thing { __typename kind } }", [...pets, { kind: "fish" }]);
    expect(data.thing).toEqual([
      { __typename: "Cat", kind: "CAT" },
      { __typename: "Dog", kind: "DOG" },
      { __typename: "PetOther", kind: "FISH" },
    ]);
  });

  it("is one type with all the properties where nothing tells the options apart", async () => {
    const Payment = {
      oneOf: [
        object({ sum: integer, card: string }, ["sum", "card"]),
        object({ sum: { type: "number" }, iban: string }, ["sum"]),
      ],
    };
    const { type } = await imported(saving(ref("Payment"), { Payment }));
    expect(type("Payment")).toBe("type Payment { sum: Float card: String iban: String }");
    expect(type("PaymentInput")).toBe("input PaymentInput { sum: Float! card: String iban: String }");
  });

  it("is an enum where each option is a number with a title", async () => {
    const Level = {
      type: "integer",
      oneOf: [
        { const: 0, title: "Low" },
        { const: 5, title: "Very high" },
      ],
    };
    const { ask } = await imported(saving(object({ level: ref("Level") }), { Level }));
    const { data, request } = await ask("mutation { save(input: { level: VERY_HIGH }) { level } }", { level: 0 });
    expect([request.body, data.save.level]).toEqual(['{"level":5}', "LOW"]);
  });
});
