import type { BridgeDocument } from "../../language/ast.js";
import type { Site } from "../../plan/plan.js";
import { originOf } from "../../language/document.js";
import { BridgePanicError, BridgeRuntimeError, codeOf, messageOf, withCode } from "../errors.js";
import type { ErrorCode, RunError } from "../errors.js";
import type { Called } from "../events/events.js";

/** Exists only for the type checker, which tells a halt from a value by this key. */
declare const IS_HALT: unique symbol;

/** Anything but a `Halt`: data, or what the engine keeps in its place, such as a view or a frame. */
export type Value = string | number | boolean | bigint | symbol | null | undefined | (object & { [IS_HALT]?: never });

/** What evaluating an expression gives. It can be used as a `Value` only after `instanceof Halt` has been ruled out. */
export type Outcome = Value | Halt;

/** Admits data from outside, such as a tool's result. It can't be a halt, since no user's code is ever given one. */
export function asValue(data: unknown): Value {
  return data as Value;
}

/**
 * What an expression gives instead of a value: a `Failure`, a `Signal`, or a `Pending`. Halts are returned, not
 * thrown, so one `instanceof` tells them from data and nothing pays for a stack trace or a promise.
 */
export abstract class Halt {
  declare readonly [IS_HALT]: true;
}

/** `continue` or `break` on its way to an element. */
export class Signal extends Halt {
  constructor(
    readonly kind: "continue" | "break",
    readonly level: number,
  ) {
    super();
  }
}

/** What only the log is told about a failure. */
export interface Explanation {
  /** Stands in for the failure's message, which may quote a value. */
  message: string;
  /** Names a cause that fails several wires, so that it is logged once and not for each of them. */
  sharedCause: string | undefined;
  describe: () => string;
}

export class Failure extends Halt {
  private error: RunError | undefined = undefined;
  explanation: Explanation | undefined = undefined;
  /** The call that failed, if one did. */
  called: Called | undefined = undefined;
  /** Whether those who listen to calls have already been told of it. */
  wasEmitted = false;

  /** `thrown` is absent for the engine's own failures, which `?.` absorbs too often to make an `Error` for each. */
  constructor(
    readonly code: ErrorCode,
    readonly message: string,
    public site: Site | undefined,
    readonly thrown?: { value: unknown },
  ) {
    super();
  }

  static of(thrown: unknown, site?: Site): Failure {
    return new Failure(codeOf(thrown), messageOf(thrown), site, { value: thrown });
  }

  get isFatal(): boolean {
    return this.code === "BRIDGE_PANIC" || this.code === "ABORTED";
  }

  /** The same failure for another reader of a shared call. */
  at(site: Site): Failure {
    return new Failure(this.code, this.message, site, this.thrown).ofCall(this.called, this.wasEmitted);
  }

  ofCall(called: Called | undefined, wasEmitted: boolean): this {
    this.called = called;
    this.wasEmitted = wasEmitted;
    return this;
  }

  /** If a forced call fails and a wire reads it too, the error points at that wire and not at the `force` line. */
  readAt(reader: Site): void {
    if (this.site?.isForce && !reader.isForce) this.site = siteOfCall(reader);
  }

  /** It has reached another slot, such as an alias. Wires that read that slot must not move it with `readAt`. */
  passOn(): void {
    if (this.site?.isForce) this.site = { block: this.site.block, loc: this.site.loc };
  }

  toError(document: BridgeDocument | undefined): RunError {
    const error = (this.error ??= this.createError());
    if (!this.site || error.bridgeLoc) return error;
    const origin = document && originOf(document, this.site.block);
    annotate(error, { bridgeLoc: { ...this.site.loc } });
    // Hidden, or a logger would print the whole file with each error.
    annotate(error, { bridgeSource: origin?.source }, false);
    annotate(error, { bridgeFilename: origin?.filename });
    return error;
  }

  private createError(): RunError {
    const { code, message, thrown } = this;
    if (this.isFatal) return thrown ? (thrown.value as RunError) : new BridgePanicError(message);
    if (thrown?.value instanceof BridgeRuntimeError) return thrown.value;
    const cause = thrown ? thrown.value : new Error(message);
    return withCode(new BridgeRuntimeError(message, { cause }), code);
  }
}

/** Where the failure of a call that is first read at `site` is reported. */
export function siteOfCall(site: Site): Site {
  return site.callLoc ? { block: site.block, loc: site.callLoc } : site;
}

export function areValues(outcomes: readonly Outcome[]): outcomes is readonly Value[] {
  for (const outcome of outcomes) if (outcome instanceof Halt) return false;
  return true;
}

/** Whether this is a failure that `?.`, `catch` or another wire may stand in for. A panic or an abort is not. */
export function isAbsorbable(outcome: Outcome): outcome is Failure {
  return outcome instanceof Failure && !outcome.isFatal;
}

/** Adds to an error that may be a tool's own, and so may be frozen. */
export function annotate(error: RunError, details: Partial<RunError>, enumerable = true): void {
  for (const [key, value] of Object.entries(details)) {
    Reflect.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });
  }
}
