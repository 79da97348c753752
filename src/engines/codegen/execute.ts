import type { Program } from "../../runtime/launch.js";
import { executorOf } from "../executor.js";
import { generate } from "./declarations.js";
import * as kit from "./kit.js";

let programCount = 0;

/** The same as the interpreter's `executeBridge`, by generated JavaScript. `executionTraceId` is always `0n`. */
export const executeBridge = executorOf((plan, result) => {
  // V8 shares the code of equal texts, and can then no longer treat what they close over as constants.
  const text = `${generate(plan, result)}\n//# sourceURL=bridgewire-program-${++programCount}.js`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- Generating code is what this entry point is for.
  const prepare = new Function("kit", text) as (given: typeof kit) => Program;
  return prepare(kit);
});
