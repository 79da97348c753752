import type { Call, Site } from "../plan/plan.js";
import { isThenable } from "../support/promises.js";
import { watch, type Deadline } from "./deadlines.js";
import { BridgeAbortError, BridgeTimeoutError } from "./errors.js";
import { Failure } from "./halt.js";
import { Observer } from "./observer.js";
import { Pending } from "./pending.js";
import type { Session } from "./session.js";
import type { Tool } from "./tool.js";

/** One call of a function: the checks before it, its deadline, and the record of how it went. */
export class Invocation extends Pending {
  private observer: Observer | undefined = undefined;
  /** The call before it, among those whose time is not watched yet. */
  previous: Invocation | undefined = undefined;
  deadline: Deadline | undefined = undefined;

  /** `batchSize` is the length that a batch tool's result must have. */
  constructor(
    private readonly tool: Tool,
    private readonly call: Call,
    private readonly session: Session,
    private readonly site: Site,
    private readonly batchSize: number | undefined,
  ) {
    super();
  }

  /** Gives the outcome, or this object if the tool returns a promise. */
  start(input: unknown): unknown {
    const { tool, session } = this;
    const { tally } = session;
    if (session.signal?.aborted) return Failure.of(new BridgeAbortError(), this.site);
    if (++tally.calls > tally.maxCalls) {
      return new Failure("LIMIT_EXCEEDED", `The request needs more than ${tally.maxCalls} tool calls.`, this.site);
    }
    if (session.logger || session.telemetry || session.trace !== "off") {
      this.observer = new Observer(tool, this.call, session, input);
    }

    let result: unknown;
    try {
      result = this.observer ? this.observer.invoke(input) : tool(input, session.contextFor(this.call));
      if (isThenable(result)) return this.await(result);
    } catch (thrown) {
      return this.failed(thrown);
    }
    return this.succeeded(result);
  }

  expire(): void {
    if (!this.isSettled) this.rejected(new BridgeTimeoutError(this.call.name, this.session.toolTimeoutMs));
  }

  private await(result: PromiseLike<unknown>): unknown {
    const promise = Promise.resolve(result);
    if (this.tool.bridge?.sync && !this.call.piped && this.batchSize === undefined) {
      promise.catch(() => undefined);
      throw new Error(`Tool "${this.call.tool.name}" declared {sync:true} but returned a Promise`);
    }
    promise.then(this.resolved.bind(this), this.rejected.bind(this));
    watch(this, this.session);
    return this;
  }

  private resolved(result: unknown): void {
    if (!this.isSettled) this.settle(this.succeeded(result));
  }

  private rejected(thrown: unknown): void {
    if (!this.isSettled) this.settle(this.failed(thrown));
  }

  private succeeded(result: unknown): unknown {
    const { batchSize } = this;
    if (batchSize !== undefined && !(Array.isArray(result) && result.length === batchSize)) {
      const found = Array.isArray(result) ? result.length : typeof result;
      return this.failed(
        new Error(`Batch tool "${this.call.tool.name}" returned ${found} items, expected ${batchSize}`),
      );
    }
    this.deadline?.release();
    this.observer?.succeeded(result);
    return result;
  }

  private failed(thrown: unknown): Failure {
    this.deadline?.release();
    this.observer?.failed(thrown);
    return failureOf(thrown, this.session, this.site);
  }
}

/** After an abort, whatever a call fails with is taken to be its doing, so that no `catch` hides the abort. */
export function failureOf(thrown: unknown, session: Session, site: Site): Failure {
  const failure = Failure.of(thrown, site);
  return session.signal?.aborted && !failure.isFatal ? Failure.of(new BridgeAbortError(), site) : failure;
}
