import { describe, expect, it } from "vitest";
import { migrate } from "../../../src/language/classic/migrate.js";
import { exampleOf, importExample } from "../../support/docs.js";
import { dataOf } from "./support.js";

const example = (name) => exampleOf("docs/from-the-bridge.md", name);

describe("the page on classic files", () => {
  it("shows what migrate prints", () => {
    expect(migrate(example("before"))).toEqual({ text: example("after"), warnings: [] });
  });

  it("has an example that runs in both dialects", async () => {
    const tools = { httpCall: { returns: { stops: [{ name: "Kiel" }] } } };
    for (const name of ["before", "after"]) {
      const data = await dataOf(example(name), { operation: "Query.route", input: { id: 1 }, tools });
      expect(data).toEqual({ title: "Unnamed", stops: [{ town: "Kiel" }] });
    }
  });

  it("joins files as arrays", async () => {
    const before = 'const toolsText = "extend t as b", routesText = "const a = 1";';
    const { document } = await importExample("docs/from-the-bridge.md", "join", {
      before,
      after: "export { document };",
    });
    expect(document.map(({ kind }) => kind)).toEqual(["tool", "const"]);
  });
});
