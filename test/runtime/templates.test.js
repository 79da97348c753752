import { describe, expect, it } from "vitest";
import { query, spy } from "../support/engines.js";
import { everyEngine } from "../support/every-engine.js";

const ISO = "2024-03-01T12:00:00.000Z";

describe.each(everyEngine)("on the $name, a placeholder", ({ valueOf }) => {
  const tools = { api: spy(({ path }) => path, { urlPaths: ["path"] }) };
  const text = (v) => valueOf(query(`with context as c  o.v <- "{c.v}"`), { context: { v } });
  const url = (v) =>
    valueOf(query(`with context as c  with api  api.path <- "/{c.v}"  o.v <- api`), { context: { v }, tools });

  it.each([
    ["a Date", new Date(ISO), ISO],
    ["a list of dates", [new Date(ISO), new Date(ISO)], `${ISO},${ISO}`],
    ["a list of scalars", [1, "a", null, true], "1,a,,true"],
    ["an object with toJSON", { toJSON: () => 5, toString: () => "five" }, "5"],
    ["an object with its own toString", { toString: () => "65f1" }, "65f1"],
    ["a URL", new URL("https://a.example/b"), "https://a.example/b"],
    ["a Buffer", Buffer.from("abc"), "abc"],
  ])("writes %s", async (_, value, expected) => {
    expect(await text(value)).toBe(expected);
    expect(await url(value)).toBe(`/${encodeURIComponent(expected)}`);
  });

  it.each([
    ["a plain object", { id: 1 }],
    ["an input object", Object.create(null)],
    ["a Map", new Map()],
    ["an invalid Date", new Date(NaN)],
    ["a function", () => "secret"],
    ["an object whose toJSON gives another", { toJSON: () => ({ id: 1 }) }],
    ["a list of promises", [Promise.resolve(1)]],
  ])("refuses %s", async (_, value) => {
    for (const write of [text, url])
      await expect(write(value)).rejects.toThrow("placeholder 1 cannot be converted to text");
  });

  it("refuses a list of objects in a URL", async () => {
    await expect(url([{ id: 1 }])).rejects.toThrow("cannot be converted to text");
  });
});
