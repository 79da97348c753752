import { WiredObject } from "../../plan/analysis/wired-object.js";
import type { CallSlot } from "../../plan/plan.js";
import type { Tool } from "../../runtime/calls/tool.js";
import type { Toolbox } from "../../runtime/calls/toolbox.js";
import { describeCall, type DescribedCall } from "../../std/descriptions/index.js";
import { entryOf } from "../../support/collections.js";

type CallKind = "free" | "batched" | "single";

/** Every request is priced, and the answer depends only on the text and the function. */
const described = new WeakMap<object, WeakMap<CallSlot, DescribedCall>>();

/**
 * A call is `free` if its tool answers at once and isn't traced, as the helpers of `std` do. It is `batched` only if
 * that is certain: a setting that is computed may be one that the client can turn off.
 */
export function kindOfCall(slot: CallSlot, toolbox: Toolbox): CallKind {
  const tool = toolbox.find(slot.call.tool);
  if (!tool || (tool.bridge?.sync && tool.bridge.trace === false)) return "free";
  return describedCall(slot, tool).batches === "yes" ? "batched" : "single";
}

/** A paged call sends a request for each page. */
export function requestsOfCall(slot: CallSlot, toolbox: Toolbox, args: object | undefined): number {
  return describedCall(slot, toolbox.find(slot.call.tool)!).mostRequests?.(args) ?? 1;
}

function describedCall(slot: CallSlot, tool: Tool): DescribedCall {
  const ofTool = entryOf(described, tool, () => new WeakMap<CallSlot, DescribedCall>());
  return entryOf(ofTool, slot, () => describeCall(tool, WiredObject.inputOf(slot)));
}
