export type { BridgeOptions, DocumentSource } from "./options.js";
export { getBridgeTraces } from "./tracing/traces.js";
export { bridgeTransform } from "./transform.js";
export * from "./guards/index.js";
export * from "./limits/index.js";
export * from "./tracing/plugins.js";
