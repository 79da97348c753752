import { describe, expect, it, vi } from "vitest";
import { executeQuery, formatBridgeError, parseBridge } from "bridgewire";
import { faultsOf, passing, queryRunner } from "./support.js";

describe("laziness", () => {
  const forecast = vi.fn(async () => ({ celsius: 4 }));
  const run = queryRunner(
    `bridge Query.city { with forecast  with input as i  with output as o
       o.name <- i.name  o.weather.celsius <- forecast.celsius  o.weather.unit = "C" }`,
    { forecast },
  );

  it.each([
    `{ city(name: "Oslo") { name weather { unit } } }`,
    `{ city { name weather @skip(if: true) { celsius } } }`,
    `query ($all: Boolean = false) { city { name ...W @include(if: $all) } } fragment W on City { weather }`,
    `{ city { name ... @skip(if: true) @include(if: true) { weather } } }`,
  ])("calls no tool that %s does not need", async (query) => {
    forecast.mockClear();
    expect(await run(query)).not.toHaveProperty("errors");
    expect(forecast).not.toHaveBeenCalled();
  });

  it("gives a field with no selection whole, with one call for all its readers", async () => {
    forecast.mockClear();
    const { data } = await run(`{ city { weather w: weather { celsius } } }`);
    expect(data.city).toEqual({ weather: { celsius: 4, unit: "C" }, w: { celsius: 4 } });
    expect(forecast).toHaveBeenCalledOnce();
  });

  it("gives the whole value where one key is selected both ways", async () => {
    expect((await run(`{ city { weather { unit } weather } }`)).data.city.weather).toEqual({ celsius: 4, unit: "C" });
  });
});

describe("passed-through data", () => {
  it("is trimmed to the selection through lists of lists, with null for what it lacks", async () => {
    const run = passing([[{ a: 1, b: 2 }, null], [], [{ b: { c: 3 } }]]);
    expect(await run(`{ value { a } }`)).toEqual({ data: { value: [[{ a: 1 }, null], [], [{ a: null }]] } });
  });

  it("is an error where a scalar has a selection", async () => {
    const result = await passing({ rows: [{ a: 1 }, "text"] })(`{ value { rows { a } } }`);
    expect(result.data).toEqual({ value: { rows: [{ a: 1 }, null] } });
    expect(result.errors).toMatchObject([
      { path: ["value", "rows", 1], message: `"rows" gave a string, which has no fields to select.` },
    ]);
  });

  it("shows own keys and a class's getters, but no method and no prototype", async () => {
    const run = passing({ url: new URL("http://localhost/a"), car: { constructor: "Lotus" } });
    const { data } = await run(
      `{ value { url { pathname toJSON constructor p: __proto__ } car { constructor toString } } }`,
    );
    expect(data.value).toEqual({
      url: { pathname: "/a", toJSON: null, constructor: null, p: null },
      car: { constructor: "Lotus", toString: null },
    });
  });

  it("has its promises awaited, and a getter that throws fails its own field", async () => {
    const value = {
      later: Promise.resolve({ a: 1, b: 2 }),
      get broken() {
        throw new Error("no");
      },
    };
    const result = await passing({ value })(`{ value { value { later { a } broken } } }`);
    expect(result.data.value.value).toEqual({ later: { a: 1 }, broken: null });
    expect(faultsOf(result)).toEqual([["value.value.broken", "TOOL_ERROR"]]);
  });

  it("may be given under any response key", async () => {
    const { data } = await passing({ a: { b: 1 } })(`{ __proto__: value { __proto__: a then: a { b } } }`);
    expect(JSON.stringify(data)).toBe(`{"__proto__":{"__proto__":{"b":1},"then":{"b":1}}}`);
  });
});

describe("types", () => {
  const query = `{ value { __typename ... on Dog { barks } ...C } } fragment C on Cat { purrs }`;

  it("applies a fragment if the data's __typename is its type, or if the data has none", async () => {
    const pets = [{ __typename: "Dog", barks: 1, purrs: 1 }, { __typename: "Fish" }, { barks: 2, purrs: 2 }];
    expect((await passing(pets)(query)).data.value).toEqual([
      { __typename: "Dog", barks: 1 },
      { __typename: "Fish" },
      { __typename: null, barks: 2, purrs: 2 },
    ]);
  });

  it("pulls a __typename wire only for a type condition, and then no wire of another type", async () => {
    const tools = { kind: vi.fn(async () => "Dog"), purr: vi.fn() };
    const wires = "o.__typename <- kind  o.barks = true  o.purrs <- purr";
    const run = queryRunner(`bridge Query.value { with kind  with purr  with output as o  ${wires} }`, tools);
    await run(`{ value { barks } }`);
    expect(tools.kind).not.toHaveBeenCalled();
    expect(await run(query)).toEqual({ data: { value: { __typename: "Dog", barks: true } } });
    expect(tools.purr).not.toHaveBeenCalled();
  });

  it("fails an object whose __typename wire fails, but not one whose spread does", async () => {
    const run = queryRunner(
      `bridge Query.wired { with down  with output as o  o.__typename <- down  o.a = 1 }
       bridge Query.spread { with down  with output as o  o { ... <- down }  o.a = 1 }`,
      { down: () => Promise.reject(new Error("down")) },
    );
    const result = await run(`{ wired { ...A } spread { ...A } } fragment A on T { a }`);
    expect(result.data).toEqual({ wired: null, spread: { a: 1 } });
    expect(faultsOf(result)).toEqual([["wired", "TOOL_ERROR"]]);
  });

  it("runs the bridge of an object's type, in one batch for a list, but never a mutation's", async () => {
    const couriers = Object.assign(
      vi.fn(async (inputs) => inputs.map(({ id, language }) => ({ name: `${language}${id}` }))),
      { bridge: { batch: true } },
    );
    const run = queryRunner(
      `bridge Query.parcels { with input as i  with output as o
         o <- i.rows[] as r { .__typename <- r.type
           .id <- r.id } }
       bridge Parcel.courier { with couriers as c  with parent as p  with input as i  with output as o
         c.id <- p.id  c.language <- i.language  o <- c }
       bridge Mutation.courier { with output as o  o.name = "mutated" }`,
      { couriers },
    );
    const rows = `[{ type: Parcel, id: 1 }, { type: Parcel, id: 2 }, { type: Mutation }]`;
    const { data } = await run(`{ parcels(rows: ${rows}) { courier(language: "en") { name } } }`);
    expect(data.parcels).toEqual([{ courier: { name: "en1" } }, { courier: { name: "en2" } }, { courier: null }]);
    expect(couriers).toHaveBeenCalledOnce();
  });
});

describe("errors", () => {
  const wiring = `bridge Query.q { with input as i  with output as o
    o.fine = 1
    o.rows <- i.rows[] as r { .a <- r.a.b }
    o.stop <- i.absent ?? panic "stop" }
    bridge Query.caught { with inner  with output as o  o <- inner catch "caught" }`;
  const run = queryRunner(
    `define inner { with input as i  with output as o  o.a = 1  o.b <- i.x ?? throw "no" }\n${wiring}`,
  );

  it("fails a field at its own path, with its place, its code and the detailed message", async () => {
    expect(await run(`{ q(rows: [{ a: { b: 1 } }, { a: null }]) { fine rows { x: a } } }`)).toEqual({
      data: { q: { fine: 1, rows: [{ x: 1 }, { x: null }] } },
      errors: [
        {
          message: "Cannot read properties of null (reading 'b')",
          path: ["q", "rows", 1, "x"],
          locations: [{ line: 1, column: 57 }],
          extensions: { code: "WIRE_ERROR" },
        },
      ],
    });
  });

  it("fails a field with no selection whole, and so the bridged field without partialSuccess", async () => {
    expect(faultsOf(await run(`{ q(rows: [{}]) { fine rows } }`))).toEqual([["q.rows", "WIRE_ERROR"]]);
    const result = await run(`{ q(rows: [{}]) { fine rows { a } } }`, { partialSuccess: false });
    expect([result.data, faultsOf(result)]).toEqual([{ q: null }, [["q", "WIRE_ERROR"]]]);
  });

  it("lets a selected panic take its bridged field and no other", async () => {
    const result = await run(`{ q { fine stop } other: q { fine } }`);
    expect([result.data, faultsOf(result)]).toEqual([{ q: null, other: { fine: 1 } }, [["q", "BRIDGE_PANIC"]]]);
  });

  it("lets a catch see failures in the selected fields only", async () => {
    expect(await run(`{ some: caught { a } all: caught }`)).toEqual({ data: { some: { a: 1 }, all: "caught" } });
  });

  it("gives errors that formatBridgeError can place in the wiring", async () => {
    const document = parseBridge(`version 1.5\nbridge Query.q { with nope  with output as o  o <- nope }`, {
      filename: "q.bridge",
    });
    const { errors } = await executeQuery({ document, query: "{ q }" });
    expect(formatBridgeError(errors[0])).toContain("--> q.bridge:2:");
  });
});
