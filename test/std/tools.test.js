import { builtinTools, std } from "bridgewire";
import { describe, expect, it, vi } from "vitest";

describe("std", () => {
  it("marks every tool but httpCall and rest as synchronous and untraced", () => {
    const { httpCall, rest, ...others } = builtinTools.std;
    const tools = Object.values(others).flatMap((member) =>
      typeof member === "function" ? member : Object.values(member),
    );
    expect(tools.map(({ bridge }) => bridge)).toEqual(tools.map(() => ({ sync: true, trace: false })));
    expect(httpCall.bridge).toEqual({ urlPaths: ["path"], describedAs: "httpCall", requestOf: expect.any(Function) });
    expect(rest.bridge.urlPaths).toEqual(["get", "head", "post", "put", "patch", "delete", "options"]);
  });

  it("never changes its input, and passes elements on as they are", () => {
    const row = Object.freeze({ a: 1 });
    const input = Object.freeze({ in: Object.freeze([row]), a: 1 });
    const { filter, find, first, toArray } = std.arr;
    for (const found of [filter(input)[0], find(input), first(input)]) expect(found).toBe(row);
    expect(toArray(input)).toBe(input.in);
  });
});

describe("std.arr", () => {
  it("toArray wraps an absent value", () => {
    expect(std.arr.toArray({})).toStrictEqual([undefined]);
  });

  it("first, when strict, refuses what is not a list", () => {
    expect(() => std.arr.first({ in: "ab", strict: true })).toThrow("pickFirst: expected a non-empty array");
  });
});

describe("std.audit", () => {
  it("logs all but the level, by calling the logger's method on the logger", () => {
    const logger = { info: vi.fn(), warn: vi.fn() };
    std.audit({ a: 1 }, { logger });
    std.audit({ b: 2, level: "warn" }, { logger });
    expect(logger.info.mock.calls).toEqual([[{ a: 1 }, "[bridge:audit]"]]);
    expect(logger.warn.mock.calls).toEqual([[{ b: 2 }, "[bridge:audit]"]]);
    expect(logger.warn.mock.contexts[0]).toBe(logger);
  });

  it.each(["loud", "constructor", "__defineGetter__", 5])("only returns its input at the level %j", (level) => {
    const logger = { info: vi.fn() };
    const input = { level };
    expect(std.audit(input, { logger })).toBe(input);
    expect(logger.info).not.toHaveBeenCalled();
  });
});

describe("std.table", () => {
  const table = { OPEN: "open", NONE: null, ZERO: 0, 7: "open" };

  it.each([
    ["lookup", "OPEN", "open"],
    ["lookup", 7, "open"],
    ["lookup", "NONE", null],
    ["lookup", "toString", "default"],
    ["lookup", ["ZERO", null, "x", {}], [0, null, "default", "default"]],
    ["lookup", undefined, undefined],
    ["reverseLookup", 0, "ZERO"],
    ["reverseLookup", "0", "default"],
    ["reverseLookup", null, null],
    ["reverseLookup", [0], ["ZERO"]],
  ])("%s of %j is %j", (name, value, result) => {
    expect(std.table[name]({ in: value, table, default: "default" })).toEqual(result);
  });

  it("gives undefined for what is not found, if there is no default", () => {
    expect(std.table.lookup({ in: "x", table })).toBeUndefined();
  });

  it("needs a table", () => {
    expect(() => std.table.lookup({ in: "x" })).toThrow('table.lookup: expected "table" to be an object');
  });
});

describe("std.header.links", () => {
  it("gives each link by its relation, with its query decoded", () => {
    const header = '</a?after=x%20y&k=1,2#f>; title="a, <b>; rel=c"; REL="Next last", </b>;rel=prev, </c>; rel=next';
    const next = { url: "/a?after=x%20y&k=1,2#f", query: { after: "x y", k: "1,2" } };
    expect(std.header.links({ in: header })).toEqual({ next, last: next, prev: { url: "/b", query: {} } });
  });

  it.each([undefined, null, 5, "", "no link", "</a>"])("gives no links for %j", (header) => {
    expect(std.header.links({ in: header })).toEqual({});
  });
});
