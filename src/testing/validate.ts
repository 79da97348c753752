/** A misspelt or misplaced assertion would pass for ever, so a test is checked before it is registered. */
import { inspect, types } from "node:util";
import { isSchema } from "graphql";
import { didYouMean } from "../support/did-you-mean.js";
import { isRecord } from "../support/keys.js";
import type { RegressionTestOptions, Scenario } from "./options.js";
import { isRunner } from "./runner.js";

type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const isFunction = (value: unknown): boolean => typeof value === "function";
const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;
const isNames = (value: unknown): boolean => Array.isArray(value) && value.every((name) => typeof name === "string");

const ANYTHING: Rule = ["anything", () => true];
const OBJECT: Rule = ["an object", isRecord];
const PATTERN: Rule = ["a regular expression or a function", (value) => types.isRegExp(value) || isFunction(value)];

const OPTIONS: Record<keyof RegressionTestOptions, Rule> = {
  bridge: ["text or a document", (value) => typeof value === "string" || isDocument(value)],
  scenarios: OBJECT,
  tools: OBJECT,
  context: OBJECT,
  schema: ["type definitions or a GraphQLSchema", (value) => typeof value === "string" || isSchema(value)],
  coverage: ['a boolean or a list of "Type.field"', (value) => typeof value === "boolean" || isNames(value)],
  toolTimeoutMs: ["a whole number", isCount],
  runner: ["an object with describe and it", isRunner],
};

const SCENARIO: Record<keyof Scenario, Rule> = {
  input: OBJECT,
  fields: ["a list of paths", isNames],
  context: OBJECT,
  tools: OBJECT,
  parent: ANYTHING,
  timeout: ["a number of milliseconds", Number.isFinite],
  assertData: ANYTHING,
  assertError: PATTERN,
  assertTraces: ["a count of calls or a function", (value) => isCount(value) || isFunction(value)],
  assertLogs: PATTERN,
  assertGraphql: ANYTHING,
  allowDowngrade: ANYTHING,
};

const ASSERTIONS = (Object.keys(SCENARIO) as (keyof Scenario)[]).filter((key) => key.startsWith("assert"));

export function validateOptions(name: string, options: RegressionTestOptions): void {
  if (typeof name !== "string") throw new TypeError("regressionTest takes a name, and then its options.");
  const test = `regressionTest "${name}"`;
  validateKeys(test, options, OPTIONS);
  for (const key of ["bridge", "scenarios"] as const) {
    if ((options as Partial<RegressionTestOptions>)[key] === undefined) throw new TypeError(`${test} needs "${key}".`);
  }
  for (const [operation, scenarios] of Object.entries(options.scenarios)) {
    const isUnnamed = !isRecord(scenarios) || ASSERTIONS.some((key) => key in scenarios);
    if (isUnnamed) throw new TypeError(`In ${test}, "${operation}" must map names to scenarios.`);
    for (const [title, scenario] of Object.entries(scenarios)) {
      validateScenario(`The scenario "${title}" of ${operation}`, scenario);
    }
  }
}

/** `known` are the document's bridges. */
export function validateOperations(name: string, operations: readonly string[], known: readonly string[]): void {
  const unknown = operations.find((operation) => !known.includes(operation));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, known) || `It has: ${known.join(", ") || "none"}.`;
  throw new Error(`regressionTest "${name}" names "${unknown}", but its document has no such bridge. ${hint}`);
}

function validateScenario(owner: string, scenario: Scenario): void {
  validateKeys(owner, scenario, SCENARIO);
  if (ASSERTIONS.every((key) => scenario[key] === undefined)) {
    throw new TypeError(`${owner} asserts nothing. Give it one of ${ASSERTIONS.join(", ")}.`);
  }
  if (scenario.assertData !== undefined && scenario.assertError !== undefined) {
    throw new TypeError(
      `${owner} has both assertData and assertError, but a run that fails has no data. ` +
        "For the fields that survive under GraphQL, use assertGraphql.",
    );
  }
}

function validateKeys(owner: string, object: unknown, rules: Record<string, Rule>): void {
  if (!isRecord(object)) throw new TypeError(`${owner} must be an object, but is ${brief(object)}.`);
  for (const [key, value] of Object.entries(object)) {
    if (!Object.hasOwn(rules, key)) {
      const known = Object.keys(rules);
      const hint = didYouMean(key, known) || `The keys are ${known.join(", ")}.`;
      throw new TypeError(`${owner} has an unknown key "${key}". ${hint}`);
    }
    const [expected, accepts] = rules[key]!;
    if (value !== undefined && !accepts(value)) {
      throw new TypeError(`${owner} needs ${expected} as "${key}", but has ${brief(value)}.`);
    }
  }
}

function isDocument(value: unknown): boolean {
  return Array.isArray(isRecord(value) ? value.instructions : value);
}

function brief(value: unknown): string {
  return inspect(value, { depth: 0, maxStringLength: 60, breakLength: Infinity });
}
