import { readFileSync } from "node:fs";
import { parseBridge } from "bridgewire";
import { graphql } from "graphql";
import { describe, expect, it } from "vitest";
import { exampleOf, importExample } from "../support/docs.js";
import { inputsOf, serve, spy } from "./support.js";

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

  it("translates what its example of rename says", async () => {
    const types = `type Query { q: Int } type Mutation { createPost(post: NewPost): Post } enum Status { IN_REVIEW }
      input NewPost { body: String, reviewStatus: Status } type Post { body: String, reviewStatus: Status, author: Author }
      union Author = Bot | Person  type Bot { id: ID } type Person { id: ID }`;
    const tools = { api: spy(({ body }) => ({ ...body, author_id: 1 })), users: ({ id }) => ({ is_bot: id === 1 }) };
    const query = serve(types, parseBridge(exampleOf(PAGE, "renaming")), { tools, check: "error" });
    const selection = "{ body reviewStatus author { __typename } }";
    expect(await query(`mutation { createPost(post: { body: "Hi", reviewStatus: IN_REVIEW }) ${selection} }`)).toEqual({
      data: { createPost: { body: "Hi", reviewStatus: "IN_REVIEW", author: { __typename: "Bot" } } },
    });
    expect(inputsOf(tools.api)).toEqual([{ body: { text: "Hi", review_status: "in-review" } }]);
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
