import { isThenable } from "../../support/promises.js";
import {
  describeIssues,
  plainIssues,
  type StandardResult,
  type StandardSchema,
} from "../../support/standard-schema.js";
import { withCode } from "../errors.js";
import type { RefusalEvent } from "../events/events.js";
import { asValue, Failure, type Outcome, type Value } from "../scheduler/halt.js";
import { fromPromise } from "../scheduler/pending.js";

/** Checks a tool's input or result against the schema in its metadata, and gives the schema's output. */
export function validate(schema: StandardSchema, value: Value, subject: Omit<RefusalEvent, "issues">): Outcome {
  const { side, call, run, site } = subject;
  const judge = (result: StandardResult): Outcome => {
    if (!result.issues) return asValue(result.value);
    const issues = plainIssues(result.issues);
    const error = Object.assign(new Error(`Invalid ${side} of tool "${call.name}": ${describeIssues(issues)}`), {
      issues,
    });
    for (const listener of run.session.listeners) listener.valueRefused?.({ ...subject, issues });
    return Failure.of(
      withCode(error, side === "input" ? "INPUT_VALIDATION_ERROR" : "OUTPUT_VALIDATION_ERROR"),
      site,
    ).ofCall(subject, true);
  };
  try {
    const result = schema["~standard"].validate(value);
    return isThenable(result) ? fromPromise(result.then(judge), (thrown) => Failure.of(thrown, site)) : judge(result);
  } catch (thrown) {
    return Failure.of(thrown, site);
  }
}
