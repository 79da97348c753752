import type { GraphQLSchema } from "graphql";
import { runCheck } from "../../check/run.js";
import { formatFinding } from "../../check/format.js";
import type { BridgeDocument } from "../../language/ast.js";
import { log } from "../../runtime/events/log.js";
import type { BridgeOptions } from "../options.js";

export interface CheckOptions {
  /** What to do with the findings of `checkBridge` for a fixed document. Default `"warn"`. */
  check?: "warn" | "error" | "off";
  /** Findings to leave out: a code, perhaps with a block or a line, as in `"unused-handle@Query.book"`. */
  ignoreFindings?: readonly string[];
}

/** The `check` option. */
export function checkAtStartUp(document: BridgeDocument, schema: GraphQLSchema, options: BridgeOptions): void {
  const { check = "warn", tools = {}, logger, guards, policy, requires, ignoreFindings } = options;
  if (!["warn", "error", "off"].includes(check)) {
    throw new Error(`The option "check" must be "warn", "error" or "off", but is ${JSON.stringify(check)}.`);
  }
  const findings =
    check === "off" ? [] : runCheck(document, { schema, tools, guards, policy, requires, ignoreFindings });
  if (check === "error" && findings.some(({ severity }) => severity !== "info")) {
    const headline = `The bridge document has ${findings.length === 1 ? "1 finding" : `${findings.length} findings`}:`;
    throw Object.assign(new Error([headline, ...findings.map(formatFinding)].join("\n\n")), { findings });
  }
  if (logger === false) return;
  for (const finding of findings) {
    const { severity, code, filename, line } = finding;
    if (logger != null) log(logger, "warn", { severity, code, filename, line }, `[bridge] ${formatFinding(finding)}`);
    else console.warn(`[bridge] ${formatFinding(finding)}`);
  }
}
