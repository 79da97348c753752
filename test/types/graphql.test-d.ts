import { allOf, bridgeTransform, checkBridge, executeQuery, hasRole } from "bridgewire";
import type { BridgeDocument, BridgeOptions, Finding, FindingCode, Policy, QueryLimits } from "bridgewire";
import { executeBridge as executeCompiled } from "bridgewire/compiler";
import type { GraphQLError, GraphQLSchema } from "graphql";
import { describe, expectTypeOf, it } from "vitest";

declare const document: BridgeDocument;
declare const schema: GraphQLSchema;

describe("bridgeTransform", () => {
  it("gives a schema, from a document or from a function that picks one for each request", () => {
    expectTypeOf(bridgeTransform(schema, document)).toEqualTypeOf<GraphQLSchema>();
    expectTypeOf(bridgeTransform).toBeCallableWith(schema, (context: { wiring: BridgeDocument }) => context.wiring);
    expectTypeOf<string>().not.toExtend<Parameters<typeof bridgeTransform>[1]>();
  });

  it("takes the compiler as its engine", () => {
    expectTypeOf({ executeBridge: executeCompiled }).toExtend<BridgeOptions>();
  });

  it("takes mappers that are typed for the application's context", () => {
    const contextMapper = (context: { user: string }) => ({ user: context.user });
    const signalMapper = (context: { request: Request }) => context.request.signal;
    expectTypeOf({ contextMapper, signalMapper }).toExtend<BridgeOptions>();
  });

  it("takes guards whose policies are combined", () => {
    const policy = allOf(hasRole("staff"), hasRole("admin"));
    expectTypeOf(policy).toExtend<Policy>();
    expectTypeOf({ guards: { "Query.city": { policy } } }).toExtend<BridgeOptions>();
    expectTypeOf({ guards: { "Query.city": { policy: "staff" } } }).not.toExtend<BridgeOptions>();
  });
});

describe("executeQuery", () => {
  it("may give no data, and no errors", async () => {
    const { data, errors } = await executeQuery({ document, query: "{ city }" });
    expectTypeOf(data).toEqualTypeOf<Record<string, unknown> | undefined>();
    expectTypeOf(errors).toEqualTypeOf<GraphQLError[] | undefined>();
  });

  it("can be told the type of its data", async () => {
    const { data } = await executeQuery<{ city: string }>({ document, query: "{ city }" });
    expectTypeOf(data).toEqualTypeOf<{ city: string } | undefined>();
  });
});

describe("a finding of the check", () => {
  it("has a severity and a code that a switch can tell apart", () => {
    expectTypeOf(checkBridge(document, { schema })).items.toEqualTypeOf<Finding>();
    expectTypeOf<Finding["severity"]>().toEqualTypeOf<"error" | "warning" | "info">();
    expectTypeOf<"unknown-tool">().toExtend<FindingCode>();
    expectTypeOf<"unknown-tol">().not.toExtend<FindingCode>();
  });
});

describe("a query limit", () => {
  it("is a number", () => {
    expectTypeOf({ maxDepth: 8 }).toExtend<QueryLimits>();
    expectTypeOf({ maxDepth: "8" }).not.toExtend<QueryLimits>();
  });
});
