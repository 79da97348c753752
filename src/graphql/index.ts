export type { BridgeOptions, DocumentSource } from "./options.js";
export { getBridgeTraces } from "./traces.js";
export { bridgeTransform } from "./transform.js";
