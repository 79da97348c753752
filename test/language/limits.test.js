import { executeBridge, parseBridge, prettyPrintToSource, serializeBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { IS_LONG_RUN } from "../support/long.js";
import { fileWith, messageOf } from "./support.js";

const MIB = 1024 * 1024;
const run = (document) => executeBridge({ document, operation: "Query.q", input: { a: 1 }, tools: { t: () => 1 } });

describe("the size of a text", () => {
  const padded = (bytes) => "version 1.5 #".padEnd(bytes, "x");

  it("may be 8 MiB, and not a byte more", () => {
    expect(messageOf(padded(8 * MIB))).toBeUndefined();
    expect(messageOf(padded(8 * MIB + 1))).toMatch(/^A text over the limit of 8 MiB begins on line 1\./);
    expect(() => prettyPrintToSource(padded(8 * MIB + 1))).toThrow("8 MiB");
  });

  it("is counted in bytes of UTF-8", () => {
    expect(messageOf(`version 1.5 #${"é".repeat(4 * MIB)}`)).toContain("8 MiB");
  });

  it.each([
    ["a word", (size) => `o.a = ${"é".repeat(size)}`],
    ["a string", (size) => `o.a <- "${"{ ".repeat(size / 2)}"`],
    ["a number", (size) => `o.a = ${"1".repeat(size)}`],
    ["a path", (size) => `o.a = ${"/".repeat(size)}`],
    ["white space", (size) => " ".repeat(size)],
  ])("may go to %s of megabytes", (_, statement) => {
    expect(messageOf(fileWith(statement(3 * MIB)))).toBeUndefined();
  });
});

describe("nesting", () => {
  const wrap = (open, middle, close) => (levels) => open.repeat(levels) + middle + close.repeat(levels);
  const wired = (value) => (levels) => fileWith("with t", `o.a <- ${value(levels)}`);
  const chained = (link) => (levels) => {
    const blocks = Array.from({ length: levels }, (_, index) => link(`b${index}`, index ? `b${index - 1}` : "t"));
    return `version 1.5\n${blocks.join("\n")}\nbridge Query.q with b${levels - 1}`;
  };

  describe.each([
    ["parentheses", wired(wrap("(", "1", ")"))],
    ["JSON", wired(wrap("[", "1", "]"))],
    ["JSON in a quoted constant", (levels) => fileWith(`o.a = "${wrap("[", "1", "]")(levels)}"`)],
    ["operators", wired(wrap("", "1", " + 1"))],
    ["ternaries", wired(wrap("i.b ? 0 : ", "1", ""))],
    ["pipes", wired(wrap("t:", "i", ""))],
    ["pipes in a placeholder", wired((levels) => `"{${"t:".repeat(levels)}i}"`)],
    ["mappings", wired(wrap("i.b[] as e { .a <- ", "1", " }"))],
    ["calls", wired(wrap("t(a: ", "1", ")"))],
    ["objects", wired(wrap("{ a: ", "i.a", " }"))],
    ["lists", wired(wrap("[", "i.a", "]"))],
    ["keys of a member", wired((levels) => `{ a${".a".repeat(levels)}: 1 }`)],
    ["chains in parentheses", wired(wrap("(i.b ?? ", "1", ")"))],
    ["computed steps in one another", wired(wrap("i[", "i.a", "]"))],
    ["computed steps in a row", wired((levels) => `i${"?.[i.a]".repeat(levels)}`)],
    ["computed steps in a placeholder", wired((levels) => `"{${wrap("i[", "i.a", "]")(levels)}}"`)],
    ["mappings to values", wired(wrap("i.b[] as e => ", "1", ""))],
    ["errors with data", wired(wrap("i.a ?? throw(message: ", "1", ")"))],
    ["calls of defines", chained((name, used) => `define ${name} <- ${used}()`)],
    ["scope blocks", (levels) => fileWith(`o { ${wrap(".a { ", ".a = 1", " }")(levels)} }`)],
    ["keys in a target", (levels) => fileWith(`o${".a".repeat(levels)} = 1`)],
    ["tool blocks", chained((name, used) => `tool ${name} from ${used}`)],
    ["defines", chained((name, used) => `define ${name} { with ${used} as d with output as o o <- d }`)],
  ])("of %s", (_, textOf) => {
    it("parses, prints and runs at 195 levels", async () => {
      const document = parseBridge(serializeBridge(parseBridge(prettyPrintToSource(textOf(195)))));
      await expect(run(document)).resolves.toHaveProperty("data");
    });

    it.each(IS_LONG_RUN ? [205, 20_000] : [205])("is refused at %i levels, with the limit", (levels) => {
      expect(messageOf(textOf(levels))).toMatch(/^Nesting deeper than the limit of 200 levels on line \d+/);
    });
  });

  it("may reach exactly 200 levels", () => {
    const constOf = (levels) => `version 1.5 const c = ${wrap("[", "", "]")(levels)}`;
    expect(messageOf(constOf(200))).toBeUndefined();
    expect(messageOf(constOf(201))).toContain("200 levels");
  });
});

describe("length without nesting", () => {
  it.each([
    ["fallbacks", `o.a <- ${"i.b ?? ".repeat(10_000)}1`, 1],
    ["steps", `o.a <- i${"?.b".repeat(10_000)} ?? 1`, 1],
    ["placeholders", `o.a <- "${"{i.b}".repeat(10_000)}1"`, "1"],
  ])("has no limit: %s", async (_, statement, a) => {
    const document = parseBridge(serializeBridge(parseBridge(prettyPrintToSource(fileWith(statement)))));
    expect((await run(document)).data).toEqual({ a });
  });
});
