export { allowPublic, type Guard, type Policy, type PolicyInput } from "../../fields/guards.js";
export { allOf, anyOf, hasRole } from "./policies.js";
