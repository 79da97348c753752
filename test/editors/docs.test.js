import { prettyPrintToSource } from "bridgewire";
import { describe, expect, it } from "vitest";
import { exampleOf, importExample } from "../support/docs.js";

const PAGE = "docs/editors.md";

describe(PAGE, () => {
  it("shows the diagnostics that its example gives", async () => {
    const { report } = await importExample(PAGE, "diagnostics", { after: "export { report };" });
    expect(`${report.join("\n")}\n`).toBe(exampleOf(PAGE, "report"));
  });

  it("shows what formatting does", () => {
    expect(prettyPrintToSource(exampleOf(PAGE, "untidy"))).toBe(exampleOf(PAGE, "formatted"));
  });

  it("shows the text that its example serializes", async () => {
    const { text } = await importExample(PAGE, "serialize", { after: "export { text };" });
    expect(text).toBe(exampleOf(PAGE, "serialized"));
  });
});
