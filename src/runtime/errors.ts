import type { SourceLocation } from "../language/ast.js";
import type { ToolTrace } from "./calls/tool.js";

/** What kind of failure it was. Under GraphQL it is the error's `extensions.code`. */
export type ErrorCode =
  | "BRIDGE_THROW"
  | "BRIDGE_PANIC"
  | "TOOL_TIMEOUT"
  | "UPSTREAM_ERROR"
  | "WIRE_ERROR"
  | "ABORTED"
  | "LIMIT_EXCEEDED"
  | "TOOL_ERROR"
  | "INPUT_VALIDATION_ERROR"
  | "OUTPUT_VALIDATION_ERROR";

/**
 * Marks an error as ours. A name would not do: a tool's own error may have any, and its message must stay private.
 * Registered, because a module built ahead of time carries its own copy of these classes.
 */
const CODE = Symbol.for("bridgewire.code");

export function withCode<Thrown extends object>(error: Thrown, code: ErrorCode): Thrown {
  Reflect.defineProperty(error, CODE, { value: code, configurable: true });
  return error;
}

export function codeOf(thrown: unknown): ErrorCode {
  const error = thrown as { name?: unknown; [CODE]?: ErrorCode } | null | undefined;
  if (error?.name === "BridgePanicError") return "BRIDGE_PANIC";
  if (error?.name === "BridgeAbortError") return "ABORTED";
  return error?.[CODE] ?? "TOOL_ERROR";
}

export function messageOf(thrown: unknown): string {
  try {
    // By its shape, since an error may come from another realm.
    const { name, message } = (thrown ?? {}) as { name?: unknown; message?: unknown };
    return typeof name === "string" && typeof message === "string" ? message : String(thrown);
  } catch {
    return "A value that has no text was thrown";
  }
}

/** What every error that a run rejects with carries. */
export class RunError extends Error {
  /** Where the failure started. */
  declare bridgeLoc?: SourceLocation;
  declare bridgeSource?: string;
  declare bridgeFilename?: string;
  /** The calls completed so far. */
  declare traces?: ToolTrace[];
  declare executionTraceId?: bigint;
}

/** Every failure of a run that is not fatal. `cause` is the very thing that was thrown. */
export class BridgeRuntimeError extends RunError {
  override name = "BridgeRuntimeError";
  /** The arguments of a `throw(…)` other than its message. */
  declare extensions?: Record<string, unknown>;

  constructor(message: string, options: { bridgeLoc?: SourceLocation; cause?: unknown } = {}) {
    super(message, "cause" in options ? { cause: options.cause } : undefined);
    if (options.bridgeLoc) this.bridgeLoc = options.bridgeLoc;
  }
}

/** A `panic`, a cycle or the depth limit. Nothing in a bridge absorbs it. */
export class BridgePanicError extends RunError {
  override name = "BridgePanicError";
}

/** The caller's signal was aborted. Nothing in a bridge absorbs it. */
export class BridgeAbortError extends RunError {
  override name = "BridgeAbortError";

  constructor(message = "Execution aborted by external signal") {
    super(message);
  }
}

/** Seen as the `cause` of a `BridgeRuntimeError`. */
export class BridgeTimeoutError extends Error {
  override name = "BridgeTimeoutError";

  constructor(toolName: string, ms: number) {
    super(`Tool "${toolName}" timed out after ${ms}ms`);
    withCode(this, "TOOL_TIMEOUT");
  }
}

/** Whether `error` is a panic or an abort. It goes by the `name`, whatever the class. */
export function isFatalError(error: unknown): boolean {
  const code = codeOf(error);
  return code === "BRIDGE_PANIC" || code === "ABORTED";
}
