/**
 * What OpenAPI documents say about a document's wiring: the operation of a call, and the value that it gives. The check
 * and the language server both ask here. Any answer may throw an `OpenApiError`, since schemas are read on demand.
 */
import type { Api, Operation } from "../../openapi/model.js";
import type { CheckContext } from "../context.js";
import type { ToolCall } from "../facts/tool-input.js";
import { TiedCalls } from "./calls.js";
import { ApiFaults } from "./faults.js";
import { FieldWalk } from "./fields.js";
import { Flow, ReplyUse } from "./flow.js";
import { ANYTHING, type ReplyValue } from "./values.js";

export class OpenApiFacts {
  private readonly faults: ApiFaults;
  private readonly calls: TiedCalls;
  private readonly flow: Flow;
  private readonly anyUse = new ReplyUse(ANYTHING, ANYTHING);

  /** `apis` has a document by the name of the tool block that is tied to it. */
  constructor(
    private readonly context: CheckContext,
    apis: ReadonlyMap<string, Api>,
  ) {
    const faults = (this.faults = new ApiFaults(context));
    this.calls = new TiedCalls(context, apis, faults);
    this.flow = new Flow(context, this.calls, faults);
  }

  walkFields(): FieldWalk {
    return new FieldWalk(this.context, this.flow, this.faults);
  }

  /** The document of the call's tool block, or of the nearest block that it extends. */
  apiOf(call: ToolCall): Api | undefined {
    return this.calls.routesOf(call)?.api;
  }

  /** There are several if the path is chosen at run time, and none if it is computed or not in the document. */
  operationsOf(call: ToolCall): Operation[] {
    this.resultOf(call);
    return [...(this.calls.operations.get(call) ?? [])];
  }

  /** What the call gives after any batch, paging or envelope, whatever its block's input and `parent` are. */
  resultOf({ slot, node }: ToolCall): ReplyValue {
    return this.flow.valueOf({ kind: "read", slot, hops: 0, site: { block: 0, loc: node.loc } }, this.anyUse);
  }
}
