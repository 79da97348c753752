import { checkBridge, executeBridge, parseBridge, std } from "bridgewire";
import { connectionFromArray, fromGlobalId, offsetToCursor, toGlobalId } from "graphql-relay";
import { describe, expect, it } from "vitest";
import { seeds } from "../support/effort.js";
import { seeded } from "../support/random.js";

const toolOf = (name) => name.split(".").reduce((holder, key) => holder[key], std);
const wiring = (chain) => `version 1.5\nbridge Query.q <- ${chain}`;
const run = async (chain, options) =>
  (await executeBridge({ document: parseBridge(wiring(chain)), operation: "Query.q", ...options })).data;

function frozen(value) {
  if (typeof value === "object" && value !== null) Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}

const ranked = [{ id: 1, a: { n: 2 } }, { id: 2 }, { id: 3, a: { n: 10 } }, { id: 4, a: { n: 2 } }];
const RESULTS = [
  ["arr.last", { in: [1, 2] }, 2],
  ["arr.last", { in: [] }, undefined],
  ["arr.slice", { in: [1, 2, 3], start: -2, end: null }, [2, 3]],
  ["arr.slice", { in: [1, 2, 3], end: 0 }, []],
  ["arr.flatten", { in: [1, [2, [3]]] }, [1, 2, [3]]],
  ["arr.join", { in: ["a", 1, null] }, "a,1,"],
  ["arr.join", { in: ["a", "b"], separator: "" }, "ab"],
  ["arr.sort", { in: [10, null, 9, 1n] }, [1n, 9, 10, null]],
  ["arr.sort", { in: ["b", "B", "a"] }, ["B", "a", "b"]],
  ["arr.sort", { in: ranked, by: "a.n", descending: true }, [2, 0, 3, 1].map((index) => ranked[index])],
  ["obj.entries", { in: { a: null } }, [{ key: "a", value: null }]],
  ["obj.fromEntries", { in: [{ key: 1, value: 2 }] }, { 1: 2 }],
  ["str.split", { in: "a.b.", separator: "." }, ["a", "b", ""]],
  ["str.split", { in: "a😀", separator: "" }, ["a", "😀"]],
  ["str.replace", { in: "a.b.c", find: ".", by: "$&" }, "a$&b$&c"],
  ["num.round", { in: 1.005, digits: 2 }, 1.01],
  ["num.round", { in: -2.5 }, -3],
  ["num.round", { in: -0.2 }, 0],
  ["num.round", { in: 1250, digits: -2 }, 1300],
  ["num.round", { in: 1e300, digits: 20 }, 1e300],
  ["json.parse", { in: '{"id":9007199254740993}' }, { id: "9007199254740993" }],
  ["json.parse", { in: "null" }, null],
  ["json.stringify", { in: { a: [9007199254740993n, "é"] } }, '{"a":[9007199254740993,"é"]}'],
  ["json.stringify", { in: false }, "false"],
  ["base64.encode", { in: "é😀" }, Buffer.from("é😀").toString("base64")],
  ["base64.decode", { in: Buffer.from("\uFEFF???>😀").toString("base64url") }, "\uFEFF???>😀"],
  ["base64.decode", { in: "" }, ""],
  ["xml.escape", { in: `<a b="&amp;">'` }, "&lt;a b=&quot;&amp;amp;&quot;&gt;&apos;"],
  ["date.toIso", { in: 0 }, "1970-01-01T00:00:00.000Z"],
  ["date.toIso", { in: 1.001, unit: "s" }, "1970-01-01T00:00:01.001Z"],
  ["date.toEpoch", { in: "1970-01-02" }, 86_400_000],
  ["date.toEpoch", { in: "1970-01-01 01:00:00.999999", unit: "s" }, 3600],
  ["date.toEpoch", { in: "1970-01-01T02:00:00+0130" }, 1_800_000],
];

describe("a data tool", () => {
  it.each(RESULTS)("%s turns %o into %o, and leaves its input as it is", (name, input, result) => {
    expect(toolOf(name)(frozen(input))).toStrictEqual(result);
  });

  it("gives undefined for a nullish value", () => {
    const others = ["file.fromBase64", "relay.toGlobalId", "relay.fromGlobalId", "relay.connection"];
    for (const name of [...RESULTS.map(([name]) => name), ...others])
      expect([toolOf(name)({}), toolOf(name)({ in: null })], name).toEqual([undefined, undefined]);
  });

  it.each([
    ["arr.last", { in: "ab" }, 'expected "in" to be a list, but got a string'],
    ["arr.slice", { in: [], start: "1" }, 'expected "start" to be a whole number, but got a string'],
    ["arr.join", { in: [{}] }, 'expected "in" to hold strings or numbers'],
    ["arr.sort", { in: [1, "a"] }, "cannot compare a number with a string"],
    ["arr.sort", { in: [{}, {}] }, "cannot sort by an object"],
    ["obj.entries", { in: [] }, 'expected "in" to be an object, but got a list'],
    ["obj.fromEntries", { in: [["a", 1]] }, "expected element 0 to be an object"],
    ["str.split", { in: "a" }, 'expected "separator" to be a string, but got nothing'],
    ["num.round", { in: "1" }, 'expected "in" to be a finite number'],
    ["json.parse", { in: "{secret" }, '"in" is not JSON'],
    ["json.stringify", { in: new Map() }, '"in" must be a plain object or a list'],
    ["base64.decode", { in: "a!" }, '"in" is not the base64 of UTF-8 text'],
    ["base64.decode", { in: "/w==" }, '"in" is not the base64 of UTF-8 text'],
    ["date.toIso", { in: 1, unit: "min" }, 'expected "unit" to be "s" or "ms"'],
    ["date.toIso", { in: 1e20 }, '"in" is beyond the range'],
    ["date.toEpoch", { in: "2030-02-31" }, '"in" is not an ISO 8601 date'],
    ["date.toEpoch", { in: "1" }, '"in" is not an ISO 8601 date'],
    ["file.fromBase64", { in: "!" }, '"in" is not base64'],
    ["relay.toGlobalId", { id: 1 }, 'expected "type" to be a string'],
  ])("%s refuses %o", (name, input, problem) => {
    expect(() => toolOf(name)(input)).toThrow(`${name}: ${problem}`);
  });

  it("sets no prototype", () => {
    const made = std.obj.fromEntries({ in: [{ key: "__proto__", value: { isAdmin: true } }] });
    const parsed = std.json.parse({ in: '{"__proto__":{"isAdmin":true}}' });
    expect([made.isAdmin, parsed.isAdmin, {}.isAdmin]).toEqual([undefined, undefined, undefined]);
  });

  it("makes a file of any bytes", async () => {
    const file = std.file.fromBase64({ in: "/wA=", name: "a.png", type: "image/png" });
    expect([file.name, file.type, ...new Uint8Array(await file.arrayBuffer())]).toEqual(["a.png", "image/png", 255, 0]);
  });

  const mine = () => "mine";
  it.each([
    ["json(1)", { json: mine }],
    ["date.toIso(1)", { date: { toIso: mine } }],
    ["obj.entries(1)", { "obj.entries": mine }],
    ["json.parse(1)", { "std.json": { parse: mine } }],
    ["std.str.split(1)", { "std.str": { split: mine } }],
  ])("gives way in %s to the user's own", async (chain, tools) => {
    expect(await run(chain, { tools })).toBe("mine");
  });

  it.each([
    ["arr.slice(input.list, strat: 1)", '"arr.slice" has no input "strat", so it is ignored. Did you mean "start"?'],
    ['date.toIso(input.at, unit: "sec")', 'This call fails: expected "unit" to be "s" or "ms", but got a string.'],
    ["str.split(input.text)", 'This call fails: expected "separator" to be a string, but got nothing.'],
    ["relay.connection(context.list, ...input)"],
  ])("has its input checked in %s", (chain, ...messages) => {
    expect(checkBridge(parseBridge(wiring(chain))).map(({ message }) => message)).toEqual(messages);
  });
});

describe("std.relay agrees with graphql-relay", () => {
  it.each([1, 0, "", "a:b", "é😀", 9007199254740991])("on the id %o", (id) => {
    const globalId = std.relay.toGlobalId({ type: "Ship", id });
    expect(globalId).toBe(toGlobalId("Ship", id));
    expect(std.relay.fromGlobalId({ in: globalId })).toEqual(fromGlobalId(globalId));
  });

  it.each(["", "not an id", "U2hpcA==", "U2hpcDoxMg", "1"])("on %o, which is no global id", (text) => {
    expect(std.relay.fromGlobalId({ in: text })).toEqual(fromGlobalId(text));
  });

  it("on connections with random arguments", () => {
    for (const seed of seeds(2000)) {
      const random = seeded(seed);
      const list = random.some(0, 6, (index) => ({ index }));
      const count = () => random.pick([undefined, null, random.below(8), random.below(3)]);
      const cursor = () =>
        random.pick([undefined, null, "junk!", ...[9, 5].map((n) => offsetToCursor(random.below(n) - 2))]);
      const args = { first: count(), last: count(), after: cursor(), before: cursor() };
      expect(std.relay.connection({ in: list, ...args }), `seed ${seed}`).toEqual(connectionFromArray(list, args));
    }
  });

  it("that a count cannot be negative", () => {
    expect(() => std.relay.connection({ in: [], first: -1 })).toThrow('"first" must not be negative.');
  });
});
