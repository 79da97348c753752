import { describe, expect, it } from "vitest";
import { echoing, serve } from "../graphql/support.js";
import { broken, echo, inputsOf, spy } from "../support/engines.js";
import { everyEngine } from "../support/every-engine.js";

const context = {
  id: "a/b c",
  key: "b",
  row: { b: { c: 1 }, "x.y": 2, "a:}": 3, "{context.key}": 4 },
  list: [5, null, 7],
  spare: "spare",
};

describe.each(everyEngine)("on the $name engine,", ({ valueOf }) => {
  const run = (blocks, tools) => valueOf(blocks, { context, tools: { echo, broken, ...tools } });
  const wired = (value, blocks = "") => `${blocks}\nbridge Query.q { output.v <- ${value} }`;

  it.each([
    ["echo(1)", { in: 1 }],
    ["echo(a.b: 1, a.c: 2\n or: 3\n catch: 4,)", { a: { b: 1, c: 2 }, or: 3, catch: 4 }],
    ["echo(a: 1, ...{ a: 2, b: 3 }, b: 4)", { a: 2, b: 4 }],
    ["echo(a: null, a: 2).a", 2],
    ["echo(list: context.list).list[2]", 7],
    ["echo(b: 1)[context.key]", 1],
    ["true ? echo(a: 1).a : 2", 1],
    ['broken()?.a ?? "none"', "none"],
    ['broken()[context.key]?.a ?? "none"', "none"],
    ['echo(a: broken()) catch "caught"', "caught"],
    ['{"a": "{context.key}"}', { a: "{context.key}" }],
    ['{"a": "{context.key}",}', { a: "b" }],
    ['[["{context.key}"], "{context.key}", context.key]', [["{context.key}"], "b", "b"]],
    ['{ a: ["{x}"], "b.c": context.key }', { a: ["{x}"], "b.c": "b" }],
    ['context.row."x.y"', 2],
    ['context.row?."{context.key}"', 4],
    [String.raw`"{context.row.\"x.y\"}{context.row.\"a:}\"}"`, "23"],
    ['"{context.row[context.key].c}"', "1"],
    ["context.row[context.key].c", 1],
    ["context.list[1 + 1]", 7],
    ['context.row["toString"] ?? context.row["__proto__"] ?? context.row[["b"]] ?? "none"', "none"],
    ['context.none?.[context.key] ?? context.none?.[0] ?? "none"', "none"],
    ["context.list[] as e => e", [5, null, 7]],
    ["context.list[] as e, n => e ? n : continue", [0, 2]],
    ["context.list[] as e => e ?? break", [5]],
    ["context.list[] as e => e ?? 0", [5, 0, 7]],
    ["(context.none[] as e => e) ?? 0", 0],
    ["[1, 2][] as a, m => [3][] as b, n => [a, m, b, n]", [[[1, 0, 3, 0]], [[2, 1, 3, 0]]]],
    ["context.list[] as e => { a: e ?? continue }", [{ a: 5 }, { a: 7 }]],
    ["context.list[] as input => input ?? 0", [5, 0, 7]],
    ["(broken() catch 1) + (null ?? 2)", 3],
    ['(false ? 1 : throw "No") catch "caught"', "caught"],
    ['null ?? throw(message: "No") catch "caught"', "caught"],
  ])("%s gives %j", async (value, expected) => {
    expect(await run(wired(value))).toEqual(expected);
  });

  it.each([
    ["context.none[context.key]", "Cannot read properties of undefined"],
    ['context.row."__proto__"', "Unsafe property traversal"],
    ['{ "__proto__".a: 1 }', "Unsafe assignment key"],
    ['null ?? throw(message: "No {context.key}")', "No b"],
    ['null ?? throw(...{ message: "No", http: 1 })', '"http"'],
    ['(true ? panic "Stop" : 1) catch 2', "Stop"],
  ])("%s fails", async (value, message) => {
    await expect(run(wired(value))).rejects.toThrow(message);
  });

  it("a key in quotes works in a target, a pipe and an on error line", async () => {
    const blocks = `tool soft from broken { on error <- context.row."x.y" }
      bridge Query.q { with echo  echo."$a" = 1  output.v."@b" <- echo."c.d":soft() }`;
    expect(await run(blocks)).toEqual({ "@b": { $a: 1, "c.d": 2 } });
  });

  describe("a call", () => {
    it("names a tool, even where a handle has that name", async () => {
      expect(await run("bridge Query.q { with broken as echo  output.v <- echo(a: 1).a }")).toBe(1);
    });

    it("prefers a define above it to a tool", async () => {
      expect(await run(wired("echo(a: 1)", "define echo <- echo(a: input.a + 1).a"))).toBe(2);
    });

    it("evaluates only the field of a define that is read", async () => {
      expect(await run(wired("d(a: 1, b: broken()).a", "define d <- { a: input.a, b: input.b }"))).toBe(1);
    });

    it("is made once for each element, and not in a branch that is not taken", async () => {
      const count = spy();
      expect(await run(wired("context.list[] as e => e ? count(e).in : 0"), { count })).toEqual([5, 0, 7]);
      expect(inputsOf(count)).toEqual([{ in: 5 }, { in: 7 }]);
    });

    it.each([
      'api(path: "/a/{context.id}")',
      'api(...{ path: "/a/{context.id}" })',
      'api(...{ ...{ path: "/a/{context.id}" } })',
      'api(...true ? { path: "/a/{context.id}" } : {})',
      'api(path: (null ?? "/a/{context.id}"))',
      'api(path: context.none ?? "/a/{context.id}")',
      "spreading()",
    ])("encodes a template that goes straight to a URL: %s", async (value) => {
      const api = spy(({ path }) => path, { urlPaths: ["path"] });
      const block = 'tool spreading from api { ... <- { path: "/a/{context.id}" } }';
      expect(await run(wired(value, block), { api })).toBe("/a/a%2Fb%20c");
    });

    it("encodes no other template", async () => {
      const api = spy(({ body }) => body.path, { urlPaths: ["path"] });
      expect(await run(wired('api(body: { path: "{context.id}" })'), { api })).toBe("a/b c");
    });
  });

  describe("on error", () => {
    it.each(["context.spare", "const.spare"])("reads %s with no with line", async (source) => {
      expect(await run(wired("t()", `const spare = "spare" tool t from broken { on error <- ${source} }`))).toBe(
        "spare",
      );
    });

    it("has no effect with no with line in a file that has no short form", async () => {
      const blocks =
        "tool t from broken { on error <- context.spare } bridge Query.q { with t  with output as o  o.v <- t }";
      await expect(run(blocks)).rejects.toThrow("out of order");
    });

    it("prefers a handle that the extended block declares", async () => {
      const blocks = "tool a from broken { with echo as parent  parent.x = 1 } tool b from a { on error <- parent.x }";
      expect(await run(wired("b()", blocks))).toBe(1);
    });
  });

  describe("a lone string after catch", () => {
    const caught = (text, more) =>
      run(`bridge Query.q { with broken  with output as o  o.v <- broken catch "${text}"  ${more} }`);

    it.each([
      ["{context.key}", ""],
      ["{c.row[c.key].c}", "with context as c"],
      ["{nothing.key}", "alias a <- context.key"],
      ["{context.key}", "with context as c  alias a <- echo()"],
    ])("stays text: %s beside %j", async (text, more) => {
      expect(await caught(text, more)).toBe(text);
    });

    it.each(["alias a <- input.a", "alias a <- echo()", 'alias a <- broken."a"', "alias a <- [1 + 1]"])(
      "reads a name with no with line beside %j",
      async (more) => expect(await caught("{context.key}{context.row[context.key].c}", more)).toBe("b1"),
    );
  });
});

describe("under GraphQL, only the selected field makes its call:", () => {
  const TYPES = "type Query { q: Box } type Box { one: Pair, many: [Pair] } type Pair { a: Int, b: Int }";
  const PAIR = "{ a: t(n: 1).n, b: t(n: 2).n }";

  it.each([
    ["one", PAIR],
    ["one", `null ?? ${PAIR}`],
    ["one", `true ? ${PAIR} : null`],
    ["one", `(${PAIR} catch null)`],
    ["one", `{ ...${PAIR} }`],
    ["one", "pair()"],
    ["many", `[${PAIR}]`],
    ["many", `[0][] as e => ${PAIR}`],
    ["many", "[0][] as e => pair()"],
    ["many", `[0, 1][] as e => e ? ${PAIR} : continue`],
  ])("%s: %s", async (field, value) => {
    const t = echoing();
    const query = serve(TYPES, `define pair <- ${PAIR}\nbridge Query.q <- { ${field}: ${value} }`, { tools: { t } });
    const { data } = await query(`{ q { ${field} { a } } }`);
    expect(data.q[field]).toEqual(field === "one" ? { a: 1 } : [{ a: 1 }]);
    expect(inputsOf(t)).toEqual([{ n: 1 }]);
  });
});
