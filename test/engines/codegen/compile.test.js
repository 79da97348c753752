import { parseBridge, std } from "bridgewire";
import { compileBridge, executeBridge } from "bridgewire/compiler";
import { describe, expect, it, vi } from "vitest";
import { exampleOf, importExample } from "../../support/docs.js";

const AsyncFunction = (async () => {}).constructor;
const documentOf = (wires, before = "", operation = "Query.q") =>
  parseBridge(`version 1.5\n${before}\nbridge ${operation} {\nwith input as i\nwith output as o\n${wires}\n}`);
const compile = (wires, options) => compileBridge(documentOf(wires), { operation: "Query.q", ...options });
const functionOf = ({ functionBody }) => new AsyncFunction("input", "tools", "context", "__opts", functionBody);
const importModule = ({ code }) =>
  import(/* @vite-ignore */ `data:text/javascript;base64,${Buffer.from(code).toString("base64")}`);

describe("compileBridge", () => {
  it("gives a module that imports nothing, around the function's body", async () => {
    const result = compile('o.text <- "Hello, {i.name}"');
    const head = "export default async function Query_q(input, tools, context, __opts) {";
    expect(result.code.replace(/^\/\/.*\n/, "")).toBe(`${head}\n${result.functionBody}\n}\n`);
    const { default: run } = await importModule(result);
    expect(run.name).toBe(result.functionName);
    expect(await run({ name: "Oslo" })).toEqual({ text: "Hello, Oslo" });
  });

  it("gives the same text for the same arguments", () => {
    const wires = "with users as u\nu.id <- i.id\no.rows <- u.rows[] as r { .a <- r.a ?? continue }";
    expect(compile(wires).code).toBe(compile(wires).code);
  });

  it.each([
    ["Query.all-users", "Query_all_users"],
    ["Größe.名前", "Größe_名前"],
    ["_Type.class", "_Type_class"],
  ])("names the function of %s %s", async (operation, name) => {
    const result = compileBridge(documentOf("o.a = 1", "", operation), { operation });
    expect(result.functionName).toBe(name);
    expect(await (await importModule(result)).default()).toEqual({ a: 1 });
  });

  it("leaves out the fields that are not requested, and their tools", async () => {
    const result = compile(
      "with catalogue\nwith warehouse\no.title <- catalogue.heading\no.copies <- warehouse.shelved",
      {
        requestedFields: ["title"],
      },
    );
    expect(result.code).toContain("catalogue");
    expect(result.code).not.toMatch(/warehouse|copies|shelved/);
    expect(await functionOf(result)({}, { catalogue: () => ({ heading: "Tides" }) })).toEqual({ title: "Tides" });
  });

  it("keeps the text of a file as data", async () => {
    const text = '`${globalThis.broken = 1}` */ "; \\ \n \u2028 </script>';
    const quoted = JSON.stringify(text);
    const result = compile(`o.a = ${quoted}\no.b = {${quoted}: 1, "__proto__": 2}\no.c <- i.ok ?? throw ${quoted}`, {
      requestedFields: ["a", "b", "c", text],
    });
    expect(result.code).not.toMatch(/<\/script|\u2028/);
    const data = await functionOf(result)({ ok: true });
    expect(data.a).toBe(text);
    expect(Object.entries(data.b)).toEqual([
      [text, 1],
      ["__proto__", 2],
    ]);
    await expect(functionOf(result)({})).rejects.toMatchObject({ name: "BridgeRuntimeError", message: text });
    expect(globalThis.broken).toBeUndefined();
  });

  it("refuses a bad or missing operation at once", () => {
    expect(() => compile("", { operation: "q" })).toThrow('Invalid operation "q" — expected "Type.field"');
    expect(() => compile("", { operation: "Query.other" })).toThrow('Bridge "Query.other" not found in document');
  });
});

describe("a compiled function", () => {
  it("starts independent tools at once", async () => {
    let release;
    const tools = { slow: () => new Promise((resolve) => (release = resolve)), other: async () => (release(1), 2) };
    expect(await functionOf(compile("with slow\nwith other\no.a <- slow\no.b <- other"))({}, tools)).toEqual({
      a: 1,
      b: 2,
    });
  });

  it("uses the tools of each call, nested or flat, and has no std of its own", async () => {
    const run = functionOf(compile("with std.str.toUpperCase as shout\no.a <- shout:i.a"));
    expect(await run({ a: "x" }, { std })).toEqual({ a: "X" });
    expect(await run({ a: "x" }, { "std.str.toUpperCase": () => "flat" })).toEqual({ a: "flat" });
    await expect(run({ a: "x" }, {})).rejects.toThrow('No tool found for "std.str.toUpperCase"');
  });

  it("takes a signal, a timeout and a logger, and ignores other options", async () => {
    const run = functionOf(compile("with stuck\no.a <- stuck.a"));
    const [tools, logger] = [{ stuck: () => new Promise(() => {}) }, { error: vi.fn() }];
    await expect(run({}, tools, {}, { signal: AbortSignal.abort() })).rejects.toMatchObject({
      name: "BridgeAbortError",
    });
    await expect(run({}, tools, {}, { toolTimeoutMs: 1, logger, partialSuccess: true })).rejects.toThrow(
      "timed out after 1ms",
    );
    expect(logger.error).toHaveBeenCalledOnce();
  });

  it("is not confused with another of the same name", async () => {
    const [one, two] = [functionOf(compile("o.a = 1")), functionOf(compile("o.a = 2"))];
    expect([await one(), await two(), await one()]).toEqual([{ a: 1 }, { a: 2 }, { a: 1 }]);
  });

  it("refuses a tool that would change what a name means", async () => {
    const document = parseBridge("version 1.5\nbridge Query.q with late\ndefine late { with output as o  o.a = 1 }");
    const run = functionOf(compileBridge(document, { operation: "Query.q" }));
    expect(await run()).toEqual({ a: 1 });
    await expect(run({}, { late: () => ({ a: 2 }) })).rejects.toThrow(
      '"late" was compiled as something in the .bridge file',
    );
  });
});

describe("the compiler's executeBridge", () => {
  it("generates code once for each set of requested fields, and keeps a bounded number", async () => {
    const generated = vi.spyOn(globalThis, "Function");
    const document = documentOf("o.a = 1\no.b = 2");
    const run = (requestedFields) => executeBridge({ document, operation: "Query.q", requestedFields, tools: {} });
    for (const fields of [["a", "b"], ["b", "a", "a"], undefined, undefined]) await run(fields);
    expect(generated).toHaveBeenCalledTimes(2);
    for (let extra = 0; extra < 128; extra++) await run([`other${extra}`]);
    expect((await run(["a", "b"])).data).toEqual({ a: 1, b: 2 });
    expect(generated).toHaveBeenCalledTimes(131);
    generated.mockRestore();
  });
});

describe("docs/without-graphql.md", () => {
  const text = exampleOf("docs/without-graphql.md", "greeting");
  const before = `const text = ${JSON.stringify(text)}, json = ${JSON.stringify(JSON.stringify(parseBridge(text)))};`;
  const greeting = { text: "Hello, Oslo", loud: "OSLO" };

  it.each(["compiled", "runtime"])("runs the example %s", async (name) => {
    expect((await importExample("docs/without-graphql.md", name, { before, after: "export { data };" })).data).toEqual(
      greeting,
    );
  });

  it("builds a module ahead of time", async () => {
    const { default: run } = await importModule(
      await importExample("docs/without-graphql.md", "ahead", { before, after: "export { code };" }),
    );
    expect(await run({ name: "Oslo" }, { std })).toEqual(greeting);
  });
});
