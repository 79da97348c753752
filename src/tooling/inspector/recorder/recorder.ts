/** Listens to one GraphQL operation, and makes its record. It needs no server, and runs in a browser too. */
import type { LazyBridge } from "../../../engines/closures/lazy-bridge.js";
import { watchOperation, type OperationWatcher } from "../../../graphql/operation/watchers.js";
import type { Wiring } from "../../../graphql/operation/wiring.js";
import { stepsOf, whereOf } from "../../../runtime/events/events.js";
import type { CallEvent, Caller, FieldFailure, Notice } from "../../../runtime/events/events.js";
import { reportOf } from "../../../runtime/events/report.js";
import { boundedCopy } from "../../../runtime/events/traces.js";
import type { FieldPath } from "../../../runtime/run.js";
import { Halt, Signal } from "../../../runtime/scheduler/halt.js";
import type { Session } from "../../../runtime/session.js";
import { entryOf } from "../../../support/collections.js";
import { keyOf } from "../explain.js";
import type { ErrorRecord, FieldRecord, OperationRecord, RecordedPath } from "../record.js";
import { CallTable, type HeardCall } from "./calls.js";
import { Censor } from "./censor.js";
import { describeQuery, type GraphQLRequest } from "./query.js";
import { reportingBridge, Trail, Trails } from "./trails.js";
import { WiringTable } from "./wiring.js";

const MOST_FIELDS = 50_000;
const MOST_ERRORS = 2000;
/** Looking for a near key takes time, and one wire may miss its key in every row of a long list. */
const MOST_NOTICES = 2000;

export interface GraphQLResult {
  data?: unknown;
  errors?: readonly { message: string; path?: readonly (string | number)[]; extensions?: { code?: unknown } }[];
}

interface HeardField {
  path: RecordedPath;
  trail: Trail;
  gave?: FieldRecord["gave"];
  failed?: FieldFailure;
}

/**
 * @example
 * const contextValue = {};
 * const recorder = new Recorder(contextValue);
 * const record = recorder.finish({ query }, await graphql({ schema, source: query, contextValue }));
 */
export class Recorder implements OperationWatcher {
  readonly wantsExchanges = true;
  readonly trails = new Trails();
  private startedAt = now();
  private readonly sessions = new Set<Session>();
  private readonly calls: HeardCall[] = [];
  private readonly sharers: [sharer: Trail, first: Trail][] = [];
  private readonly fields = new Map<string, HeardField>();
  private readonly notices = new Map<Trail, Map<object, Notice>>();
  private readonly failures: FieldFailure[] = [];
  private readonly wirings = new Map<Wiring, Set<string>>();

  /**
   * `context` is the context that the operation is about to be executed with, and no other at the same time.
   * With `isEvent`, the clock starts at the first bridge, since the next event of a subscription may be hours away.
   */
  constructor(
    private readonly context: object,
    private isEvent = false,
  ) {
    watchOperation(context, this);
  }

  sessionStarted(session: Session): void {
    this.endWaitForEvent();
    this.sessions.add(session);
  }

  bridgeOf(wiring: Wiring, operation: string): LazyBridge {
    entryOf(this.wirings, wiring, () => new Set()).add(operation);
    return reportingBridge(wiring, operation);
  }

  aroundField<Result>(path: FieldPath, evaluate: () => Result): Result {
    const field = this.fieldAt(stepsOf(path));
    const outcome = this.trails.within(field?.trail, evaluate);
    if (field) field.gave = kindOf(outcome);
    return outcome;
  }

  callStarted(event: CallEvent): void {
    // Copied before the call, since the tool may change its input.
    this.calls.push({ event, input: boundedCopy(event.input) });
  }

  callEnded(): void {
    // Having this method is what makes a run report its calls. Each event is read when the operation has ended.
  }

  callShared(caller: Caller, first: Caller): void {
    this.sharers.push([this.trails.ofCaller(caller), this.trails.ofCaller(first)]);
  }

  fieldFailed(event: FieldFailure): void {
    this.failures.push(event);
    const field = this.fieldAt(whereOf(event).path ?? []);
    if (field) field.failed ??= event;
  }

  notice(event: Notice): void {
    const trail = this.trails.current;
    if (trail && this.notices.size < MOST_NOTICES) entryOf(this.notices, trail, () => new Map()).set(event.site, event);
  }

  stop(): void {
    watchOperation(this.context, undefined);
  }

  /** Stops, and gives the record. */
  finish(request: GraphQLRequest, { data, errors = [] }: GraphQLResult): OperationRecord {
    this.stop();
    this.endWaitForEvent();
    const durationMs = performance.now() - this.startedAt.precise;
    const censor = new Censor(this.sessions, this.calls);
    const query = describeQuery(request, censor);
    const shownData = data === undefined ? undefined : censor.result(data);
    const wiring = new WiringTable(this.trails, this.wirings, this.failures, censor);
    const calls = new CallTable(this.calls, this.sharers, this.trails, wiring, censor, this.startedAt.precise);
    const fields = Array.from(this.fields.values(), (field) => this.recordOf(field, calls, wiring, censor));
    if (this.fields.size >= MOST_FIELDS) censor.leftOut.add(`Only the first ${MOST_FIELDS} fields were followed.`);
    if (errors.length > MOST_ERRORS) censor.leftOut.add(`Only the first ${MOST_ERRORS} errors were kept.`);
    if (this.sessions.size > 0 && this.wirings.size === 0) {
      censor.leftOut.add('Under the option "executeBridge", calls and failures are seen, but not the wires that ran.');
    }
    return {
      ...query,
      startedAt: this.startedAt.clock,
      durationMs,
      data: shownData,
      errors: errors.slice(0, MOST_ERRORS).map((error) => errorRecordOf(error, censor)),
      calls: calls.calls,
      requests: calls.requests,
      wiring: wiring.blocks,
      wires: wiring.wires,
      fields,
      leftOut: [...censor.leftOut],
    };
  }

  private endWaitForEvent(): void {
    if (this.isEvent) this.startedAt = now();
    this.isEvent = false;
  }

  private fieldAt(path: RecordedPath): HeardField | undefined {
    if (this.fields.size >= MOST_FIELDS) return this.fields.get(keyOf(path));
    return entryOf(this.fields, keyOf(path), () => ({ path, trail: new Trail() }));
  }

  private recordOf(heard: HeardField, calls: CallTable, wiring: WiringTable, censor: Censor): FieldRecord {
    const { path, trail, gave, failed } = heard;
    const { trails, ...sources } = calls.sourcesOf(trail);
    const field: FieldRecord = { path, ...sources, gave };
    if (failed) {
      const { code, err, hint } = reportOf(failed.failure, failed);
      const wire = wiring.wireAt(failed);
      field.failure = { code, message: censor.sentence(err), hint: hint && censor.sentence(hint), wire };
      if (wire !== undefined && !field.wires.includes(wire)) field.wires.push(wire);
      return field;
    }
    const caught = trails.find(({ failure }) => failure)?.failure;
    // An object's own trail may hold the failure of a field inside it, which was evaluated ahead.
    if (caught && !wiring.reported.has(caught))
      field.caught = censor.text(caught.explanation?.message ?? caught.message);
    const notices = trails.flatMap((part) => [...(this.notices.get(part)?.values() ?? [])]);
    const hints = notices.flatMap((notice) => notice.describe() ?? []).map((hint) => censor.sentence(hint));
    if (hints.length > 0) field.hints = hints;
    return field;
  }
}

function now(): { clock: number; precise: number } {
  return { clock: Date.now(), precise: performance.now() };
}

function kindOf(outcome: unknown): FieldRecord["gave"] {
  if (outcome instanceof Halt) return outcome instanceof Signal ? "unwritten" : undefined;
  return outcome === null ? "null" : outcome === undefined ? "nothing" : "value";
}

function errorRecordOf(error: NonNullable<GraphQLResult["errors"]>[number], censor: Censor): ErrorRecord {
  const code = error.extensions?.code;
  return {
    message: censor.text(error.message),
    path: error.path && [...error.path],
    code: typeof code === "string" ? censor.text(code) : undefined,
  };
}
