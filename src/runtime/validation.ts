import type { Call, Site } from "../plan/plan.js";
import { isThenable } from "../support/promises.js";
import { describeIssues, plainIssues, type StandardResult, type StandardSchema } from "../support/standard-schema.js";
import { withCode } from "./errors.js";
import { Failure } from "./halt.js";
import { log } from "./observer.js";
import { fromPromise } from "./pending.js";
import type { Session } from "./session.js";

/** Checks a tool's input or result against the schema in its metadata, and gives the schema's output. */
export function validate(
  schema: StandardSchema,
  value: unknown,
  side: "input" | "output",
  call: Call,
  session: Session,
  site: Site,
): unknown {
  const judge = (result: StandardResult): unknown => {
    if (!result.issues) return result.value;
    const issues = plainIssues(result.issues);
    const error = Object.assign(new Error(`Invalid ${side} of tool "${call.name}": ${describeIssues(issues)}`), {
      issues,
    });
    log(session.logger, "error", { tool: call.name, fn: call.tool.name, issues }, `[bridge] invalid tool ${side}`);
    return Failure.of(withCode(error, side === "input" ? "INPUT_VALIDATION_ERROR" : "OUTPUT_VALIDATION_ERROR"), site);
  };
  try {
    const result = schema["~standard"].validate(value);
    return isThenable(result) ? fromPromise(result.then(judge), (thrown) => Failure.of(thrown, site)) : judge(result);
  } catch (thrown) {
    return Failure.of(thrown, site);
  }
}
