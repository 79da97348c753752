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
    const given = `const text = ${JSON.stringify(text)}, tools = { shelf: () => ({ count: 4 }) };`;
    expect((await importExample(page, "stored", { before: given, after: "export { data };" })).data).toEqual(data);
  });

  it("shows a formatted error as it is", async () => {
    const { report } = await importExample(page, "format", { before, after: "export { report };" });
    expect(`${report}\n`).toBe(exampleOf(page, "report"));
  });

  it("shows the branches that a run takes", async () => {
    const { taken } = await importExample(page, "branches", { before, after: "export { taken };" });
    expect(taken).toEqual(statedIn("branches"));
  });

  it.each(Object.keys(JSON.parse(textOf("package.json")).exports).map((path) => path.replace(".", "bridgewire")))(
    "lists every export of %s",
    async (entry) => {
      const holds = (from) => from === entry || (entry === "bridgewire" && from === "bridgewire/runtime");
      const rows = tableAt(page, "| Export | From |").filter((row) => holds(codeIn(row.From)[0]));
      // What follows the word "type" has no value at run time, and what is in parentheses is a remark.
      const listed = rows.flatMap((row) => codeIn(row.Export.replace(/\(.*?\)|\btypes? .*/gi, "")));
      expect(listed.sort()).toEqual(Object.keys(await import(entry)).sort());
    },
  );
});
