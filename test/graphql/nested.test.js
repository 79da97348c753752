import { executeBridge } from "bridgewire";
import { executeBridge as executeCompiled } from "bridgewire/compiler";
import { parse, subscribe } from "graphql";
import { describe, expect, it } from "vitest";
import { batching, bridgeOf, documentOf, echoing, failing, inputsOf, returning, schemaOf, serve } from "./support.js";

const typeDefs = `
  type Query { wired: [Parcel], byHand: [Parcel], courier(id: Int): Courier }
  type Mutation { move(id: Int): Courier }
  type Subscription { moved: Courier }
  type Parcel { id: Int, weight: Int, courier(lang: String): Courier }
  type Courier { id: Int, lang: String }`;
const wired = (more = "") =>
  bridgeOf(
    "Query.wired",
    `with scale  o <- [1, 2][] as n { .id <- n  .by.id <- n * 10  .by.load <- scale.load  .weight <- scale.grams ${more} }`,
  );
const lookUp = (operation, id, memoize = "") =>
  bridgeOf(operation, `with couriers as c ${memoize}  with parent as p  c.id <- ${id}  o.id <- c.id  o.lang <- i.lang`);
const resolvers = { Query: { byHand: async () => [{ by: { id: 7 } }] } };

describe("with parent", () => {
  const courier = lookUp("Parcel.courier", "p.by.id");

  it("pulls from a bridged object only the path that is read", async () => {
    const tools = { couriers: echoing(), scale: returning({}) };
    expect(
      await serve(typeDefs, wired() + courier, { tools })(`{ wired { courier(lang: "pt") { id lang } } }`),
    ).toEqual({
      data: { wired: [10, 20].map((id) => ({ courier: { id, lang: "pt" } })) },
    });
    expect(tools.scale).not.toHaveBeenCalled();
  });

  it("gives a tool plain data when it is read whole", async () => {
    const tools = { couriers: echoing(), scale: returning({ grams: 5, load: 1 }) };
    await serve(typeDefs, wired() + lookUp("Parcel.courier", "p"), { tools })("{ wired { courier { id } } }");
    expect(inputsOf(tools.couriers)[0]).toStrictEqual({ id: { id: 1, by: { id: 10, load: 1 }, weight: 5 } });
  });

  it("reads an element of what a catch gives for a mapping, whether whole or by a key", async () => {
    const tools = { scale: failing(new Error("down")) };
    const parcels = wired(`\n.stops <- [1][] as stop { .id <- scale.id } catch [{ "id": 9 }]`);
    const run = (wires) =>
      serve(typeDefs, parcels + bridgeOf("Parcel.courier", `with parent as p  ${wires}`), { tools })(
        "{ wired { courier { id } } }",
      );
    const expected = { data: { wired: [{ courier: { id: 9 } }, { courier: { id: 9 } }] } };
    expect(await run("o.id <- p.stops[0].id")).toEqual(expected);
    expect(await run("o <- p.stops[0]")).toEqual(expected);
  });

  it("passes on the failure of what it reads, which ?. and catch absorb", async () => {
    const tools = { scale: failing(new Error("down")) };
    const run = (wire) =>
      serve(typeDefs, wired() + bridgeOf("Parcel.courier", `with parent as p  o.id <- ${wire}`), { tools })(
        "{ wired { courier { id } } }",
      );
    expect((await run("p.weight")).errors[0]).toBe("wired.0.courier.id TOOL_ERROR: down");
    expect(await run("p?.weight ?? 3")).toEqual(await run("p.by.load catch 3"));
    expect((await run("p?.weight ?? 3")).data.wired[0]).toEqual({ courier: { id: 3 } });
  });

  it("is the root value for a root field", async () => {
    const query = serve(typeDefs, lookUp("Query.courier", "p.id"), { tools: { couriers: echoing() } });
    expect(await query("{ courier { id } }", { rootValue: { id: 4 } })).toEqual({ data: { courier: { id: 4 } } });
  });

  it("is an option standalone", async () => {
    const call = { document: documentOf(courier), operation: "Parcel.courier", tools: { couriers: echoing() } };
    expect((await executeBridge({ ...call, parent: { by: { id: 3 } } })).data.id).toBe(3);
  });

  it.each([`tool parent from couriers { .id = 9 }`, `define parent { with output as o  o.id = 9 }`])(
    "leaves the name to %s",
    async (block) => {
      const query = serve(typeDefs, block + "\n" + lookUp("Query.courier", "p.id"), { tools: { couriers: echoing() } });
      expect(await query("{ courier { id } }", { rootValue: { id: 4 } })).toEqual({ data: { courier: { id: 9 } } });
    },
  );
});

describe("a field's own bridge", () => {
  it.each([true, false])("wins over its parent's wire, with partialSuccess %s", async (partialSuccess) => {
    const tools = { couriers: echoing(), scale: failing(new Error("down")) };
    const query = serve(typeDefs, wired(" .courier <- scale") + lookUp("Parcel.courier", "p.id"), {
      tools,
      partialSuccess,
    });
    expect((await query("{ wired { courier { id } } }")).data.wired[1]).toEqual({ courier: { id: 2 } });
    expect(tools.scale).not.toHaveBeenCalled();
  });

  it("wins over that of its interface, which answers for the other implementations", async () => {
    const types = `type Query { all: [Thing] }  interface Thing { label: String }
      type Box implements Thing { label: String }  type Bag implements Thing { label: String }`;
    const query = serve(types, bridgeOf("Thing.label", `o <- "thing"`) + bridgeOf("Box.label", `o <- "box"`));
    const rootValue = { all: [{ __typename: "Box" }, { __typename: "Bag" }] };
    expect((await query("{ all { label } }", { rootValue })).data.all).toEqual([{ label: "box" }, { label: "thing" }]);
  });
});

describe.each([
  ["field by field", undefined],
  ["by the interpreter", executeBridge],
  ["by the compiler", executeCompiled],
])("bridges that are run %s", (_, engine) => {
  const define = (couriers, memoize) => [
    typeDefs,
    wired() +
      lookUp("Parcel.courier", "p.by.id", memoize) +
      lookUp("Query.courier", "i.id", memoize) +
      lookUp("Mutation.move", "i.id", memoize) +
      lookUp("Subscription.moved", "p.to", memoize),
    {
      tools: { couriers, scale: returning({}) },
      executeBridge: engine,
      resolvers: {
        ...resolvers,
        Subscription: {
          moved: {
            async *subscribe() {
              yield* [{ to: 1 }, { to: 1 }, { to: 2 }];
            },
          },
        },
      },
    },
  ];
  const EVERYWHERE = "{ wired { courier { id } } byHand { courier { id } } a: courier(id: 7) { id } }";

  it("share one batch across elements, nested bridges and root fields", async () => {
    const couriers = batching();
    const { data } = await serve(...define(couriers))(EVERYWHERE);
    expect([data.wired[1].courier.id, data.byHand[0].courier.id, data.a.id]).toEqual([20, 7, 7]);
    expect(inputsOf(couriers).map((batch) => batch.map(({ id }) => id).sort())).toEqual([[10, 20, 7, 7]]);
  });

  it("memoize across a query, with one cache for each with line", async () => {
    const couriers = echoing();
    const fields =
      "a: byHand { courier { id } } b: byHand { courier { id } } c: courier(id: 7) { id } d: courier(id: 7) { id }";
    await serve(...define(couriers, "memoize"))(`{ ${fields} }`);
    expect(inputsOf(couriers)).toEqual([{ id: 7 }, { id: 7 }]);
  });

  it("share nothing between two requests with one context", async () => {
    const couriers = batching();
    const [query, contextValue] = [serve(...define(couriers, "memoize")), {}];
    await Promise.all([1, 2].map(() => query("{ courier(id: 1) { id } }", { contextValue })));
    expect(inputsOf(couriers)).toEqual([[{ id: 1 }], [{ id: 1 }]]);
  });

  it("share nothing between the root fields of a mutation", async () => {
    const couriers = echoing();
    await serve(...define(couriers, "memoize"))("mutation { a: move(id: 1) { id again: id } b: move(id: 1) { id } }");
    expect(couriers).toHaveBeenCalledTimes(2);
  });

  it("map each event of a subscription, and share nothing between two", async () => {
    const couriers = echoing();
    const schema = schemaOf(...define(couriers, "memoize"));
    const ids = [];
    const events = await subscribe({ schema, document: parse("subscription { moved { id } }"), contextValue: {} });
    for await (const { data } of events) ids.push(data.moved.id);
    expect([ids, couriers.mock.calls.length]).toEqual([[1, 1, 2], 3]);
  });
});
