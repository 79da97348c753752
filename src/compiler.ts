/** `bridgewire/compiler`: bridges as generated JavaScript, at run time or ahead of it. */
export type { ExecuteBridgeResult } from "./runtime/launch.js";
export type { ExecuteBridgeOptions } from "./engines/executor.js";
export { compileBridge, type CompileOptions, type CompileResult } from "./engines/codegen/compile.js";
export { executeBridge } from "./engines/codegen/execute.js";
export { execute, useBridgeExecutor } from "./graphql/executor/execute.js";
