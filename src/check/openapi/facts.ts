/**
 * What OpenAPI documents say about a document's wiring: the operation of a call, and the schema of the value at an
 * expression. The check and the language server both ask here.
 *
 *     const facts = new OpenApiFacts(context, new Map([["api", loadOpenApi("api.yaml")]]));
 *     facts.operationsOf(context.inputs.callsOf(call.callee)[0]);
 *     facts.schemasAt(context.wiring.plan.plannedFor(reference)[0]).flatMap((schema) => [...propertiesOf(schema)]);
 *
 * `propertiesOf` is in `schemas.ts`. Either method may throw an `OpenApiError`, since schemas are read on demand.
 */
import type { Api, Operation, Schema } from "../../openapi/model.js";
import type { Expr } from "../../plan/plan.js";
import type { CheckContext } from "../context.js";
import type { ToolCall } from "../facts/tool-input.js";
import { TiedCalls } from "./calls.js";
import { Faults } from "./faults.js";
import { FieldWalk } from "./fields.js";
import { Flow, Use } from "./flow.js";
import { ANYTHING, anyOf, formsOf } from "./values.js";

export class OpenApiFacts {
  readonly fields: FieldWalk;
  private readonly calls: TiedCalls;
  private readonly flow: Flow;

  /** `apis` has a document by the name of the tool block that is tied to it. */
  constructor(context: CheckContext, apis: ReadonlyMap<string, Api>) {
    const faults = new Faults(context);
    this.calls = new TiedCalls(context, apis, faults);
    this.flow = new Flow(context, this.calls, faults);
    this.fields = new FieldWalk(context, this.flow, faults);
  }

  /** The document of the call's tool block, or of the nearest block that it extends. */
  apiOf(call: ToolCall): Api | undefined {
    return this.calls.routesOf(call)?.api;
  }

  /** There are several if the path is chosen at run time, and none if it is computed or not in the document. */
  operationsOf(call: ToolCall): Operation[] {
    return [...(this.calls.operations.get(call) ?? [])];
  }

  /**
   * The schemas that the value of an expression of `context.wiring.plan` may have, if it is a reply or a part of one.
   * It is followed through aliases, mappings, defines, batches, paging and, given a GraphQL schema, `parent`.
   */
  schemasAt(expr: Expr): Schema[] {
    // No bridge leads to an expression that nothing reads yet.
    const values = this.flow.seen.get(expr) ?? [this.flow.valueOf(expr, new Use(ANYTHING, ANYTHING))];
    return [...new Set(formsOf(anyOf(values), "reply").map(({ schema }) => schema))];
  }
}
