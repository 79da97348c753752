export type { BridgeOptions, DocumentSource } from "./options.js";
export { getBridgeTraces } from "./operation/requests.js";
export { bridgeTransform } from "./transform.js";
export { allowPublic, type Guard, type Policy, type PolicyInput } from "../fields/guards.js";
export { allOf, anyOf, hasRole } from "./guards/policies.js";
export { apolloQueryLimits, useQueryLimits, type QueryLimits, type QueryLimitsSource } from "./limits/plugins.js";
export * from "./tracing/plugins.js";
