/**
 * An operation's first requests run on the host's executor and the later ones on ours, and nobody must be able to tell.
 * Executors differ in what the specification leaves open, so ours follows the habits of the one that it stands in for.
 */
import { GraphQLError, versionInfo } from "graphql";
import { isThenable } from "../../support/promises.js";

export interface Habits {
  /** Whether a non-null field that fails at once lets the fields before it finish, before its object becomes null. */
  waitsForSiblings: boolean;
  /** Whether an error is reported although an earlier one has made its place null. */
  reportsHiddenErrors: boolean;
  /** Whether values that arrive after the response are dropped, with no resolver below them called. */
  stopsAtResponse: boolean;
  /** What fails if an async iterable throws. Absent where one is not taken for a list. */
  asyncIterableFails?: "list" | "item";
  /** The errors to report for what was thrown in a field or a list's item. */
  errorsOf(thrown: unknown, isField: boolean): readonly unknown[];
  /** What to throw in place of the error of a scalar's `serialize`. */
  serializeError(thrown: unknown): unknown;
  /** Whether an error takes all the data with it. */
  isCritical(error: GraphQLError): boolean;
  helpersFor?(context: unknown): InfoHelpers;
}

/** The members that `info` has beyond those of graphql 16. */
export interface InfoHelpers {
  getAbortSignal: () => undefined;
  getAsyncHelpers: () => object;
}

export const IS_GRAPHQL_17 = versionInfo.major >= 17;

/** An operation that has a signal runs on the host's executor, so there is none to give here. */
function asyncHelpers(track: (promise: PromiseLike<unknown>) => unknown): InfoHelpers {
  const helpers = {
    promiseAll: (values: unknown[]) => Promise.all(values),
    track: (values: unknown[]) => values.filter(isThenable).forEach((promise) => track(promise)),
  };
  return { getAbortSignal: () => undefined, getAsyncHelpers: () => helpers };
}

const GRAPHQL_16: Habits = {
  waitsForSiblings: true,
  reportsHiddenErrors: false,
  stopsAtResponse: false,
  errorsOf: (thrown) => [thrown],
  serializeError: (thrown) => thrown,
  isCritical: () => false,
};

const GRAPHQL_17: Habits = {
  ...GRAPHQL_16,
  waitsForSiblings: false,
  stopsAtResponse: true,
  asyncIterableFails: "list",
  helpersFor: () => asyncHelpers((promise) => promise.then(undefined, () => undefined)),
};

export const GRAPHQL_JS = IS_GRAPHQL_17 ? GRAPHQL_17 : GRAPHQL_16;

export const YOGA: Habits = {
  waitsForSiblings: true,
  reportsHiddenErrors: true,
  stopsAtResponse: false,
  asyncIterableFails: "item",
  errorsOf: (thrown, isField) => (isField && thrown instanceof AggregateError ? thrown.errors : [thrown]).map(asError),
  // The message quotes the value, and Yoga masks only errors that are not GraphQL's own.
  serializeError: (thrown) => (thrown instanceof GraphQLError ? new Error(thrown.message) : thrown),
  isCritical: ({ extensions }) => Boolean(extensions.CRITICAL_ERROR),
  helpersFor: (context) =>
    asyncHelpers((promise) => (context as { waitUntil?(work: unknown): void } | undefined)?.waitUntil?.(promise)),
};

function asError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown;
  const { message } = Object(thrown) as { message?: unknown };
  return new Error(typeof message === "string" ? message : String(thrown), { cause: thrown });
}
