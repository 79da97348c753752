import type { Call } from "../plan/plan.js";
import type { Batch } from "./batches.js";
import { CALL_DETAILS, detailsOf, TOOL_TIMEOUT_MS, type DetailedContext } from "./call-details.js";
import type { Invocation } from "./invocation.js";
import type { MemoCache } from "./memo.js";
import { findTelemetry, type Telemetry } from "./telemetry.js";
import type { Logger, Tool, ToolContext, ToolTrace, TraceLevel } from "./tool.js";

export const MAX_EXECUTION_DEPTH = 30;

export interface SessionOptions {
  /** Default: nothing is logged. */
  logger?: Logger;
  /** Default `"off"`. `"full"` keeps inputs and results, and so may keep secrets. */
  trace?: TraceLevel;
  /** For each call that returns a promise. Default 15,000; `0` is no limit. */
  toolTimeoutMs?: number;
  /** How many mappings may be written inside one another. Default 30. */
  maxDepth?: number;
}

/** What is counted over a whole GraphQL request, even where it has several sessions. */
export interface Tally {
  traces: ToolTrace[];
  startedAt: number;
  runs: number;
  calls: number;
  maxCalls: number;
}

export function startTally({ trace = "off" }: SessionOptions, maxCalls = Infinity): Tally {
  return { traces: [], startedAt: trace === "off" ? 0 : performance.now(), runs: 0, calls: 0, maxCalls };
}

const ignore = (): void => undefined;
const SILENT: Logger = Object.freeze({ debug: ignore, info: ignore, warn: ignore, error: ignore });

/** The runs that share batches and `memoize`: one standalone run, or all those of a GraphQL query. */
export class Session {
  readonly logger: Logger | undefined;
  readonly trace: TraceLevel;
  readonly toolTimeoutMs: number;
  readonly maxDepth: number;
  readonly toolContext: ToolContext & DetailedContext;
  readonly telemetry: Telemetry | undefined = findTelemetry();
  batches: Map<Tool, Batch> | undefined = undefined;
  memos: Map<string, MemoCache> | undefined = undefined;
  /** The last of the calls whose time is not watched yet. */
  latestCall: Invocation | undefined = undefined;

  constructor(
    options: SessionOptions,
    readonly signal: AbortSignal | undefined,
    readonly tally: Tally,
    /** Whether the GraphQL operation is a mutation, whatever its types are called. */
    private readonly isMutation = false,
  ) {
    this.logger = options.logger;
    this.trace = options.trace ?? "off";
    this.toolTimeoutMs = options.toolTimeoutMs ?? TOOL_TIMEOUT_MS;
    this.maxDepth = options.maxDepth ?? MAX_EXECUTION_DEPTH;
    this.toolContext = { logger: options.logger ?? SILENT, signal };
    if (this.toolTimeoutMs !== TOOL_TIMEOUT_MS) {
      this.toolContext[CALL_DETAILS] = { owner: this.toolContext, timeoutMs: this.toolTimeoutMs };
    }
  }

  /** What the tool gets as its second argument. */
  contextFor({ effect }: Call): ToolContext & DetailedContext {
    const { toolContext } = this;
    if (effect === undefined || (effect === "writeIfMutation" && !this.isMutation)) return toolContext;
    return { ...toolContext, [CALL_DETAILS]: { ...detailsOf(toolContext), isWrite: true } };
  }
}
