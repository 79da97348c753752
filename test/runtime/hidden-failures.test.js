/** A `catch` sees only the failures that show in the value, and so does the next wire to the same path. */
import { executeQuery } from "bridgewire";
import { describe, expect, it } from "vitest";
import { define, documentOf, engines, query } from "../support/engines.js";
import { everyEngine } from "../support/every-engine.js";

const tools = { broken: () => Promise.reject(new Error("It broke")) };
const HALF_BROKEN = define("halfBroken", "with broken  o.good = 1  o.bad <- broken.x");

describe.each(everyEngine)("$name", ({ valueOf }) => {
  const valueOfWire = (wire) => valueOf(HALF_BROKEN + query(`with broken  with halfBroken as d  ${wire}`), { tools });

  it.each([
    ["a wire that a later spread overwrites", '.a <- broken.x \n ... <- {"a": 1}', { a: 1 }],
    ["a key of a define that a later wire overwrites", "... <- d \n .bad = 2", { good: 1, bad: 2 }],
    ["a wire beneath a path that a later wire replaces", ".a.b <- broken.x \n .a = 3", { a: 3 }],
  ])("gives a catch no failure of %s", async (_, wires, element) => {
    expect(await valueOfWire(`o.v <- [1][] as e { ${wires} } catch "caught"`)).toEqual([element]);
    expect(await valueOfWire(`o.v <- [1][] as e { ${wires} }  o.v <- broken.x`)).toEqual([element]);
  });

  it.each([
    ["a wire whose key the later spread lacks", '.a <- broken.x \n ... <- {"b": 1}'],
    ["a spread, whose keys nobody knows", "... <- broken \n .a = 1"],
  ])("gives a catch the failure of %s", async (_, wires) => {
    expect(await valueOfWire(`o.v <- [1][] as e { ${wires} } catch "caught"`)).toBe("caught");
  });
});

describe.each(engines)("$name, with requestedFields,", ({ dataOf }) => {
  it.each([
    ["a spread of a define", "o.v <- [1][] as e { ... <- d } catch null", [{ good: 1 }]],
    [
      "a failed spread whose keys are not needed",
      "o.v <- [1][] as e { ... <- broken \n .good = 1 } catch null",
      [{ good: 1 }],
    ],
    ["a catch inside a spread", "o.v { ... <- d catch null }", { good: 1 }],
  ])("takes the catch that a query takes, for %s", async (_, wire, v) => {
    const blocks = HALF_BROKEN + query(`with broken  with halfBroken as d  ${wire}`);
    const asked = await executeQuery({ document: documentOf(blocks), query: "{ q { v { good } } }", tools });
    expect(asked).toEqual({ data: { q: { v } } });
    expect(await dataOf(blocks, { tools, requestedFields: ["v.good"] })).toEqual({ v });
  });

  it("still fails for an overwritten wire that no catch covers", async () => {
    const wire = 'o.v <- [1][] as e { .a <- broken.x \n ... <- {"a": 1} }';
    await expect(dataOf(query(`with broken  ${wire}`), { tools, requestedFields: ["v.a"] })).rejects.toThrow(
      "It broke",
    );
  });
});
