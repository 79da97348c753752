export { allOf, allowPublic, anyOf, hasRole, type Policy, type PolicyInput } from "./policies.js";
export type { Guard } from "./rules.js";
