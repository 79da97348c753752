export { checkBridge } from "./check.js";
export type { CheckBridgeOptions } from "./context.js";
export type { Finding, FindingCode } from "./finding.js";
