/**
 * What happens in a run is one stream of events. Logs, traces and spans are listeners to it, and an event that nobody
 * listens to is never made. Events hold what really happened, credentials included: see `Secrets` before showing any.
 */
import { originOf } from "../../language/document.js";
import type { Call, Site } from "../../plan/plan.js";
import type { Issue } from "../../support/standard-schema.js";
import type { Exchange } from "../calls/call-details.js";
import type { Failure } from "../scheduler/halt.js";
import type { FieldPath, Frame, Run } from "../run.js";
import type { Tool } from "../calls/tool.js";

export type ResponsePath = readonly (string | number)[];

/** All that an event needs for `whereOf` to give its field, file and line. */
export interface Located {
  readonly run: Run;
  readonly site: Site | undefined;
  /** The field, if it is one below the field that the run answers. */
  readonly path?: ResponsePath;
}

/** Which function was called, and with what. */
export interface Called {
  readonly tool: Tool;
  readonly call: Call;
  readonly input: unknown;
}

/** One read of a handle that asks for a call. A frame holds at most one for each `call`. */
export interface Caller {
  readonly call: Call;
  readonly frame: Frame;
}

/** One call of a function. Its start and its end are told with the same object. */
export interface CallEvent extends Called, Located {
  /** Whom it answers: one, or each member of a batch. */
  readonly callers: readonly Caller[];
  /** As `performance.now()` gives it. */
  readonly startedAt: number;
  durationMs: number;
  /** Absent while the call runs. */
  ending: { output: unknown } | { thrown: unknown } | undefined;
  /** The HTTP requests so far. They are collected only if some listener `wantsExchanges`. */
  readonly exchanges: Exchange[];
}

/** A tool's schema refused its input or its result. */
export interface RefusalEvent extends Called, Located {
  readonly side: "input" | "output";
  readonly issues: Issue[];
}

/** A failure is handed to the GraphQL host, as the error of a field. */
export interface FieldFailure extends Located {
  readonly failure: Failure;
}

/** Nothing failed, but the data suggests a mistake in the wiring. */
export interface Notice extends Located {
  readonly site: Site;
  /** The words, or `undefined` if a closer look finds nothing amiss. That look takes time, so ask seldom. */
  readonly describe: () => string | undefined;
}

/** No method may throw, since the run that calls it would be left waiting. */
export interface Listener {
  readonly wantsExchanges?: boolean;
  callStarted?(event: CallEvent): void;
  /** Must call `invoke` once and give its result. For a listener that has to be on the stack while the tool runs. */
  aroundCall?(event: CallEvent, invoke: () => unknown): unknown;
  /** Unless some listener has this, no call is observed. */
  callEnded?(event: CallEvent): void;
  /** Under `memoize`, `caller` gets the answer that `first` asked for. */
  callShared?(caller: Caller, first: Caller): void;
  valueRefused?(event: RefusalEvent): void;
  fieldFailed?(event: FieldFailure): void;
  notice?(event: Notice): void;
}

/** A listener for one GraphQL operation, which also follows each field to its wires. The inspector is one. */
export interface Watcher extends Listener {
  /** Must call `evaluate` once and give its result. A field that has to wait is evaluated more than once. */
  aroundField<Result>(path: FieldPath, evaluate: () => Result): Result;
}

export function emitNotice(notice: Notice): void {
  for (const listener of notice.run.session.listeners) listener.notice?.(notice);
}

export function emitFieldFailure(event: FieldFailure): void {
  for (const listener of event.run.session.listeners) listener.fieldFailed?.(event);
}

/** Where something happened. What is not known is left out: outside GraphQL there is no `path`. */
export interface Where {
  /** The field in the GraphQL response. For a call, it is the bridged field whose run made the call. */
  path?: (string | number)[];
  /** The `filename` that the document was parsed with. */
  file?: string;
  line?: number;
  column?: number;
}

export function whereOf({ run, site, path }: Located): Where {
  const where: Where = {};
  if (path ?? run.fieldPath) where.path = path ? [...path] : stepsOf(run.fieldPath);
  if (!site) return where;
  const { document } = run.environment;
  const file = document && originOf(document, site.block).filename;
  if (file !== undefined) where.file = file;
  where.line = site.loc.startLine;
  where.column = site.loc.startColumn;
  return where;
}

export function stepsOf(last: FieldPath | undefined): (string | number)[] {
  const steps: (string | number)[] = [];
  for (let step = last; step; step = step.prev) steps.push(step.key);
  return steps.reverse();
}
