import type { Program } from "../runtime/launch.js";
import { executorOf } from "../standalone/executor.js";
import { generate } from "./generate.js";
import * as kit from "./kit.js";

/** The same as the interpreter's `executeBridge`, by generated JavaScript. `executionTraceId` is always `0n`. */
export const executeBridge = executorOf((plan, result) => {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- Generating code is what this entry point is for.
  const prepare = new Function("kit", generate(plan, result)) as (given: typeof kit) => Program;
  return prepare(kit);
});
