import type { Call } from "../plan/plan.js";
import { young } from "../support/young.js";
import type { Waits } from "./scheduler/awaiting.js";
import type { CallQueue } from "./calls/batches.js";
import { CALL_DETAILS, detailsOf, TOOL_TIMEOUT_MS, toolScopes, type DetailedContext } from "./calls/call-details.js";
import type { Listener, Watcher } from "./events/events.js";
import { listenersOf } from "./events/listeners.js";
import type { Invocation } from "./calls/invocation.js";
import type { Memos } from "./calls/memo.js";
import { ToolScope } from "./calls/tool-scope.js";
import type { Toolbox } from "./calls/toolbox.js";
import type { Logger, Tool, ToolContext, ToolTrace, TraceLevel } from "./calls/tool.js";

export const MAX_EXECUTION_DEPTH = 30;

export interface SessionOptions {
  /** Without one, `bridgeTransform` writes the failures that reach a client to the console. `false` logs nothing. */
  logger?: Logger | false;
  /** Default `"off"`. `"full"` keeps inputs and results, and so may keep secrets. */
  trace?: TraceLevel;
  /** For each call that returns a promise. Default 15,000; `0` is no limit. */
  toolTimeoutMs?: number;
  /** How many mappings may be written inside one another. Default 30. */
  maxDepth?: number;
  /** @internal They hear the events of each run, beside those that `logger` and `trace` stand for. */
  listeners?: readonly Listener[];
  /** @internal One more listener, for a single GraphQL operation. */
  watcher?: Watcher;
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

const listensToCalls = (listener: Listener): boolean => listener.callEnded !== undefined;

/** The runs that share batches and `memoize`: one standalone run, or all those of a GraphQL query. */
export class Session {
  readonly listeners: readonly Listener[];
  readonly watcher: Watcher | undefined;
  readonly observesCalls: boolean;
  readonly toolTimeoutMs: number;
  readonly maxDepth: number;
  readonly toolContext: ToolContext & DetailedContext;
  /** What the wiring has read from the context, which the log must hide. Kept only if something listens. */
  contextValues: Set<unknown> | undefined = undefined;
  batches: Map<Tool, CallQueue> | undefined = undefined;
  memos: Memos | undefined = undefined;
  waits: Waits | undefined = undefined;
  scope: ToolScope | undefined = undefined;
  /** Whether the operation may be a mutation, under GraphQL or standalone. */
  mayWrite: boolean;
  /** The last of the calls whose time is not watched yet. */
  latestCall: Invocation | undefined = undefined;

  constructor(
    options: SessionOptions,
    readonly signal: AbortSignal | undefined,
    readonly tally: Tally,
    /** Whether the GraphQL operation is a mutation, whatever its types are called. */
    private readonly isMutation = false,
  ) {
    this.mayWrite = isMutation;
    this.listeners = listenersOf(options);
    this.watcher = options.watcher;
    this.observesCalls = this.listeners.some(listensToCalls);
    this.toolTimeoutMs = options.toolTimeoutMs ?? TOOL_TIMEOUT_MS;
    this.maxDepth = options.maxDepth ?? MAX_EXECUTION_DEPTH;
    this.toolContext = young({ logger: options.logger || SILENT, signal });
    if (this.toolTimeoutMs !== TOOL_TIMEOUT_MS) {
      this.toolContext[CALL_DETAILS] = { owner: this.toolContext, timeoutMs: this.toolTimeoutMs };
    }
  }

  /** Before the first call of a tool that may be `std.rest`, or may wrap it. */
  openScope(toolbox: Toolbox): ToolScope {
    this.scope = new ToolScope(toolbox);
    toolScopes().set(this.toolContext, this.scope);
    return this.scope;
  }

  /** Under a mutation, any function of the user's may have written. The HTTP tools know whether they did. */
  noteCallEnded({ bridge }: Tool): void {
    if (this.mayWrite && !bridge?.describedAs && !bridge?.sync) this.scope?.sharedReads.forget();
  }

  /** What the tool gets as its second argument. */
  contextFor({ effect }: Call): ToolContext & DetailedContext {
    const { toolContext } = this;
    if (effect === undefined || (effect === "writeIfMutation" && !this.isMutation)) return toolContext;
    return { ...toolContext, [CALL_DETAILS]: { ...detailsOf(toolContext), isWrite: true } };
  }

  /** The value is kept, and not read again after a failure, because a getter may give a new token each time. */
  noteContextValue(value: unknown): void {
    if (this.listeners.length > 0) (this.contextValues ??= new Set()).add(value);
  }
}
