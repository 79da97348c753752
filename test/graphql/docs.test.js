import { readFileSync } from "node:fs";
import { graphql } from "graphql";
import { describe, expect, it } from "vitest";
import { exampleOf, importExample } from "../support/docs.js";

const PAGE = "docs/graphql.md";

describe("the manual's GraphQL page", () => {
  it("lists the calls that each selection of its example makes", async () => {
    const { schema, called } = await importExample(PAGE, "transform", {
      before: `const [typeDefs, text] = ${JSON.stringify([exampleOf(PAGE, "schema"), exampleOf(PAGE, "wiring")])};
        const called = [];
        const tool = (name) => [name, () => (called.push(name), {})];
        const tools = Object.fromEntries(["catalogue", "depot", "authors"].map(tool));`,
      after: "export { schema, called };",
    });
    const page = readFileSync(new URL(`../../${PAGE}`, import.meta.url), "utf8");
    const rows = [...page.matchAll(/^\| `(\{.*\})` +\|(.*)\|$/gm)];
    expect(rows).toHaveLength(4);
    for (const [, selection, calls] of rows) {
      const { errors } = await graphql({ schema, source: `{ book(isbn: 1) ${selection} }` });
      expect([errors, called.splice(0)]).toEqual([undefined, calls.match(/\w+(?=`)/g) ?? []]);
    }
  });

  it("chooses a document for each request", async () => {
    const { schema } = await importExample(PAGE, "per-request", {
      before: `import { bridgeTransform } from "bridgewire"; import { buildSchema } from "graphql";
        import { bridgeOf, documentOf } from "../graphql/support.js";
        const [base, tools] = [buildSchema("type Query { q: Int }"), {}];
        const documents = { north: documentOf(bridgeOf("Query.q", "o <- 1")) };`,
      after: "export { schema };",
    });
    expect(await graphql({ schema, source: "{ q }", contextValue: { tenant: "north" } })).toEqual({ data: { q: 1 } });
  });
});
