import { fileURLToPath } from "node:url";
import { parseBridge } from "bridgewire";
import { executeBridge } from "bridgewire/runtime";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { exampleOf, importExample } from "../support/docs.js";
import { codeIn, tableAt, textOf } from "./tables.js";

const page = "docs/api.md";

/** The value that an example states in its last line, a comment. */
const statedIn = (name) => new Function(`return ${/^\/\/ (.*)\n$/m.exec(exampleOf(page, name))[1]}`)();

describe("the page on the API", () => {
  const before = exampleOf(page, "execute");

  it("runs a bridge, also from a stored document", async () => {
    const { data, text } = await importExample(page, "execute", { after: "export { data, text };" });
    expect(data).toEqual(statedIn("execute"));
    const document = JSON.parse(JSON.stringify(parseBridge(text)));
    const tools = { shelf: () => ({ count: 4 }) };
    expect((await executeBridge({ document, operation: "Query.book", input: { id: 1 }, tools })).data).toEqual(data);
  });

  it("shows a formatted error as it is", async () => {
    const { report } = await importExample(page, "format", { before, after: "export { report };" });
    expect(`${report}\n`).toBe(exampleOf(page, "report"));
  });

  it("shows the branches that a run takes", async () => {
    const { taken } = await importExample(page, "branches", { before, after: "export { taken };" });
    expect(taken).toEqual(statedIn("branches"));
  });

  const rowsOf = (entry) => {
    const holds = (from) => from === entry || (entry === "bridgewire" && from === "bridgewire/runtime");
    return tableAt(page, "| Export | From |").filter((row) => holds(codeIn(row.From)[0]));
  };
  const entries = Object.entries(JSON.parse(textOf("package.json")).exports).map(([path, { types }]) => ({
    entry: path.replace(".", "bridgewire"),
    source: fileURLToPath(new URL(types.replace(/^\.\/dist(.*)\.d\.ts$/, "../../src$1.ts"), import.meta.url)),
  }));

  it.each(entries)("lists every export of $entry", async ({ entry }) => {
    // What follows the word "type" has no value at run time, and what is in parentheses is a remark.
    const listed = rowsOf(entry).flatMap((row) => codeIn(row.Export.replace(/\(.*?\)|\btypes? .*/gi, "")));
    expect(listed.sort()).toEqual(Object.keys(await import(entry)).sort());
  });

  it("lists the types of each entry point too", () => {
    const sources = entries.map(({ source }) => source);
    const program = ts.createProgram(sources, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
    const checker = program.getTypeChecker();
    for (const { entry, source } of entries) {
      const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(source)));
      const listed = rowsOf(entry).flatMap((row) => codeIn(row.Export.replace(/\(.*?\)/g, "")));
      expect(listed.sort(), entry).toEqual(exported.map(({ name }) => name).sort());
    }
  }, 30_000);
});
