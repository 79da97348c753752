import { describe, expect, it } from "vitest";
import { body, marks } from "./support.js";

const sdl = "scalar JSON type Query { q(a: String, b: String, n: Int): JSON }";

describe("the language's traps", () => {
  it.each([
    ["o.x <- not i.a and i.b", "not-precedence: not i.a and i.b"],
    ["o.x <- not (i.a) or (i.b)", "not-precedence: not (i.a) or (i.b)"],
    ['o.x <- api.first + " "', 'plus-with-text: api.first + " "'],
    ['o.x <- "{i.a}!" + api.last', 'plus-with-text: "{i.a}!" + api.last'],
    ["o.x <- i.a + i.b", "plus-with-text: i.a + i.b"],
    ["o.x <- i.a == null", "equals-null: i.a == null"],
    ["o.x <- null != api.a ? 1 : 2", "equals-null: null != api.a"],
    ['o.x = "8001"', 'converted-constant: "8001"'],
    ['api.x = "true"', 'converted-constant: "true"'],
    ['o.x = "[1]"', 'converted-constant: "[1]"'],
  ])("catch %s", (statement, mark) => {
    expect(marks(body(statement), { sdl })).toEqual([mark]);
  });

  it.each([
    "o.x <- not (i.a and i.b)",
    "o.x <- (not i.a) and i.b",
    "o.x <- not i.a == i.b",
    "o.x <- i.a + 1 + i.n",
    "alias a <- i.a ?? null  o.x <- a == null",
    'o.x = "007"',
    'o.x <- "8001"',
    "o.x = 8001",
  ])("let %s pass", (statement) => {
    expect(marks(body(statement), { sdl })).toEqual([]);
  });
});
