import { types } from "node:util";
import { GraphQLError, type GraphQLSchema } from "graphql";
import { RunError } from "../../runtime/errors.js";
import { formatBridgeError } from "../../runtime/format-error.js";
import { isRecord } from "../../support/keys.js";
import { assertData, assertError, call, textOf } from "../assertions.js";
import { assertContains, fail, isPlainObject, mapValues, matches, memberOf } from "../compare.js";
import type { Trial } from "../trial.js";
import { executeGraphql, type Response } from "./execute.js";
import { keyOf } from "./infer.js";

type Path = readonly (string | number)[];

/** Calls and logs are not asserted here: GraphQL evaluates less than a standalone run, and goes on after a failure. */
export async function assertUnderGraphql(trial: Trial, schema: GraphQLSchema | undefined): Promise<void> {
  const { scenario } = trial;
  const { assertGraphql: expected } = scenario;
  const response = await executeGraphql(trial, schema);
  const { data, errors } = response;
  if (typeof expected === "function") {
    return call("assertGraphql", expected as (...args: unknown[]) => unknown, data, errors);
  }
  if (expected !== undefined) return assertFields(response, expected, scenario.assertError !== undefined);
  if (errors) return assertSomeError(trial, errors);
  // What fails a standalone run may be something that no selected field needs.
  const isSpared = scenario.assertError && (await trial.reference()).error;
  if (!isSpared) await assertData(scenario, response.restore(), "graphql");
}

async function assertSomeError(trial: Trial, errors: readonly GraphQLError[]): Promise<void> {
  if (!trial.scenario.assertError) failFor(errors);
  const { error: standalone } = await trial.reference();
  const failures = errors.map(failureOf);
  // That one has been judged already, and with the traces that only a standalone run's error carries.
  if (standalone && failures.some((failure) => textOf(failure) === textOf(standalone))) return;
  await Promise.any(failures.map((failure) => assertError(trial.scenario, failure, "graphql"))).catch(
    (all: unknown) => {
      throw (all as AggregateError).errors[0];
    },
  );
}

function assertFields({ data, errors = [] }: Response, expected: unknown, mayFail: boolean): void {
  const unexplained = new Set(errors);

  /** The value at `path`, with each pattern that an error there matches in that error's place. */
  const withErrors = (value: unknown, wanted: unknown, path: Path): unknown => {
    const related = errors.filter((error) => touches(error, path));
    if (types.isRegExp(wanted)) {
      const matching = related.filter((error) => textsOf(error).some((text) => matches(text, wanted)));
      for (const error of matching) unexplained.delete(error);
      return matching.length > 0 ? wanted : related[0] ? textOf(failureOf(related[0])) : value;
    }
    if (Array.isArray(value)) return value.map((item, at) => withErrors(item, memberOf(wanted, at), [...path, at]));
    const isLost = value === null && related.length > 0;
    if (!isPlainObject(wanted) || !(isRecord(value) || isLost)) return value;
    return mapValues(wanted, (member, key) => withErrors(isLost ? null : memberOf(value, key), member, [...path, key]));
  };

  const headline = ["The response is not as assertGraphql says:", ...errors.map(describe)].join("\n");
  assertContains(withErrors(data, expected, []), expected, headline);
  if (!mayFail && unexplained.size > 0) failFor([...unexplained]);
}

/** Whether the error is at the path, inside its value, or above it, having taken it along. */
function touches(error: GraphQLError, path: Path): boolean {
  return pathOf(error).every((key, step) => step >= path.length || path[step] === key);
}

/** Where the error is in the bridge's result. */
function pathOf({ path = [] }: GraphQLError): Path {
  return path.slice(1).map((step) => (typeof step === "string" ? keyOf(step) : step));
}

/** The error as a standalone run would give it. Clients get a message that says less. */
function failureOf(error: unknown): unknown {
  const inner = error instanceof GraphQLError ? (error.cause ?? error.originalError) : undefined;
  return inner ? failureOf(inner) : error;
}

function textsOf(error: GraphQLError): string[] {
  return [textOf(failureOf(error)), (failureOf(error) as Error).message, error.message];
}

function describe(error: GraphQLError): string {
  const place = pathOf(error).join(".");
  return (place && `At ${place}: `) + (failureOf(error) instanceof RunError ? formatBridgeError(error) : error.message);
}

function failFor(errors: readonly GraphQLError[]): never {
  fail(["GraphQL gave errors that the scenario does not expect.", ...errors.map(describe)].join("\n"));
}
