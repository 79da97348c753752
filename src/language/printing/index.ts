export { parseBridgeDiagnostics, type BridgeDiagnostic } from "../diagnostics.js";
export { serializeBridge } from "./serialize.js";
