import type { Call, Site } from "../../plan/plan.js";
import { isThenable } from "../../support/promises.js";
import { watch, type Deadline } from "./deadlines.js";
import { BridgeAbortError, BridgeTimeoutError } from "../errors.js";
import type { Caller } from "../events/events.js";
import { ObservedCall } from "../events/observed-call.js";
import { asValue, Failure, type Outcome, type Value } from "../scheduler/halt.js";
import { Pending } from "../scheduler/pending.js";
import type { Frame } from "../run.js";
import type { Session } from "../session.js";
import type { Tool } from "./tool.js";

/** One call of a function: the checks before it, its deadline, and the record of how it went. */
export class Invocation extends Pending {
  private observed: ObservedCall | undefined = undefined;
  private input: Value = undefined;
  /** The call before it, among those whose time is not watched yet. */
  previous: Invocation | undefined = undefined;
  deadline: Deadline | undefined = undefined;

  /** For a batch tool, `batch` has a caller for each input, and the result must be as long. */
  constructor(
    private readonly tool: Tool,
    private readonly call: Call,
    private readonly frame: Frame,
    private readonly site: Site,
    private readonly batch: readonly Caller[] | undefined,
  ) {
    super();
  }

  /** Gives the outcome, or this object if the tool returns a promise. */
  start(input: Value): Outcome {
    const { tool, call, frame } = this;
    const { run } = frame;
    const { session } = run;
    const refusal = refusalOfCall(session, this.site);
    if (refusal) return refusal;
    this.input = input;
    if (!session.scope && mayLeadToRest(tool)) session.openScope(run.environment.toolbox);
    if (session.observesCalls) {
      this.observed = new ObservedCall(tool, call, input, run, this.site, this.batch ?? [{ call, frame }]);
    }

    let result: unknown;
    try {
      const context = session.contextFor(call);
      result = this.observed ? this.observed.invoke(context) : tool(input, context);
      if (isThenable(result)) return this.await(result);
    } catch (thrown) {
      return this.failed(thrown);
    }
    return this.succeeded(result);
  }

  expire(): void {
    if (!this.isSettled) this.rejected(new BridgeTimeoutError(this.call.name, this.frame.run.session.toolTimeoutMs));
  }

  private await(result: PromiseLike<unknown>): Outcome {
    const promise = Promise.resolve(result);
    if (this.tool.bridge?.sync && !this.call.piped && !this.batch) {
      promise.catch(() => undefined);
      throw new Error(`Tool "${this.call.tool.name}" declared {sync:true} but returned a Promise`);
    }
    promise.then(this.resolved.bind(this), this.rejected.bind(this));
    watch(this, this.frame.run.session);
    return this;
  }

  private resolved(result: unknown): void {
    if (!this.isSettled) this.settle(this.succeeded(result));
  }

  private rejected(thrown: unknown): void {
    if (!this.isSettled) this.settle(this.failed(thrown));
  }

  private succeeded(result: unknown): Outcome {
    const batchSize = this.batch?.length;
    if (batchSize !== undefined && !(Array.isArray(result) && result.length === batchSize)) {
      const found = Array.isArray(result) ? result.length : typeof result;
      return this.failed(
        new Error(`Batch tool "${this.call.tool.name}" returned ${found} items, expected ${batchSize}`),
      );
    }
    this.deadline?.release();
    this.frame.run.session.noteCallEnded(this.tool);
    this.observed?.end({ output: result });
    return asValue(result);
  }

  private failed(thrown: unknown): Failure {
    this.deadline?.release();
    this.frame.run.session.noteCallEnded(this.tool);
    this.observed?.end({ thrown });
    const { tool, call, input } = this;
    return failureOf(thrown, this.frame.run.session, this.site).ofCall({ tool, call, input }, true);
  }
}

/** Counts one more call, and gives the failure to put in its place if it may not be made. */
export function refusalOfCall({ signal, tally }: Session, site: Site): Failure | undefined {
  if (signal?.aborted) return Failure.of(new BridgeAbortError(), site);
  if (++tally.calls <= tally.maxCalls) return undefined;
  return new Failure("LIMIT_EXCEEDED", `The request needs more than ${tally.maxCalls} tool calls.`, site);
}

function mayLeadToRest({ bridge }: Tool): boolean {
  return !bridge?.sync && bridge?.describedAs !== "httpCall";
}

/** After an abort, whatever a call fails with is taken to be its doing, so that no `catch` hides the abort. */
export function failureOf(thrown: unknown, session: Session, site?: Site): Failure {
  const failure = Failure.of(thrown, site);
  return session.signal?.aborted && !failure.isFatal ? Failure.of(new BridgeAbortError(), site) : failure;
}
