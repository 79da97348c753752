/** `bridgewire/compiler`: bridges as generated JavaScript, at run time or ahead of it. */
export type { ExecuteBridgeResult } from "../runtime/launch.js";
export type { ExecuteBridgeOptions } from "../standalone/executor.js";
export { compileBridge, type CompileOptions, type CompileResult } from "./compile.js";
export { executeBridge } from "./execute.js";
