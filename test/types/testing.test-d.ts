import * as nodeTest from "node:test";
import type { ToolTrace } from "bridgewire";
import type { LogEntry, RegressionTestOptions, Scenario, TestRunner } from "bridgewire/testing";
import { describe, expectTypeOf, it } from "vitest";

describe("regressionTest", () => {
  it("needs a bridge and scenarios", () => {
    expectTypeOf({ bridge: "version 1.5", scenarios: {} }).toExtend<RegressionTestOptions>();
    expectTypeOf({ bridge: "version 1.5" }).not.toExtend<RegressionTestOptions>();
    expectTypeOf({ scenarios: {} }).not.toExtend<RegressionTestOptions>();
  });

  it("takes vitest or node:test as its runner", () => {
    expectTypeOf({ describe, it }).toExtend<TestRunner>();
    expectTypeOf(nodeTest).toExtend<TestRunner>();
  });

  it("gives a scenario's assertions their types without annotations", () => {
    ({
      assertTraces: (traces) => expectTypeOf(traces).toEqualTypeOf<ToolTrace[]>(),
      assertLogs: (logs) => expectTypeOf(logs).toEqualTypeOf<LogEntry[]>(),
      assertData: (_, { engine }) => expectTypeOf(engine).toEqualTypeOf<"interpreter" | "compiler" | "graphql">(),
    }) satisfies Scenario;
  });
});
