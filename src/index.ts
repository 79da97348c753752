export * from "./runtime.js";

export * from "./check/index.js";
export * from "./graphql/index.js";
export { parseBridgeDiagnostics, type BridgeDiagnostic, type BridgeParseResult } from "./language/diagnostics.js";
export {
  parseBridge,
  parseBridge as parseBridgeFormat,
  type ParseOptions as ParseBridgeOptions,
} from "./language/parse.js";
export * from "./language/printing/index.js";
export { bridge } from "./language/tag.js";
export {
  buildTraversalManifest,
  buildTraversalManifest as enumerateTraversalIds,
  decodeExecutionTrace,
  type TraversalEntry,
} from "./plan/analysis/branches.js";
export { builtinToolNames } from "./std/names.js";
export { checkHandleVersions } from "./engines/versions.js";
export * from "./graphql/schemaless/index.js";
export { useBridgeInspector } from "./inspector-on-demand.js";
