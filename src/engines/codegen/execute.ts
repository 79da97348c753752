import type { Program } from "../../runtime/launch.js";
import { executorOf } from "../executor.js";
import { generate } from "./declarations.js";
import { instantiate } from "./instantiate.js";

/** The same as the interpreter's `executeBridge`, by generated JavaScript. `executionTraceId` is always `0n`. */
export const executeBridge = executorOf((plan, result) => instantiate(generate(plan, result)) as Program);
