/** The contract between the engines and the people who write tools. */
import type { StandardSchema } from "../../support/standard-schema.js";
import type { Where } from "../events/events.js";
import type { ToolScope } from "./tool-scope.js";

/* eslint-disable @typescript-eslint/no-explicit-any -- Users' tools and loggers declare their own parameter types. */

/** Any of the four methods; missing ones are skipped. They are called as pino's are: details, then a message. */
export interface Logger {
  debug?: (...args: any[]) => void;
  info?: (...args: any[]) => void;
  warn?: (...args: any[]) => void;
  error?: (...args: any[]) => void;
}

export interface ToolContext {
  logger: Logger;
  signal?: AbortSignal;
}

/** A tool's `bridge` property. */
export interface ToolMetadata {
  /** It never returns a promise. */
  sync?: boolean;
  /** It takes a list of inputs and returns a list of the same length and order. */
  batch?: boolean | { maxBatchSize?: number; flush?: "microtask" };
  /** Its rank among wires to one target. Default: 1 if `sync`, else 2. */
  cost?: number;
  /** `false`: no trace and no span. */
  trace?: boolean;
  /** Input keys whose templates are percent-encoded. */
  urlPaths?: readonly string[];
  /** By default a failure is logged at `error` and a success is not logged. */
  log?: boolean | { execution?: boolean | "info" | "debug"; errors?: boolean | "warn" | "error" };
  /** Checks each input before the call. The tool gets the schema's output. */
  input?: StandardSchema;
  /** Checks each result. Wires read the schema's output. */
  output?: StandardSchema;
  /** @internal Its description in `std/descriptions/`. This is only a name, so that a run loads none of that prose. */
  describedAs?: "httpCall" | "rest";
  /** @internal Whether equal calls that overlap may share one result, as JSON. `called` is the function that has this. */
  isSharedRead?: (called: Tool, input: unknown, scope: ToolScope) => boolean;
  /** @internal What a full trace keeps of its copy of the input. */
  withoutCredentials?: (copy: unknown) => unknown;
  /**
   * @internal The request that a call with this input makes, for the log of a failure, or `undefined` if there would
   * be none. A tool that has this is also given `CallDetails.onExchange` when something listens.
   */
  requestOf?: (input: unknown) => { method: string; url: string } | undefined;
}

export type ScalarToolCallFn<Input = Record<string, any>, Output = any> = (
  input: Input,
  context: ToolContext,
) => Output | PromiseLike<Output>;

export type BatchToolCallFn<Input = Record<string, any>, Output = any> = (
  inputs: Input[],
  context: ToolContext,
) => (Output | Error)[] | PromiseLike<(Output | Error)[]>;

export type ToolCallFn<Input = Record<string, any>, Output = any> = ScalarToolCallFn<Input, Output>;

export type ScalarToolFn<Input = Record<string, any>, Output = any> = ScalarToolCallFn<Input, Output> & {
  bridge?: ToolMetadata;
};

export type BatchToolFn<Input = Record<string, any>, Output = any> = BatchToolCallFn<Input, Output> & {
  bridge?: ToolMetadata;
};

/** Tools by name, in namespaces (any object) or under flat dotted keys. */
export type ToolMap = Record<string, ((input: any, context: ToolContext) => unknown) | object | undefined>;

/** A tool as the engines see it. */
export type Tool = ScalarToolFn<unknown, unknown>;

export type TraceLevel = "off" | "basic" | "full";

/** One call of a function. */
export interface ToolTrace extends Where {
  /** The name in the `with` line. */
  tool: string;
  /** The function's name, after following `from`. */
  fn: string;
  /** Milliseconds from the start of the run. */
  startedAt: number;
  durationMs: number;
  error?: string;
  /** With `trace: "full"`, a bounded copy. */
  input?: any;
  /** With `trace: "full"`, the result itself. */
  output?: any;
}
