import type { CheckContext } from "../context.js";
import { OutputCheck } from "../output/output-check.js";

/** What each bridge builds fits the type of its field. */
export function outputTypes(context: CheckContext): void {
  if (!context.schema) return;
  const check = new OutputCheck(context, context.schema);
  for (const bridge of context.library.bridges.values()) check.addBridge(bridge);
  check.run();
}
