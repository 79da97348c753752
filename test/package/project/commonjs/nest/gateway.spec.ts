/** Type-checked and run by ts-jest, which the configuration beside this file sets up as `nest new` does. */
import { bridgeTransform, parseBridge } from "bridgewire";
import { executeBridge as executeCompiled } from "bridgewire/compiler";
import { executeBridge, type ToolMap } from "bridgewire/runtime";
import { regressionTest } from "bridgewire/testing";
import { buildSchema, graphql } from "graphql";

const text = "version 1.5  bridge Query.greeting with greet";
const document = parseBridge(text);
const operation = "Query.greeting";
const tools: ToolMap = { greet: ({ name }: { name: string }) => `Hello, ${name}` };

it("answers a query", async () => {
  const schema = bridgeTransform(buildSchema("type Query { greeting(name: String): String }"), document, { tools });
  expect(await graphql({ schema, source: '{ greeting(name: "Oslo") }' })).toEqual({
    data: { greeting: "Hello, Oslo" },
  });
});

it("runs a bridge on both engines", async () => {
  const options = { document, operation, input: { name: "Oslo" }, tools };
  expect((await executeBridge(options)).data).toBe("Hello, Oslo");
  expect((await executeCompiled(options)).data).toBe("Hello, Oslo");
});

regressionTest("greeting", {
  bridge: text,
  coverage: false,
  tools,
  scenarios: { [operation]: { greets: { input: { name: "Oslo" }, assertData: "Hello, Oslo" } } },
});
