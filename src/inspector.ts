export { apolloBridgeInspector } from "./tooling/inspector/server/apollo.js";
export type { InspectorOptions } from "./tooling/inspector/server/options.js";
export { useBridgeInspector } from "./tooling/inspector/server/yoga.js";
