export { prettyPrintToSource, type BridgeFormattingOptions } from "./format.js";
export { serializeBridge } from "./serialize.js";
