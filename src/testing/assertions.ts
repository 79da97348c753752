import { inspect } from "node:util";
import { messageOf } from "../runtime/errors.js";
import { formatBridgeError } from "../runtime/format-error.js";
import type { ToolTrace } from "../runtime/calls/tool.js";
import { assertContains, fail, matches } from "./compare.js";
import type { Assertion, Engine, LogEntry, Scenario } from "./options.js";
import type { TrialResult } from "./trial.js";

export async function assertOutcome(scenario: Scenario, outcome: TrialResult, engine: Engine): Promise<void> {
  const { error, data, traces, logs } = outcome;
  if (error) await assertError(scenario, error, engine);
  else await assertData(scenario, data, engine);
  await assertTraces(scenario, traces, engine);
  await assertLogs(scenario, logs, engine);
}

/** For a run that succeeded. */
export async function assertData(scenario: Scenario, data: unknown, engine: Engine): Promise<void> {
  const { assertData: expected } = scenario;
  if (scenario.assertError) fail(`assertError expects a failure, but the run gave ${inspect(data, { depth: 4 })}`);
  if (typeof expected === "function") await call("assertData", expected as Assertion<unknown>, data, { engine });
  else if (expected !== undefined) assertContains(data, expected, "The data is not as assertData says:");
}

/** For a run that failed. */
export async function assertError({ assertError: expected }: Scenario, error: unknown, engine: Engine): Promise<void> {
  if (!expected) fail(`The run failed, and the scenario has no assertError.\n${formatBridgeError(error)}`);
  if (typeof expected === "function") return call("assertError", expected, error, { engine });
  assertMatches(textOf(error), expected, "The error does not match assertError:");
}

/** What the patterns for errors are tried on. */
export function textOf(error: unknown): string {
  return `${(error as Error).name} ${messageOf(error)}`;
}

/** Calls an assertion that is a function. One written as a predicate must not pass whatever it finds. */
export async function call<Args extends unknown[]>(
  name: keyof Scenario,
  assertion: (...args: Args) => unknown,
  ...args: Args
): Promise<void> {
  if ((await assertion(...args)) === false) fail(`${name} returned false for ${inspect(args[0], { depth: 4 })}`);
}

async function assertTraces({ assertTraces: expected }: Scenario, traces: ToolTrace[], engine: Engine): Promise<void> {
  if (typeof expected === "function") return call("assertTraces", expected, traces, { engine });
  if (expected === undefined) return;
  const called = traces.map(({ tool }) => tool).join(", ") || "none";
  assertContains(traces.length, expected, `The number of calls (${called}) is not as assertTraces says:`);
}

async function assertLogs({ assertLogs: expected }: Scenario, logs: LogEntry[], engine: Engine): Promise<void> {
  if (typeof expected === "function") return call("assertLogs", expected, logs, { engine });
  if (expected) assertMatches(logs.map(lineOf).join("\n"), expected, "The log does not match assertLogs:");
}

function assertMatches(text: string, pattern: RegExp, headline: string): void {
  if (!matches(text, pattern)) assertContains(text, pattern, headline);
}

function lineOf({ level, args }: LogEntry): string {
  const print = (arg: unknown): string =>
    typeof arg === "string" ? arg : inspect(arg, { depth: 4, breakLength: Infinity, compact: true });
  return `${level}: ${args.map(print).join(" ")}`;
}
