/** `bridgewire/runtime`: runs a document that was parsed at build time. It loads no parser and no `graphql`. */
export { executeBridge } from "./engines/closures/execute.js";
export type { Bridge, BridgeDocument, Instruction, SourceLocation } from "./language/ast.js";
export { getBridgeVersion } from "./language/document.js";
export { mergeBridgeDocuments } from "./language/merge.js";
export {
  BridgeAbortError,
  BridgePanicError,
  BridgeRuntimeError,
  BridgeTimeoutError,
  isFatalError,
} from "./runtime/errors.js";
export { formatBridgeError, type FormatBridgeErrorOptions } from "./runtime/format-error.js";
export type { ExecuteBridgeResult } from "./runtime/launch.js";
export { MAX_EXECUTION_DEPTH } from "./runtime/session.js";
export type {
  BatchToolCallFn,
  BatchToolFn,
  Logger,
  ScalarToolCallFn,
  ScalarToolFn,
  ToolCallFn,
  ToolContext,
  ToolMap,
  ToolMetadata,
  ToolTrace,
  TraceLevel,
} from "./runtime/calls/tool.js";
export { STD_VERSION } from "./runtime/calls/toolbox.js";
export type { ExecuteBridgeOptions } from "./engines/executor.js";
export * from "./std/index.js";
