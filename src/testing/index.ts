/** `bridgewire/testing`: scenario tests for `.bridge` files, under vitest or node:test. */
export { tools } from "./multitool.js";
export type { LogEntry, RegressionTestOptions, Scenario, TestRunner } from "./options.js";
export { regressionTest } from "./regression-test.js";
