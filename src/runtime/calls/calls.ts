import type { Call, Site } from "../../plan/plan.js";
import { enqueue } from "./batches.js";
import { Failure, Halt, isAbsorbable, siteOfCall, type Outcome, type Value } from "../scheduler/halt.js";
import { Invocation } from "./invocation.js";
import { memoized } from "./memo.js";
import { andThen, eventually } from "../scheduler/pending.js";
import type { Evaluate, Frame } from "../run.js";
import type { Start } from "../scheduler/slots.js";
import type { Tool } from "./tool.js";
import { validate } from "./validation.js";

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

function callMemoized(tool: Tool, input: Value, call: Call, frame: Frame, site: Site): Outcome {
  return memoized(frame.run, call.memo!, input, () => callChecked(tool, input, call, frame, site));
}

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

function dispatch(tool: Tool, input: Value, call: Call, frame: Frame, site: Site): Outcome {
  if (tool.bridge?.batch) return enqueue(tool, input, call, frame, site);
  return new Invocation(tool, call, frame.run, site, undefined).start(input);
}

function recovered(outcome: Outcome, onError: Evaluate, frame: Frame): Outcome {
  return andThen(outcome, (result) => (isToolsOwnFailure(result) ? eventually(() => onError(frame)) : result));
}

/** `on error` stands in for a function that failed, not for a call that was refused. */
function isToolsOwnFailure(outcome: Outcome): boolean {
  return isAbsorbable(outcome) && outcome.code !== "LIMIT_EXCEEDED" && outcome.code !== "INPUT_VALIDATION_ERROR";
}
