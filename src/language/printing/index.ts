export { parseBridgeDiagnostics, type BridgeDiagnostic } from "../diagnostics.js";
export { prettyPrintToSource } from "./format.js";
export { serializeBridge } from "./serialize.js";
