export { prettyPrintToSource } from "./format.js";
export { serializeBridge } from "./serialize.js";
