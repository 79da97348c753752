export type { QueryLimits } from "./options.js";
export { apolloQueryLimits, useQueryLimits, type QueryLimitsSource } from "./plugins.js";
