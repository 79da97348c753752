import type { BridgeDocument } from "../language/ast.js";
import type { RunError } from "../runtime/errors.js";
import type { Logger, ToolTrace } from "../runtime/calls/tool.js";
import type { ExecuteBridge, ExecuteBridgeOptions } from "../engines/executor.js";
import { executeBridge } from "../engines/closures/execute.js";
import { afterMicrotasks } from "../support/promises.js";
import { tools as testTools } from "./multitool.js";
import type { LogEntry, RegressionTestOptions, Scenario } from "./options.js";

/** How a standalone run went. It has `error` if it failed, and else `data`. */
export interface TrialResult {
  data?: unknown;
  error?: RunError;
  traces: ToolTrace[];
  logs: LogEntry[];
  executionTraceId: bigint;
}

interface RunOptions extends ExecuteBridgeOptions {
  document: BridgeDocument;
  input: object;
}

/** One scenario, ready to run. */
export class Trial {
  readonly options: RunOptions;
  private interpreted: Promise<TrialResult> | undefined = undefined;

  constructor(
    document: BridgeDocument,
    operation: string,
    readonly scenario: Scenario,
    { tools, context, toolTimeoutMs }: RegressionTestOptions,
  ) {
    this.options = {
      document,
      operation,
      input: scenario.input ?? {},
      parent: scenario.parent,
      requestedFields: scenario.fields,
      // A context that stands alone is not copied, since it may be a class instance.
      context: context && scenario.context ? { ...context, ...scenario.context } : (scenario.context ?? context ?? {}),
      tools: { ...testTools, ...tools, ...scenario.tools },
      toolTimeoutMs,
    };
  }

  interpret(): Promise<TrialResult> {
    return (this.interpreted = this.run(executeBridge));
  }

  /** The interpreter's outcome, for the tests that build on it. Its own test may have been filtered out. */
  reference(): Promise<TrialResult> {
    return this.interpreted ?? this.interpret();
  }

  /** The data, with errors in the place of fields that fail. Nothing if the result fails whole. */
  async partialData(): Promise<unknown> {
    const { data, error } = await this.reference();
    return error ? (await this.run(executeBridge, true)).data : data;
  }

  /** Gives `work` a signal of its own that aborts at the scenario's `timeout`, if it has one. */
  async withinTimeout<Result>(work: (signal?: AbortSignal) => Result | Promise<Result>): Promise<Result> {
    const { timeout } = this.scenario;
    if (timeout === undefined) return work();
    if (timeout <= 0) return work(AbortSignal.abort());
    const controller = new AbortController();
    const timer = setTimeout(() => controller.abort(), timeout);
    try {
      return await work(controller.signal);
    } finally {
      clearTimeout(timer);
    }
  }

  async run(execute: ExecuteBridge, partialSuccess = false): Promise<TrialResult> {
    const logs: LogEntry[] = [];
    const ending = await this.withinTimeout((signal) =>
      execute({ ...this.options, signal, logger: loggerInto(logs), trace: "full", partialSuccess }),
    ).catch((error: unknown) => {
      const { traces = [], executionTraceId = 0n } = error as RunError;
      return { error: error as RunError, traces, executionTraceId };
    });
    // A `force … catch null` may outlast the run. It counts if it needs no timer and no I/O.
    await new Promise<void>((resolve) => afterMicrotasks(() => ending.traces.length, resolve));
    return { ...ending, traces: [...ending.traces], logs: [...logs] };
  }
}

function loggerInto(logs: LogEntry[]): Logger {
  const levels = ["debug", "info", "warn", "error"] as const;
  return Object.fromEntries(levels.map((level) => [level, (...args: unknown[]) => logs.push({ level, args })]));
}
