import { parseBridge, parseBridgeDiagnostics, serializeBridge } from "bridgewire";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { walk } from "../../src/language/tree.js";
import { fileWith, messageOf } from "./support.js";

/** The text at each span of each node, in written order. */
function wordsOf(text) {
  const { document, spans } = parseBridgeDiagnostics(text);
  const lines = text.split(/\r?\n/);
  const at = (loc) => lines[loc.startLine - 1].slice(loc.startColumn - 1, loc.endColumn);
  const words = [];
  const add = (node) => {
    const { keys = [], ...named } = spans.get(node) ?? {};
    const first = node.name?.loc ?? node.handle?.loc;
    words.push([first, ...Object.values(named), ...keys].filter(Boolean).map(at).join(" "));
    if (node.kind === "wire") add(node.target);
  };
  for (const block of document.instructions) {
    add(block);
    if (block.body) walk(block.shorthand ? block.body.slice(0, 1) : block.body, add);
  }
  return words.filter(Boolean);
}

describe("the spans of a text", () => {
  it("cover the names of blocks", () => {
    const text = "version 1.5 const c = 1 tool a.b from std.f { on error <- h.k } define d {} bridge Q.f with a.b";
    expect(wordsOf(text)).toEqual(["c", "a.b std.f", "h k", "d", "Q f", "a.b"]);
  });

  it.each([
    ["with std.geo@1 as g memoize", ["std.geo g"]],
    ["alias near <- i?.a[0].b", ["near", "i a [0] b"]],
    ["o.a.b <- i.list[] as item { .c.d <- item.e }", ["o a b", "item", "i list", "c d", "item e"]],
    ['o <- a.b(k."x y": i.c).d[i.e].f', ["o", "f", "d", "a.b", 'k "x y"', "i c", "i e"]],
    ["o <- i.list[] as item, n => n", ["o", "item", "i list", "n", "n"]],
    ["with t\r\n o <- t.key:i.a", ["t", "o", "t key", "i a"]],
    ['with t o <- "😀\\n{ t.key : i?.a b[07] }\r\n{i.c}"', ["t", "o", "t key", "i a b [07]", "i c"]],
  ])("cover each word of %j", (line, words) => {
    expect(wordsOf(fileWith(line)).slice(3)).toEqual(words);
  });

  it("stay out of the document", () => {
    const text = fileWith("o.a <- i.b");
    expect(JSON.stringify(parseBridgeDiagnostics(text).document)).toBe(JSON.stringify(parseBridge(text)));
  });
});

describe("an unfinished statement", () => {
  const reference = (text, ...keys) => ({ name: { text }, steps: keys.map((key) => ({ key })) });

  describe.each([
    ["o.name <- i.", { target: { path: ["name"] }, value: { first: reference("i", "") } }],
    ["o.name <- i.a ?? ", { value: { fallbacks: [{ value: reference("") }] } }],
    ["o.name <- i?. ?? 1", { value: { first: reference("i", ""), fallbacks: [{}] } }],
    ['o.name <- "a {i.}"', { value: { first: { parts: ["a ", reference("i", "")] } } }],
    ["o.name <- ", { value: { first: reference("") } }],
    ["o.name <- f(", { value: { first: { callee: { name: "f" } } } }],
    ["o.name <- f(a: i.)", { value: { first: { body: [{ value: { first: reference("i", "") } }] } } }],
    ["o.name <- f(a: , b)", { value: { first: { body: [{ target: { path: ["a"] } }, { target: { path: ["b"] } }] } } }],
    ["o.name <- { a: [i.] }", { value: { first: { body: [{ value: { first: { items: [{}] } } }] } } }],
    ["o.name <- i[i.]", { value: { first: { key: { first: reference("i", "") } } } }],
    ["o.name <- i.a[] as e => ", { value: { first: { body: [{ value: { first: reference("") } }] } } }],
    ["o.", { kind: "wire", target: { path: [""] } }],
    ["o. <- i.a", { target: { path: [""] }, value: { first: reference("i", "a") } }],
    ["with ", { kind: "with", name: "" }],
    ["with std.", { kind: "with", name: "std." }],
    ["with geo as ", { name: "geo", handle: "" }],
    ["force ", { kind: "force", target: { text: "" } }],
    ["alias a", { kind: "alias", name: "a" }],
  ])("such as %j", (line, statement) => {
    it.each([[[]], [["o.next <- i.b"]], [["with other"]], [["alias b <- 1"]]])("is kept before %j", (rest) => {
      const text = fileWith(line, ...rest);
      const { document, diagnostics } = parseBridgeDiagnostics(text);
      const { body } = document.instructions[0];
      if (messageOf(text) === undefined) return expect(diagnostics).toEqual([]);
      expect(diagnostics).not.toEqual([]);
      expect(body.slice(2)).toMatchObject([statement, ...rest.map(() => ({ loc: { startLine: 6 } }))]);
    });
  });

  it("has its names bound, and its missing word placed where it is to be typed", () => {
    const { document, spans } = parseBridgeDiagnostics("version 1.5\nbridge Q.f {\n with api\n api.x <- api.");
    const [handle, { value }] = document.instructions[0].body;
    expect(value.first.name.binding).toBe(handle.id);
    expect(spans.get(value.first).keys).toMatchObject([{ startLine: 4, startColumn: 15 }]);
  });

  it("may be the first line of a bridge", () => {
    const { instructions } = parseBridgeDiagnostics("version 1.5\nbridge Query.\nconst a = 1").document;
    expect(instructions).toMatchObject([{ type: "Query", field: "", body: [] }, { name: "a" }]);
  });

  it("is not seen in a statement that goes on in the next line", () => {
    const line = "o.a <-\n i.\n b ??\n i.c";
    const { document } = parseBridgeDiagnostics(`${fileWith(line)};`);
    expect(serializeBridge(document)).toBe(serializeBridge(parseBridge(fileWith(line))));
  });

  it("is an error exactly when parseBridge says so, wherever a file breaks off", () => {
    const whole = readFileSync(new URL("../../fixtures/stored/format-1/every-node.bridge", import.meta.url), "utf8");
    for (let end = 0; end < whole.length; end += 11) {
      const text = whole.slice(0, end);
      expect(parseBridgeDiagnostics(text).diagnostics.length > 0, text).toBe(messageOf(text) !== undefined);
    }
  });
});

describe("after a mistake between brackets", () => {
  it.each([
    ["a call of several lines", "o.a <- f(\na: 1 2\nb: 3\n...i\n)"],
    ["a call that is not closed", "o.a <- f(\na: 1\nb: 3"],
    ["an object inside a call", "o.a <- f(\na: {\nb: 1 2\nc: 3\n}\nd: 4\n)"],
    ["a list", "o.a <- [\ni.a i.b,\ni.c,\n]"],
  ])("the next statement is read: %s", (_, statement) => {
    const { diagnostics } = parseBridgeDiagnostics(fileWith(statement, "o.b <- missing.b"));
    expect(diagnostics.map(({ message }) => message.split(" ")[0])).toEqual(["Unexpected", "Unknown"]);
  });

  it.each(["f(", "f(a: 1", "{ a: 1", "[input.a,", ""])("the next block is read: <- %s", (value) => {
    const text = `version 1.5\nbridge Query.a <- ${value}\nbridge Query.b <- 1`;
    const { document, diagnostics } = parseBridgeDiagnostics(text);
    expect(diagnostics).toHaveLength(1);
    expect(document.instructions.map(({ field }) => field)).toEqual(["a", "b"]);
  });
});
