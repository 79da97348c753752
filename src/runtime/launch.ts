import { annotate, Failure, type Value } from "./scheduler/halt.js";
import { Pending, toPromise } from "./scheduler/pending.js";
import { rootFrame, Run, type Environment, type Evaluate, type FieldPath, type Frame } from "./run.js";
import type { ToolTrace } from "./calls/tool.js";

/** A bridge, as either engine has prepared it for one selection of fields. */
export interface Program {
  slotCount: number;
  mayCycle: boolean;
  evaluate: Evaluate;
}

export interface ExecuteBridgeResult<Data = unknown> {
  data: Data;
  /** Empty when tracing is off. It stays live: a forced call that ends after the run is added then. */
  traces: ToolTrace[];
  /** Which branches were taken; see `decodeExecutionTrace`. */
  executionTraceId: bigint;
}

/** By the error that a run for a GraphQL field ended with: what the log needs, should that error reach the client. */
export const failedRuns = new WeakMap<object, { failure: Failure; run: Run }>();

/** Runs a program to its end. Throws, or gives a promise that rejects, if it fails. */
export function launch(
  program: Program,
  environment: Environment,
  input: Value,
  parent: Value,
  fieldPath?: FieldPath,
): Promise<ExecuteBridgeResult> {
  const frame = rootFrame(new Run(environment, input, parent, program.mayCycle, fieldPath), program.slotCount);
  const result = attempt(program, frame);
  return result instanceof Pending ? toPromise(result, () => attempt(program, frame)) : Promise.resolve(result);
}

function attempt({ evaluate }: Program, frame: Frame): ExecuteBridgeResult | Pending {
  const data = evaluate(frame);
  if (data instanceof Pending) return data;
  const { run } = frame;
  const { traces } = run.session.tally;
  const executionTraceId = run.executionTraceId();
  if (!(data instanceof Failure)) return { data, traces, executionTraceId };
  const error = data.toError(run.environment.document);
  // Hidden: traces may hold secrets, and a bigint breaks `JSON.stringify`.
  annotate(error, { traces, executionTraceId }, false);
  if (run.fieldPath) failedRuns.set(error, { failure: data, run });
  throw error;
}
