import { checkBridge, parseBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { allMarks, body, check, marks, messages, tool } from "./support.js";

describe("a tool's name", () => {
  const tools = { api: tool(), shop: { orders: tool() } };

  it("must be in the tools map, the library or the document", () => {
    const text = `tool store from aip\ndefine lookup {}\n${body("with shop.order\nwith store\nwith lookpu\nwith str.trim\nwith parent")}`;
    expect(messages(text, { tools })).toEqual([
      'Unknown tool "aip". Did you mean "api"?',
      'Unknown tool "shop.order". Did you mean "shop.orders"?',
      'Unknown tool "lookpu". Did you mean "lookup"?',
    ]);
  });

  it("can be known to be wrong only in std when no tools are given", () => {
    expect(messages(body("with anything\nwith std.str.trimm"))).toEqual([
      'Unknown tool "std.str.trimm". Did you mean "std.str.trim"?',
    ]);
  });

  it("is looked up in the caller's own std", () => {
    expect(marks(body("with std.mine\nwith std.str.trim"), { tools: { ...tools, std: { mine: tool() } } })).toEqual([
      "unknown-tool: with std.str.trim",
    ]);
  });

  it("is unknown where blocks or defines only name one another", () => {
    expect(messages("tool a from b  tool b from a  bridge Query.q with a", { tools })).toEqual([
      expect.stringContaining('Unknown tool "a"'),
    ]);
    expect(messages("define loop { with loop }", { tools })).toEqual([
      'Unknown tool "loop". A define cannot use itself.',
    ]);
  });

  it("must have the version in its tag", () => {
    const text = body("with api@2 as two\nwith api@3 as three\nwith std.str.trim@1.5");
    expect(marks(text, { tools: { ...tools, "api@2": tool() } })).toEqual(["unmet-tag: with api@3 as three"]);
  });

  it("needs a library as new as the header", () => {
    const document = parseBridge("version 1.9  bridge Query.q with std.future");
    expect(checkBridge(document, { tools }).map(({ code }) => code)).toEqual(["unsupported-version"]);
    expect(checkBridge(document, { tools: { "std@1.9": { future: tool() } } })).toEqual([]);
    expect(checkBridge(document)).toEqual([]);
  });

  it("must be a tool to be piped through", () => {
    expect(messages(`define d {}\n${body("with d\no.a <- d:i.x\no.b <- i:i.x")}`)).toEqual([
      'A pipe needs a tool, but "d" is a define. Wire its input and read its output instead.',
      'A pipe needs a tool, but "i" is the input.',
    ]);
  });
});

describe("a const", () => {
  it("must exist, even behind a guard", () => {
    expect(messages(`const limit = 1\n${body("o.a <- c.limit\no.b <- c?.limti ?? 1")}`)).toEqual([
      'Unknown const "limti". Did you mean "limit"?',
    ]);
  });
});

describe("a handle", () => {
  it("is unused if it is only wired, or read only by what never runs", () => {
    const text = "bridge Query.q {\nwith a\nwith b\nwith output\nalias x <- b.y\na.k <- x\nalias y <- x\n}";
    expect(check(text).map(({ message }) => message)).toEqual([
      'The handle "a" is never read, so it is never called. Read it, force it or remove it.',
      'The handle "b" is read only by wires that never run. Remove it.',
      'The handle "output" is never written. Remove it.',
      'The alias "y" is never read. Remove it.',
    ]);
  });

  it("is used by a force, a pipe, a placeholder or on error", () => {
    const text = `tool t from f { with context as ctx  on error <- ctx.fallback }
      bridge Query.q { with t  with up  with input as i  with output as o  force t  o <- "{up:i.x}" }`;
    expect(allMarks(text)).toEqual([]);
  });

  it("is used by another block of its chain", () => {
    const text = `tool base from f { with context as ctx  with login  with idle  login.user = kai }
      tool child from base { with login\n.token <- login.token  on error <- ctx.fallback }
      bridge Query.q with child`;
    expect(allMarks(text)).toEqual(["unused-handle: with idle"]);
  });
});

describe("a block", () => {
  it("is unused unless a bridge reaches it", () => {
    const text = `const used = 1\nconst idle = 2\ntool base from f { with const as c  .a <- c.used }\ntool child from base
      define spare {\nwith const as c  with output as o  o <- c.idle }\nbridge Query.q with child`;
    expect(allMarks(text)).toEqual(["unused-block: const idle = 2", "unused-block: define spare {"]);
  });

  it("is not unused in a document with no bridge", () => {
    expect(allMarks("const a = 1  tool t from f  define d {}")).toEqual([]);
  });

  it("is a duplicate if an earlier one has its kind and name, and is then not looked into", () => {
    expect(
      check("const a = 1\ntool a from f\ntool a from std.nope { with idle }").map(({ message }) => message),
    ).toEqual(['This tool "a" is ignored: the one on line 3 counts. Remove or rename one.']);
  });
});
