import { parseBridge, parseBridgeDiagnostics } from "bridgewire";
import { describe, expect, it } from "vitest";
import { bridgeOf, dataOf, run } from "./support.js";

describe("the lines of a classic file", () => {
  it.each(["\n", "\r\n", "\r"])("may end in %j", async (lineBreak) => {
    const text = `\uFEFFconst a = [\n1, # one\n2] # two\n---\n${bridgeOf("with const", "a <- const.a")}`;
    expect(await dataOf(text.replaceAll("\n", lineBreak))).toEqual({ a: [1, 2] });
    expect(() => parseBridge(`${text}oops`.replaceAll("\n", lineBreak))).toThrow("line 9");
  });

  it("are wires whenever their first word is followed by = or an arrow", async () => {
    const text = bridgeOf("tool = 1", "bridge<-a", "const = 3", "extend <- a", "with = 5", "on = 6");
    expect(await dataOf(text, { input: { a: 2 } })).toEqual({
      tool: 1,
      bridge: 2,
      const: 3,
      extend: 2,
      with: 5,
      on: 6,
    });
  });

  it("need no spaces around operators, and may have them around a pipe", async () => {
    const text = bridgeOf("with upperCase as up", "a<-x||y||1??2", "b <-! up : y");
    expect(await dataOf(text, { input: { y: "y" } })).toEqual({ a: "y", b: "Y" });
  });

  it("may be none at all", () => {
    expect([...parseBridge("# nothing yet\n")]).toEqual([]);
  });
});

describe("a value", () => {
  it.each([
    ['" 7 "', " 7 "],
    ['"7"', "7"],
    ['""', ""],
    ['"[1]"', "[1]"],
    ['"a\\n{b}"', "a\\n{b}"],
    ['"C:\\"', "C:\\"],
    ['"C:\\" # the root', "C:\\"],
    ['"a # b" # c', "a # b"],
    ['"a\\" # b"', 'a" # b'],
    ["-1.5", -1.5],
    ["null", null],
    ['{ "a": [2.0, "#"] } # c', { a: [2, "#"] }],
    ["2.0", "2.0"],
    ["1e3", "1e3"],
    ["-0", "-0"],
    ["12345678901234567890", "12345678901234567890"],
    ["TRUE", "TRUE"],
    ["{id}", "{id}"],
    ["a||b", "a||b"],
    ["#fff # white", "#fff"],
  ])("written %s is %j", async (written, value) => {
    expect(await dataOf(bridgeOf(`a = ${written}`))).toEqual({ a: value });
  });
});

describe("a literal", () => {
  it.each([
    ['"a\\n{b}"', "a\n{b}"],
    ["2.0", 2],
    ["-1", -1],
    ["false", false],
    ['[1, "||"]', [1, "||"]],
    ["2024-01-05", "2024-01-05"],
    ["10:30", "10:30"],
    ["nullable", "an argument"],
    ["TRUE", "an argument"],
  ])("written %s is %j", async (written, value) => {
    const text = bridgeOf("with t", `a <- none || ${written} ?? 0`, `b <- t ?? ${written} # why`);
    const input = { nullable: "an argument", TRUE: "an argument" };
    expect(await dataOf(text, { input })).toEqual({ a: value, b: value });
  });
});

describe("a path", () => {
  it("takes any key without white space or . : = < | ?", async () => {
    const input = { $a: { "b[c]": { "d#e": { "007": [[0, "found"]] } } } };
    expect(await dataOf(bridgeOf("x-y@ <- $a.b[c].d#e.007[0].1"), { input })).toEqual({ "x-y@": "found" });
  });

  it("ignores [] outside a mapping", async () => {
    const text = bridgeOf("a[] <- xs", "b <- xs[]", "c[].d <- xs[][0]", "e[] <- none[] || xs[]");
    expect(await dataOf(text, { input: { xs: [1] } })).toEqual({ a: [1], b: [1], c: { d: 1 }, e: [1] });
  });

  it("builds a list with an index, in a tool block and in a pipe too", async () => {
    const text = `extend t as b {\nxs[0] = 1\n}\n${bridgeOf("with b", "b.xs.1 = 2", "q <- b.xs[2]:n")}`;
    const { calls } = await run(text, { input: { n: 3 }, tools: { t: {} } });
    expect(calls.t).toEqual([{ xs: [1, 2, 3] }]);
  });
});

describe("a static error", () => {
  it.each([
    [bridgeOf('a <- "text"'), 2, '"text"'],
    [bridgeOf("a <- 5"), 2, '"5"'],
    [bridgeOf("a <- b || 1 || c"), 2, '"||"'],
    [bridgeOf("a <- b ?? c ?? d"), 2, '"??"'],
    [bridgeOf("a <- b || { c }"), 2, "Invalid JSON"],
    [bridgeOf("a <- b..c"), 2, "b..c"],
    [bridgeOf("a <- # b"), 2, "end of line"],
    [bridgeOf("a = two words"), 2, '"two"'],
    [bridgeOf("a = [1,", "2]"), 3, '"2]"'],
    [bridgeOf("a ="), 2, "a value"],
    [bridgeOf("a[0].b = 1"), 2, "Index [0]"],
    [bridgeOf("a.0 = 1"), 2, "Index [0]"],
    [bridgeOf("a[] <- b[]", ".c[1] <- .d"), 3, "Index [1]"],
    [bridgeOf("with t", "t.a[10000] = 1"), 3, "9999"],
    [bridgeOf(".a <- .b"), 2, "outside a mapping"],
    [bridgeOf("a[] <- b[]", "c = 1", ".a <- .b"), 4, "outside a mapping"],
    [bridgeOf("a[] <- b[]", ".c = 1"), 3, "constant"],
    [bridgeOf("a[] <- b[]", ".c <- d"), 3, '"d"'],
    [bridgeOf("with input as i", "a <- i:b"), 3, '"i"'],
    [bridgeOf("with a.get", "with b.get"), 3, '"get"'],
    [bridgeOf("a = 1", "with t"), 3, "after a wire"],
    [bridgeOf("on error = 1"), 2, '"on"'],
    [`${bridgeOf("a = 1")}b = 2`, 4, '"b"'],
    ["bridge Query.q\n{\n}", 1, "no braces"],
    ["bridge Query.q { a = 1 }", 1, '"a"'],
    ["bridge Query {\n}", 1, '"Query"'],
    ["bridge Query.q {\na = 1\n", 2, "opens on line 1"],
    ["bridge Query.q {\na = 1\nconst b = 2", 3, "opens on line 1"],
    ["extend a as b {\nwith input\n}", 2, "with input"],
    ["extend a as b {\nwith c\nd <-! c.e\n}", 3, "<-!"],
    ["extend a as b {\nwith c\nd <- c.e || 1\n}", 3, "no fallback"],
    ["extend a as b {\non error = {\na: 1 }\n}", 2, "on error"],
    ["const a = 1 2", 1, '"a"'],
  ])("in %j is on line %i and mentions %s", (text, line, mention) => {
    expect(() => parseBridge(text)).toThrow(new RegExp(`^.* on line ${line}\\. `));
    expect(() => parseBridge(text)).toThrow(mention);
  });

  it("does not hide later ones, nor the blocks that can be read", () => {
    const { diagnostics, document } = parseBridgeDiagnostics(`oops\n${bridgeOf("a <-", "b = 1", "c d")}const e = 1`);
    expect(diagnostics.map(({ range }) => range.start.line)).toEqual([0, 2, 4]);
    expect(document.instructions.map(({ kind }) => kind)).toEqual(["bridge", "const"]);
  });
});

describe("the limits", () => {
  const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

  it.each([
    ["JSON", `const a = ${"[".repeat(5000)}${"]".repeat(5000)}`],
    ["a target", bridgeOf(`${"a.".repeat(5000)}a = 1`)],
    ["a pipe", bridgeOf("with t", `a <- ${"t:".repeat(5000)}b`)],
    ["inner lists", bridgeOf("a[] <- a[]", ...times(300, (depth) => `${" ".repeat(depth)}.a[] <- .a[]`))],
    ["tool blocks", times(300, (index) => `extend t${index} as t${index + 1}`).join("\n")],
  ])("refuse nesting past 200 levels in %s", (_, text) => {
    expect(() => parseBridge(text)).toThrow("limit of 200 levels");
  });

  it("refuse a text over 8 MiB", () => {
    expect(() => parseBridge("#".repeat(8 * 1024 * 1024 + 1))).toThrow("8 MiB");
  });

  it("refuse a short text whose wires would be copied without end", () => {
    const lists = times(40, (depth) => `a${".a".repeat(depth)}[] <- some.list.with.a.long.name[]`);
    expect(() => parseBridge(bridgeOf(...lists, ...lists))).toThrow(/repeat beyond the limit .* on line \d+/);
  });

  it("leave a long chain of alternatives alone", async () => {
    const text = bridgeOf("with t", `q <- ${times(2000, () => "t.a").join(" || ")}`);
    expect((await run(text, { tools: { t: { throws: "down" } } })).error).toBe("down");
  });
});
