/** Type-checked against the installed package, never run. Each expected error shows that an entry point is not `any`. */
import { bridgeTransform, checkBridge, hasRole, parseBridge } from "bridgewire";
import type { BridgeOptions, Finding } from "bridgewire";
import { compileBridge, executeBridge as executeCompiled } from "bridgewire/compiler";
import { createHttpCall, executeBridge, type BridgeDocument, type ToolMap } from "bridgewire/runtime";
import { regressionTest } from "bridgewire/testing";
import { buildSchema, type GraphQLSchema } from "graphql";

const text = "version 1.5  bridge Query.greeting with greet";
const document: BridgeDocument = parseBridge(text);
const operation = "Query.greeting";
const tools: ToolMap = {
  greet: ({ name }: { name: string }) => `Hello, ${name}`,
  "std.httpCall": createHttpCall(fetch, undefined, { maxConcurrency: 16 }),
};

const options: BridgeOptions = {
  tools,
  guards: { [operation]: { policy: hasRole("staff") } },
  executeBridge: executeCompiled,
};
const schema: GraphQLSchema = bridgeTransform(
  buildSchema("type Query { greeting(name: String): String }"),
  document,
  options,
);
export const findings: readonly Finding[] = checkBridge(document, { schema, tools });
// @ts-expect-error -- Not one of the three settings.
bridgeTransform(schema, document, { check: "loud" });

export const result: Promise<{ data: unknown }> = executeBridge({
  document,
  operation,
  input: { name: "Oslo" },
  tools,
});
// @ts-expect-error -- No operation.
void executeBridge({ document });

export const code: string = compileBridge(document, { operation }).code;
// @ts-expect-error -- Text is not a document.
compileBridge(text, { operation });

regressionTest("greeting", {
  bridge: text,
  tools,
  scenarios: { [operation]: { greets: { input: { name: "Oslo" }, assertData: "Hello, Oslo" } } },
});
// @ts-expect-error -- No scenarios.
regressionTest("greeting", { bridge: text });
