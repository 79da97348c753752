import type { DocumentLike } from "../language/ast.js";
import type { SessionOptions } from "../runtime/session.js";
import type { ToolMap } from "../runtime/calls/tool.js";
import type { ExecuteBridgeOptions } from "../engines/executor.js";
import type { GuardOptions } from "../fields/guards.js";
import type { CheckOptions } from "./schema/start-up-check.js";

/* eslint-disable @typescript-eslint/no-explicit-any -- Each server has a context type of its own. */

/** A document, or a function that chooses one for each request. */
export type DocumentSource = DocumentLike | ((context: any) => DocumentLike);

export interface BridgeOptions extends SessionOptions, GuardOptions, CheckOptions {
  /** Added to `std`. */
  tools?: ToolMap;
  /** What `with context` sees. Called once per request. Default: the whole context. */
  contextMapper?: (context: any) => object;
  /** The signal that aborts the request's tools. Default: Yoga's `context.request.signal` and graphql 17's `abortSignal`. */
  signalMapper?: (context: any) => AbortSignal | undefined;
  /** Default `true`: a failure nulls only its own field. `false`: it fails the bridged field whole. */
  partialSuccess?: boolean;
  /** Runs bridges with this function, such as the compiler's, all or nothing. */
  executeBridge?: (options: ExecuteBridgeOptions) => Promise<{ data: unknown; traces?: unknown[] }>;
  /**
   * By `Type.field`, the fields of its source that a hand-written resolver reads.
   * Default: all that are wired, which calls their tools whether they are selected or not.
   */
  requires?: Record<string, readonly string[]>;
  /** For each request. Default 100,000. */
  maxToolCalls?: number;
}
