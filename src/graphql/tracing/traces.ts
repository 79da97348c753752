import type { ToolTrace } from "../../runtime/calls/tool.js";
import { entryOf } from "../../support/collections.js";

const byRequest = new WeakMap<object, ToolTrace[]>();
const byContext = new WeakMap<object, ToolTrace[]>();

/** The list that all the bridges of a request add to, those of several `bridgeTransform` calls too. */
export function collectTraces(request: object, context: unknown): ToolTrace[] {
  const traces = entryOf(byRequest, request, () => []);
  if (typeof context === "object" && context !== null) byContext.set(context, traces);
  return traces;
}

/** The traces of all the bridges in the latest request, or subscription event, that had this context. */
export function getBridgeTraces(context: unknown): ToolTrace[] {
  return byContext.get(context as object) ?? [];
}
