import type { GraphQLError, GraphQLSchema } from "graphql";
import type { DocumentLike } from "../language/ast.js";
import type { Logger, ToolMap, ToolTrace } from "../runtime/calls/tool.js";

/* eslint-disable @typescript-eslint/no-explicit-any -- Only the author of a test knows the shape of its data. */

export type Engine = "interpreter" | "compiler" | "graphql";

/** It fails by throwing, rejecting or returning `false`. */
export type Assertion<Subject> = (subject: Subject, details: { engine: Engine }) => unknown;

/** Not `unknown`, which would swallow the function beside it in a union, and its parameters' types with it. */
type AssertedValue = object | string | number | bigint | boolean | null;

export interface LogEntry {
  level: keyof Logger;
  args: any[];
}

/** One run of a bridge, and what must hold of it. */
export interface Scenario {
  /** What `with input` reads. Default `{}`. */
  input?: object;
  /** Dotted paths of the output, as `requestedFields`. Default: all. */
  fields?: readonly string[];
  /** Laid over the test's context, key by key. */
  context?: object;
  /** Laid over the test's tools, key by key. */
  tools?: ToolMap;
  /** What `with parent` reads. */
  parent?: unknown;
  /** Milliseconds after which each run is aborted, as by its `signal`. With 0 it starts aborted. Default: never. */
  timeout?: number;
  /** The result. Its objects name only the keys to compare. */
  assertData?: AssertedValue | Assertion<any>;
  /** The run must fail. A pattern is tried on the error's name, a space and its message. */
  assertError?: RegExp | Assertion<any>;
  /** The number of calls. */
  assertTraces?: number | Assertion<ToolTrace[]>;
  /** A pattern is tried on the whole log, which has a line for each entry. */
  assertLogs?: RegExp | Assertion<LogEntry[]>;
  /** What GraphQL gives, instead of `assertData` and `assertError`. A pattern stands for the error of its field. */
  assertGraphql?: AssertedValue | ((data: any, errors: readonly GraphQLError[] | undefined) => unknown);
  /** Has no effect: the compiler runs every bridge itself. */
  allowDowngrade?: boolean;
}

export interface TestRunner {
  describe(name: string, body: () => void): unknown;
  it(name: string, body: () => Promise<void>): unknown;
}

export interface RegressionTestOptions {
  /** The text of a `.bridge` file, or a document. */
  bridge: string | DocumentLike;
  /** By `Type.field`, and then by name. */
  scenarios: Record<string, Record<string, Scenario>>;
  /** Added to `std` and the `test` tools. */
  tools?: ToolMap;
  context?: object;
  /** Type definitions or a schema, before `bridgeTransform`. Default: one is inferred from each scenario's result. */
  schema?: string | GraphQLSchema;
  /** Which bridges must have each of their branches taken: all (the default), none, or those listed as `Type.field`. */
  coverage?: boolean | readonly string[];
  /** For each call. Default 15,000. */
  toolTimeoutMs?: number;
  /** Default: vitest's if it is running, else the global `describe` and `it`, else those of node:test. */
  runner?: TestRunner;
}
