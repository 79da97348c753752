import { executeBridge, formatBridgeError, parseBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { bridgeOf, dataOf, run } from "./support.js";

describe("a name", () => {
  it("of a function is looked up by nesting before it is a flat key", async () => {
    const document = parseBridge(
      `extend a.b as block\n${bridgeOf("with a.b", "with block", "with a.c", "x <- b", "y <- block", "z <- c")}`,
    );
    const tools = { "a.b": () => "flat", "a.c": () => "flat", a: { b: () => "nested" } };
    const { data } = await executeBridge({ document, operation: "Query.q", tools });
    expect(data).toEqual({ x: "nested", y: "nested", z: "flat" });
  });

  it("with an index is replaced, not merged, by a later layer", async () => {
    const text = `extend t as block {\ns[0] = {"a":1}\n}\n${bridgeOf("with block as b", 'b.s[0] = {"b":2}', "s <- b.s")}`;
    expect(await dataOf(text, { tools: { t: {} } })).toEqual({ s: [{ b: 2 }] });
  });

  it("that is no handle reads the arguments, less a leading i or the field's own name", async () => {
    const text = bridgeOf("a <- x", "b <- i.x", "c <- q.x", "d <- i", "e <- q[0]");
    expect(await dataOf(text, { input: { x: 1, i: 2, q: [3] } })).toEqual({ a: 1, b: 1, c: 1, d: 2, e: 3 });
  });

  it("that is a handle is never dropped", async () => {
    const text = bridgeOf("with t as i", "with context as q", "a <- i.x", "b <- q.x", "c <- x");
    const given = { input: { x: "argument" }, context: { x: "context" }, tools: { t: { returns: { x: "tool" } } } };
    expect(await dataOf(text, given)).toEqual({ a: "tool", b: "context", c: "argument" });
  });

  it("in a target is an output field unless it is a tool's", async () => {
    expect(await dataOf(bridgeOf("with input as i", "with t as o", "i.a = 1", "o = 2"))).toEqual({ i: { a: 1 }, o: 2 });
  });

  it("may start with a digit, or be one that 1.5 reserves or that lowering would choose", async () => {
    const handles = ["2fa", "not", "as", "as_", "o", "e", "output"];
    const lines = handles.flatMap((name) => [`${name}.v = "${name}"`, `of.x${name} <- ${name}.v ?? 0`]);
    const data = await dataOf(bridgeOf(...handles.map((name) => `with t as ${name}`), ...lines), { tools: { t: {} } });
    expect(Object.values(data.of)).toEqual(handles);
  });

  it("of the const handle alone gives every const", async () => {
    const text = `const a = 1\nconst a = 2\nconst from = 3\n${bridgeOf("with const as c", "all <- c", "none <- c.x")}`;
    expect(await dataOf(text)).toEqual({ all: { a: 2, from: 3 }, none: undefined });
  });
});

describe("a path", () => {
  const paths = ["t.a.b", "t[0]", "t[0][1]", "t[0].a", "t.a[0][1]"];

  it.each([null, 0, 5, true, {}, [], [null], [5], { a: null }].map((value) => [value]))(
    "forgives the result %j",
    async (returns) => {
      const text = bridgeOf("with t", ...paths.map((path, index) => `x${index} <- ${path} || "missing" ?? "failed"`));
      const data = await dataOf(text, { tools: { t: { returns } } });
      expect(Object.values(data).filter((value) => value !== "missing")).toEqual(returns?.[0] ? [5] : []);
    },
  );

  it.each(paths)("%s does not forgive a failure", async (path) => {
    expect((await run(bridgeOf("with t", `a <- ${path}`), { tools: { t: { throws: "down" } } })).error).toBe("down");
  });

  it("points into the classic text when it fails", async () => {
    const document = parseBridge(bridgeOf("with gone", "", "a <- gone.b"), { filename: "old.bridge" });
    for (const given of [document, JSON.parse(JSON.stringify(document))]) {
      const error = await executeBridge({ document: given, operation: "Query.q" }).catch((thrown) => thrown);
      expect(formatBridgeError(error)).toMatch(/old\.bridge:4:[^]*a <- gone\.b/);
    }
  });
});

describe("fallbacks", () => {
  const STUBS = { value: { returns: { v: 0 } }, null: { returns: null }, fails: { throws: "down" }, argument: {} };
  const kinds = Object.keys(STUBS);
  const lists = (length) =>
    length === 0 ? [[]] : lists(length - 1).flatMap((rest) => kinds.map((kind) => [...rest, kind]));

  function expected(sources, literal, rescue) {
    if (sources.includes("value")) return 0;
    if (rescue && sources.includes("fails")) return "rescued";
    if (sources.every((kind) => kind === "fails")) return "down";
    return literal ? "literal" : null;
  }

  it.each([
    ["", ""],
    [' || "literal"', ""],
    ["", " ?? r"],
    [' || "literal"', " ?? r"],
  ])("follow their table for every mix of sources, ending in%s%s", async (literal, rescue) => {
    for (const sources of [1, 2, 3].flatMap(lists)) {
      for (const form of ["T.v", "pick:T"]) {
        const terms = sources.map((kind, at) => (kind === "argument" ? "none" : form.replace("T", `t${at}`)));
        const handles = ["r", "pick", ...sources.map((_, at) => `t${at}`)].map((name) => `with ${name}`);
        const document = parseBridge(bridgeOf(...handles, `q <- ${terms.join(" || ")}${literal}${rescue}`));
        const called = [];
        const tools = { r: () => (called.push("r"), "rescued"), pick: (input) => input.in?.v };
        sources.forEach((kind, at) => {
          tools[`t${at}`] = async () => {
            called.push(at);
            if (STUBS[kind].throws) throw new Error("down");
            return STUBS[kind].returns;
          };
        });
        const outcome = await executeBridge({ document, operation: "Query.q", tools }).then(
          ({ data }) => data ?? null,
          (error) => error.message,
        );
        const tried = sources.includes("value") ? sources.slice(0, sources.indexOf("value") + 1) : sources;
        const calls = tried.flatMap((kind, at) => (kind === "argument" ? [] : at));
        const result = expected(sources, literal, rescue);
        expect({ sources, outcome, called }).toEqual({
          sources,
          outcome: result,
          called: result === "rescued" ? [...calls, "r"] : calls,
        });
      }
    }
  });

  it("call a pipe once, though its failure is read again", async () => {
    const text = bridgeOf("with t", "q <- t:a || t:b");
    const { error, calls } = await run(text, { input: { a: 1, b: 2 }, tools: { t: { throws: "down" } } });
    expect({ error, calls }).toEqual({ error: "down", calls: { t: [{ in: 1 }, { in: 2 }] } });
  });

  it("end with the failure of the ?? side", async () => {
    const tools = { a: { throws: "first" }, b: { throws: "last" } };
    expect((await run(bridgeOf("with a", "with b", "q <- a || 1 ?? b"), { tools })).error).toBe("last");
  });
});

describe("several lines for one target", () => {
  it("end in the first || literal and the first ?? written", async () => {
    const text = bridgeOf("with t", "q <- t.a", "q <- t.b || 1 ?? 3", "q <- none || 2 ?? 4");
    expect(await dataOf(text, { tools: { t: {} } })).toBe(1);
    expect(await dataOf(text, { tools: { t: { throws: "down" } } })).toBe(3);
  });

  it("in a tool block keep the last, and don't evaluate the others", async () => {
    const text = `extend t as b {\nwith gone\nk <- gone\nk = 2\n}\n${bridgeOf("with b", "q <- b")}`;
    expect(await dataOf(text, { tools: { t: {} } })).toEqual({ k: 2 });
  });

  it("on an element join as on an output, with the wires below the list", async () => {
    const lines = ["with t", "q[] <- xs[]", ".a <- .x", ".a <- .y", ".b <- .x", "q.a <- t.a", "q.b = fixed"];
    const given = { input: { xs: [{ x: 1, y: 2 }, { y: 2 }, {}] }, tools: { t: { returns: { a: 3 } } } };
    expect(await dataOf(bridgeOf(...lines), given)).toEqual([1, 2, 3].map((a) => ({ a, b: "fixed" })));
  });

  it("may be mappings, each with its own elements", async () => {
    const text = bridgeOf("with t", "q[] <- t[]", ".a <- .x", "q[] <- xs[]", ".a <- .y", "q.unit = kg");
    const tools = { t: { returns: [{ x: 1 }] } };
    expect(await dataOf(text, { tools })).toEqual([{ a: 1, unit: "kg" }]);
    expect(await dataOf(text, { tools, input: { xs: [{ y: 2 }] } })).toEqual([{ a: 2, unit: "kg" }]);
  });

  it("drop the wires below the whole result", async () => {
    expect(await dataOf(bridgeOf("q.a = 1", "q <- x"), { input: { x: { b: 2 } } })).toEqual({ b: 2 });
  });
});

describe("a tool block", () => {
  const use = bridgeOf("with child", "q <- child");

  it("extends a block rather than a function of that name, wherever it is written", async () => {
    const text = `extend t as child\nextend t as t {\nk = 1\n}\n${use}`;
    expect(await dataOf(text, { tools: { t: {} } })).toEqual({ k: 1 });
  });

  it("replaces an inherited wire, whose tool is then not called", async () => {
    const text = `extend t as base {\nwith auth\nk <- auth.k\n}\nextend base as child {\nk = 1\n}\n${use}`;
    const { data, calls } = await run(text, { tools: { t: {}, auth: { throws: "denied" } } });
    expect({ data, auth: calls.auth }).toEqual({ data: { k: 1 }, auth: [] });
  });

  it("inherits handles, from another file too", async () => {
    const base = "extend t as base {\nwith auth as from\nwith context as c\nwith const\na <- from.k\n}\nconst n = 3\n";
    const child = `extend base as child {\nb <- from.k\nc <- c.x\nd <- c.y.z\ne <- const.n\n}\n${use}`;
    for (const document of [parseBridge(base + child), [...parseBridge(child), ...parseBridge(base)]]) {
      const { data, calls } = await run(document, { tools: { t: {}, auth: { returns: { k: 1 } } }, context: { x: 2 } });
      expect({ data, auth: calls.auth }).toEqual({ data: { a: 1, b: 1, c: 2, e: 3 }, auth: [{}] });
    }
  });

  it.each(["context", "context as from", "context as c"])("reads the inherited %s after on error", async (line) => {
    const base = `extend t as base {\nwith ${line}\n}\n`;
    const child = `extend base as child {\non error <- ${line.split(" ").at(-1)}.spare\n}\n${use}`;
    for (const document of [parseBridge(base + child), [...parseBridge(child), ...parseBridge(base)]]) {
      expect(await dataOf(document, { tools: { t: { throws: "down" } }, context: { spare: 1 } })).toBe(1);
    }
  });

  it("fails when it reads a handle that no block declares, and calls no tool of that name", async () => {
    const { error, calls } = await run(`extend t as child {\nk <- auth.k\n}\n${use}`, { tools: { t: {}, auth: {} } });
    expect(error).toContain('Unknown handle "auth"');
    expect(calls).toEqual({ t: [], auth: [] });
  });

  it("shares a dependency among its calls, but not with the bridge's handle on that tool", async () => {
    const block = "extend t as b {\nwith auth\nk <- auth\n}\n";
    const text = block + bridgeOf("with b", "with auth", "x <- b", "y <- b:n", "z <- auth");
    const { calls } = await run(text, { tools: { t: {}, auth: {} } });
    expect([calls.t.length, calls.auth.length]).toEqual([2, 2]);
  });

  it("forgives missing data after on error, but not a failure", async () => {
    const text = `extend t as child {\nwith spare\non error <- spare.a[0].b\n}\n${bridgeOf("with child", "q <- child || 0")}`;
    const outcome = (spare) => run(text, { tools: { t: { throws: "down" }, spare } });
    expect((await outcome({ returns: { a: [{ b: 7 }] } })).data).toBe(7);
    expect((await outcome({ returns: {} })).data).toBe(0);
    expect((await outcome({ throws: "no spare" })).error).toBe("no spare");
  });
});

describe("a pipe", () => {
  it("gets the wires to its handle, less those that pipe through it", async () => {
    const text = bridgeOf("with t", "t.unit = kg", "t.first <- t:a", "own <- t", "piped <- t:b");
    expect(await dataOf(text, { input: { a: 1, b: 2 }, tools: { t: {} } })).toEqual({
      own: { unit: "kg", first: { unit: "kg", in: 1 } },
      piped: { unit: "kg", in: 2 },
    });
  });

  it("below a list is called once for all the elements", async () => {
    const text = bridgeOf("with t", "q[] <- xs[]", "q.a <- t:n");
    const { data, calls } = await run(text, { input: { xs: [1, 2], n: 3 }, tools: { t: { returns: 4 } } });
    expect({ data, calls }).toEqual({ data: [{ a: 4 }, { a: 4 }], calls: { t: [{ in: 3 }] } });
  });
});

describe("a forced wire", () => {
  const given = { input: { a: 1, b: 2 }, requestedFields: ["other"], tools: { t: {}, u: { returns: "u" } } };

  it("starts the leftmost stage of a pipe, with the handle's wires", async () => {
    const { calls } = await run(
      bridgeOf("with t", "with u", "t.unit = kg", "t.in = 0", "x <-! t:u:a", "y <- t"),
      given,
    );
    expect(calls).toEqual({ t: [{ unit: "kg", in: "u" }], u: [{ in: 1 }] });
  });

  it("starts a call for each pipe through one handle", async () => {
    const { calls } = await run(bridgeOf("with t", "x <-! t:a", "y <-! t.k:b"), given);
    expect(calls.t).toEqual([{ in: 1 }, { k: 2 }]);
  });

  it("starts only the tool of its first source", async () => {
    const { calls } = await run(bridgeOf("with t", "with u", "x <-! t.none || u", "y <-! none || u"), given);
    expect(calls).toEqual({ t: [{}], u: [] });
  });
});

describe("a mapping", () => {
  const input = { xs: [{ id: 1, ys: [{ id: 2, zs: [{ id: 3 }] }] }] };

  it("with no wires below it passes its list whole", async () => {
    expect(await dataOf(bridgeOf("q[] <- xs[]"), { input })).toEqual(input.xs);
  });

  it("nests by indentation, where a tab is two spaces", async () => {
    const lines = [
      "q[] <- xs[]",
      "\t.b[] <- .ys[]",
      "   .c[] <- .zs[]",
      "\t\t.n <- .id",
      "   .n <- .id",
      "  .n <- .id",
    ];
    expect(await dataOf(bridgeOf(...lines), { input })).toEqual([{ n: 1, b: [{ n: 2, c: [{ n: 3 }] }] }]);
  });

  it("nests by prefix, in any order, and then ignores indentation", async () => {
    const lines = ["q[] <- xs[]", ".b.c.n <- .id", ".b[] <- .ys[]", "    .n <- .id", ".b.c[] <- .zs[]", ".b.n <- .id"];
    expect(await dataOf(bridgeOf(...lines), { input })).toEqual([{ n: 1, b: [{ n: 2, c: [{ n: 3 }] }] }]);
  });

  it("nests by both at once", async () => {
    const lines = [
      "q[] <- xs[]",
      ".b[] <- .ys[]",
      ".b.c[] <- .zs[]",
      "  .n <- .id",
      ".d[] <- .ys[]",
      "  .e[] <- .zs[]",
      "  .e.n <- .id",
    ];
    expect(await dataOf(bridgeOf(...lines), { input })).toEqual([{ b: [{ c: [{ n: 3 }] }], d: [{ e: [{ n: 3 }] }] }]);
  });

  it("sets a wire below an inner list in each of its elements", async () => {
    const text = bridgeOf("rows.b.unit = kg", "rows[] <- xs[]", ".b[] <- .ys[]");
    expect(await dataOf(text, { input })).toEqual({ rows: [{ b: [{ unit: "kg" }] }] });
  });

  it("maps the result of a pipe, and reads an item by index", async () => {
    const text = bridgeOf("with t", "q[] <- t:n[]", ".a <- .1");
    expect(await dataOf(text, { tools: { t: { returns: [["x", "y"], null] } } })).toEqual([{ a: "y" }, {}]);
  });
});

describe("the document of a classic file", () => {
  const first = "const n = 1\nextend t as b {\nwith const\nk <- const.n\n}\n";
  const second = `const n = 2\nextend gone as b\n${bridgeOf("with b", "q <- b.k")}`;

  it("is an array of instructions that has a document's members", () => {
    const document = parseBridge(second, { filename: "a.bridge" });
    expect(Array.isArray(document)).toBe(true);
    expect(document.map(({ kind }) => kind)).toEqual(["const", "tool", "bridge"]);
    expect({ ...document }).toMatchObject({ instructions: [...document], source: second, filename: "a.bridge" });
  });

  it("joins others as arrays do: the first tool block and the last const count", async () => {
    const [a, b, pushed] = [first, second, first].map((text) => parseBridge(text));
    pushed.push(...b);
    for (const joined of [[...a, ...b], a.concat(b), pushed, structuredClone(pushed)]) {
      expect(await dataOf(joined, { tools: { t: {} } })).toBe(2);
    }
  });
});
