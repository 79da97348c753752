import type { Call, Site } from "../../plan/plan.js";
import { isThenable } from "../../support/promises.js";
import { describeIssues, plainIssues } from "../../support/standard-schema.js";
import type { StandardResult, StandardSchema } from "../../support/standard-schema.js";
import { withCode } from "../errors.js";
import type { RefusalEvent } from "../events/events.js";
import { enqueue } from "./batches.js";
import { asValue, Failure, Halt, isAbsorbable, siteOfCall, type Outcome, type Value } from "../scheduler/halt.js";
import { Invocation } from "./invocation.js";
import { memoizing } from "./memo.js";
import { readOnce } from "./repeats.js";
import { andThen, eventually, fromPromise } from "../scheduler/pending.js";
import type { Evaluate, Frame } from "../run.js";
import type { Start } from "../scheduler/slots.js";
import type { Tool } from "./tool.js";

/** Fills a slot by calling a tool with the finished input. */
export function calling(call: Call, onError?: Evaluate): Start {
  const make = call.memo ? callMemoized : callChecked;
  return (input, frame, site) => {
    const tool = frame.run.tool(call.tool);
    if (!tool) return unknownTool(call.tool.name, site);
    const outcome = make(tool, input, call, frame, siteOfCall(site));
    return onError ? recovered(outcome, onError, frame) : outcome;
  };
}

export function unknownTool(name: string, site: Site): Failure {
  return new Failure("WIRE_ERROR", `No tool found for "${name}"`, site);
}

const callMemoized = memoizing(callChecked);

function callChecked(tool: Tool, input: Value, call: Call, frame: Frame, site: Site): Outcome {
  const metadata = tool.bridge;
  return (metadata?.input || metadata?.output ? callValidated : dispatch)(tool, input, call, frame, site);
}

function callValidated(tool: Tool, input: Value, call: Call, frame: Frame, site: Site): Outcome {
  const check = (side: "input" | "output", value: Outcome): Outcome => {
    const schema = tool.bridge?.[side];
    return !schema || value instanceof Halt
      ? value
      : validate(schema, value, { tool, call, input, side, run: frame.run, site });
  };
  return andThen(check("input", input), (valid) =>
    valid instanceof Halt
      ? valid
      : andThen(dispatch(tool, valid, call, frame, site), (result) => check("output", result)),
  );
}

/** Checks a tool's input or result against the schema in its metadata, and gives the schema's output. */
function validate(schema: StandardSchema, value: Value, subject: Omit<RefusalEvent, "issues">): Outcome {
  const { side, call, run, site } = subject;
  const judge = (result: StandardResult): Outcome => {
    if (!result.issues) return asValue(result.value);
    const issues = plainIssues(result.issues);
    const error = new Error(`Invalid ${side} of tool "${call.name}": ${describeIssues(issues)}`);
    const code = side === "input" ? "INPUT_VALIDATION_ERROR" : "OUTPUT_VALIDATION_ERROR";
    for (const listener of run.session.listeners) listener.valueRefused?.({ ...subject, issues });
    return Failure.of(withCode(Object.assign(error, { issues }), code), site).ofCall(subject, true);
  };
  try {
    const result = schema["~standard"].validate(value);
    return isThenable(result) ? fromPromise(result.then(judge), (thrown) => Failure.of(thrown, site)) : judge(result);
  } catch (thrown) {
    return Failure.of(thrown, site);
  }
}

function dispatch(tool: Tool, input: Value, call: Call, frame: Frame, site: Site): Outcome {
  if (tool.bridge?.batch) return enqueue(tool, input, call, frame, site);
  if (tool.bridge?.isSharedRead) return readOnce(tool, input, call, frame, site);
  return new Invocation(tool, call, frame, site, undefined).start(input);
}

function recovered(outcome: Outcome, onError: Evaluate, frame: Frame): Outcome {
  return andThen(outcome, (result) => (isToolsOwnFailure(result) ? eventually(() => onError(frame)) : result));
}

/** `on error` stands in for a function that failed, not for a call that was refused. */
function isToolsOwnFailure(outcome: Outcome): boolean {
  return isAbsorbable(outcome) && outcome.code !== "LIMIT_EXCEEDED" && outcome.code !== "INPUT_VALIDATION_ERROR";
}
