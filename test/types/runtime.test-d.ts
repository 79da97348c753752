/** Nothing in this folder runs: `npm run lint` has tsc check it. */
import * as main from "bridgewire";
import * as compiler from "bridgewire/compiler";
import { createHttpCall, executeBridge, mergeBridgeDocuments } from "bridgewire/runtime";
import type { BatchToolFn, BridgeDocument, ExecuteBridgeOptions, Logger, ScalarToolFn } from "bridgewire/runtime";
import type { ToolContext, ToolMap, ToolMetadata, ToolTrace } from "bridgewire/runtime";
import { describe, expectTypeOf, it } from "vitest";
import { z } from "zod";

declare const document: BridgeDocument;
const operation = "Query.city";

describe("executeBridge", () => {
  it("gives unknown data, unless it is told the type", async () => {
    const { data, traces, executionTraceId } = await executeBridge({ document, operation });
    expectTypeOf(data).toBeUnknown();
    expectTypeOf(traces).toEqualTypeOf<ToolTrace[]>();
    expectTypeOf(executionTraceId).toEqualTypeOf<bigint>();
    const typed = await executeBridge<{ name: string }>({ document, operation });
    expectTypeOf(typed.data).toEqualTypeOf<{ name: string }>();
  });

  it("needs a parsed document and an operation", () => {
    expectTypeOf({ document, operation }).toExtend<ExecuteBridgeOptions>();
    expectTypeOf({ document }).not.toExtend<ExecuteBridgeOptions>();
    expectTypeOf({ operation }).not.toExtend<ExecuteBridgeOptions>();
    expectTypeOf({ document: "version 1.5", operation }).not.toExtend<ExecuteBridgeOptions>();
  });

  it("takes an input whose type is an interface, and fields that are read-only", () => {
    interface Input {
      name: string;
    }
    expectTypeOf<Input>().toExtend<ExecuteBridgeOptions["input"]>();
    expectTypeOf<readonly ["name"]>().toExtend<ExecuteBridgeOptions["requestedFields"]>();
  });

  it("has three levels of tracing", () => {
    expectTypeOf<ExecuteBridgeOptions["trace"]>().toEqualTypeOf<"off" | "basic" | "full" | undefined>();
  });

  it("has the same type at every entry point", () => {
    expectTypeOf(main.executeBridge).toEqualTypeOf(executeBridge);
    expectTypeOf(compiler.executeBridge).toEqualTypeOf(executeBridge);
  });
});

describe("a tool", () => {
  it("gets one input, and may answer at once or later", () => {
    type Greet = ScalarToolFn<{ name: string }, string>;
    expectTypeOf<Greet>().parameters.toEqualTypeOf<[{ name: string }, ToolContext]>();
    expectTypeOf<Greet>().returns.toEqualTypeOf<string | PromiseLike<string>>();
  });

  it("that batches gets a list, and gives a result or an error for each input", () => {
    type Names = BatchToolFn<{ id: number }, string>;
    expectTypeOf<Names>().parameter(0).toEqualTypeOf<{ id: number }[]>();
    expectTypeOf<Names>().returns.resolves.toEqualTypeOf<(string | Error)[]>();
  });

  it("may be in a namespace, and must not be a plain value", () => {
    expectTypeOf({ geo: { find: ({ name }: { name: string }) => name }, http: createHttpCall() }).toExtend<ToolMap>();
    expectTypeOf({ find: "text" }).not.toExtend<ToolMap>();
  });

  it("may describe its input with a Standard Schema", () => {
    expectTypeOf({ input: z.object({ id: z.number() }) }).toExtend<ToolMetadata>();
    expectTypeOf({ input: { id: Number } }).not.toExtend<ToolMetadata>();
  });

  it("gets a logger, which may be the console, and perhaps a signal", () => {
    expectTypeOf(console).toExtend<Logger>();
    expectTypeOf<ToolContext["logger"]>().toEqualTypeOf<Logger>();
    expectTypeOf<ToolContext["signal"]>().toEqualTypeOf<AbortSignal | undefined>();
  });
});

describe("a document", () => {
  it("comes from parsing or merging", () => {
    expectTypeOf(main.parseBridge("version 1.5")).toEqualTypeOf<BridgeDocument>();
    expectTypeOf(main.parseBridgeDiagnostics("version 1.5").document).toEqualTypeOf<BridgeDocument>();
    expectTypeOf(mergeBridgeDocuments(document, document)).toEqualTypeOf<BridgeDocument>();
  });

  it("is printed and compiled to text", () => {
    expectTypeOf(main.serializeBridge(document)).toBeString();
    expectTypeOf(compiler.compileBridge(document, { operation }).code).toBeString();
  });
});
