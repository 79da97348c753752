import { executeBridge, executeQuery } from "bridgewire";
import { describe, expect, it } from "vitest";
import { bridgeOf, documentOf, serve, summaryOf } from "./support.js";

const hosts = [
  { name: "a schema", run: (typeDefs, blocks, source, options) => serve(typeDefs, blocks, options)(source) },
  {
    name: "executeQuery",
    run: async (_, blocks, query, options) =>
      summaryOf(await executeQuery({ document: documentOf(blocks), query, ...options })),
  },
];

describe("past maxToolCalls", () => {
  const ROWS = 2000;
  const tools = {
    rows: () => Array.from({ length: ROWS }, (_, id) => ({ __typename: "Row", id })),
    name: async () => "Ada",
  };
  const options = { tools, maxToolCalls: 11, logger: false };
  const types = (name) => `type Query { rows: [Row] } type Row { id: Int, name: ${name} }`;
  const mapped = bridgeOf(
    "Query.rows",
    "with rows  o <- rows[] as row { with name  name.id <- row.id  .id <- row.id  .name <- name }",
  );
  const nested = bridgeOf("Query.rows", "with rows  o <- rows") + bridgeOf("Row.name", "with name  o <- name");
  const wirings = [
    ["a mapping", mapped],
    ["a nested bridge", nested],
  ];

  function expectCutShort({ data, errors }) {
    expect(errors).toHaveLength(100);
    expect(errors[0]).toMatch(/LIMIT_EXCEEDED: The request needs more than 11 tool calls.$/);
    expect(errors.at(-1)).toMatch(/LIMIT_EXCEEDED: .* It is cut short/);
    expect(data.rows).toHaveLength(ROWS);
    expect(data.rows.filter((row) => row?.name === "Ada")).toHaveLength(10);
  }

  describe.each(hosts)("with $name", ({ run }) => {
    it.each(wirings)("%s gives 100 errors, and keeps what was fetched", async (_, blocks) => {
      const result = await run(types("String"), blocks, "{ rows { id name } }", options);
      expectCutShort(result);
      expect(result.data.rows.at(-1)).toEqual({ id: ROWS - 1, name: null });
    });
  });

  it.each(wirings)("%s gives 100 errors for a field that cannot be null", async (_, blocks) => {
    expectCutShort(await serve(types("String!"), blocks, options)("{ rows { id name } }"));
  });

  it("the option executeBridge gives 100 errors too", async () => {
    expectCutShort(await serve(types("String"), nested, { ...options, executeBridge })("{ rows { id name } }"));
  });
});

describe.each(hosts)("with $name, a query 1,000 levels deep", ({ run }) => {
  const DEPTH = 1000;

  it.each([
    ["its parent", "o.n <- p.n + 1"],
    ["its parent twice", "o.n <- p.n > 0 ? p.n + 1 : 0"],
    ["its parent through a call", "with echo  echo.n <- p.n + 1  o.n <- echo.n"],
    ["all of its parent", "o { ... <- p\n.n <- p.n + 1 }"],
  ])("is answered when each level reads %s", async (_, wires) => {
    const blocks =
      bridgeOf("Query.next", `o.__typename = "Node"  o.n = 1`) +
      bridgeOf("Node.next", `with parent as p  o.__typename = "Node"  ${wires}`);
    const source = `${"{ next ".repeat(DEPTH)} { n } ${"}".repeat(DEPTH)}`;
    const typeDefs = "type Query { next: Node } type Node { n: Int, next: Node }";
    const { data, errors } = await run(typeDefs, blocks, source, { tools: { echo: async (input) => input } });
    expect(errors).toBeUndefined();
    let node = data;
    while (node.next) node = node.next;
    expect(node.n).toBe(DEPTH);
  });
});
