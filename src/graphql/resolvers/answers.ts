/** Evaluates one field until it has a value, and hands that to the executor. */
import type { GraphQLResolveInfo } from "graphql";
import type { LazyBridge } from "../../engines/closures/lazy-bridge.js";
import type { Demand, OtherKey, View } from "../../runtime/output/view.js";
import type { Frame } from "../../runtime/run.js";
import { Signal, type Outcome } from "../../runtime/scheduler/halt.js";
import { Pending, type Waiter } from "../../runtime/scheduler/pending.js";
import { emptyStack } from "../../runtime/scheduler/slots.js";
import type { BridgedField } from "../fitting/origins.js";
import type { BridgeOptions } from "../options.js";
import type { FieldFacts } from "../schema/fields.js";
import type { Supply } from "../upstream/supplies.js";
import { deliver } from "./deliver.js";
import { bareViews, receiverOf } from "./direct.js";
import type { SharedWait } from "./shared-wait.js";
import { notePromise } from "./stranded-promises.js";
import { inSchemaTerms } from "./translating.js";

/** What all the answers of one field have in common. */
export interface AnsweredField {
  field: FieldFacts;
  wait: SharedWait | undefined;
  options: BridgeOptions;
}

/** Gets an answer that had to wait: the two functions of a promise, or our executor. */
export interface AnswerListener {
  resolve(value: unknown): void;
  reject(thrown: unknown): void;
}

/**
 * One object and no closures, since a list has one of these waiting for each of its elements, and the collector copies
 * all that waits.
 */
export abstract class Answer implements Waiter {
  listener: AnswerListener | undefined = undefined;
  /** The value that is held back while the `SharedWait` waits for its scalars. */
  private awaited: Outcome = undefined;

  constructor(
    protected readonly answered: AnsweredField,
    protected readonly frame: Frame,
    private readonly origin: BridgedField | undefined,
    private readonly supply: Supply | undefined,
    private readonly context: unknown,
    protected readonly info: GraphQLResolveInfo,
  ) {}

  protected abstract evaluate(): Outcome;

  /** What the resolver returns: the value if that is ready. If not, a promise, or to our executor the answer itself. */
  respond(needsEmptyStack = false): unknown {
    const result = needsEmptyStack ? emptyStack() : this.attempt();
    if (!(result instanceof Pending)) return result;
    result.notify(this);
    const { answered, info } = this;
    return notePromise(receiverOf(answered.field, info) ? this : this.promise(), info);
  }

  resume(): void {
    try {
      const result = this.attempt();
      if (result instanceof Pending) result.notify(this);
      else this.listener!.resolve(result);
    } catch (thrown) {
      this.listener!.reject(thrown);
    }
  }

  private promise(): Promise<unknown> {
    return new Promise((resolve, reject) => (this.listener = new Resolution(resolve, reject)));
  }

  private attempt(): unknown {
    if (this.awaited) return this.handOver(this.awaited);
    const { watcher } = this.frame.run.session;
    const outcome = watcher ? watcher.aroundField(this.info.path, this.evaluate.bind(this)) : this.evaluate();
    if (outcome instanceof Pending) return outcome;
    const blocker = this.answered.wait?.before(outcome, this.info);
    if (blocker) this.awaited = outcome;
    return blocker ?? this.handOver(outcome);
  }

  private handOver(outcome: Outcome): unknown {
    const { answered, frame, info } = this;
    const views = bareViews(outcome, answered.field, frame, info);
    if (views) return views;
    const value = deliver(outcome, answered.field, frame, info);
    return value instanceof Pending
      ? value
      : inSchemaTerms(value, answered, this.origin, this.supply, this.context, info);
  }
}

class Resolution implements AnswerListener {
  constructor(
    readonly resolve: (value: unknown) => void,
    readonly reject: (thrown: unknown) => void,
  ) {}
}

/** For a field of an object that a bridge has made. `other` is the key that a `rename` gives it. */
export class WireAnswer extends Answer {
  constructor(
    answered: AnsweredField,
    private readonly view: View,
    private readonly demand: Demand,
    private readonly other: OtherKey | undefined,
    supply: Supply | undefined,
    context: unknown,
    info: GraphQLResolveInfo,
  ) {
    super(answered, view.frame, supply?.origin, supply, context, info);
  }

  protected evaluate(): Outcome {
    const { view, other } = this;
    const { field } = this.answered;
    const outcome = view.get(field.name, this.demand, other);
    if (outcome instanceof Signal) field.missingKeys.look(view, this.info, other?.key);
    return outcome;
  }
}

/** For a field that has a bridge. With no `demand`, every wire is evaluated. */
export class BridgeAnswer extends Answer {
  constructor(
    answered: AnsweredField,
    private readonly bridge: LazyBridge,
    frame: Frame,
    private readonly demand: Demand | undefined,
    origin: BridgedField,
    supply: Supply | undefined,
    context: unknown,
    info: GraphQLResolveInfo,
  ) {
    super(answered, frame, origin, supply, context, info);
  }

  protected evaluate(): Outcome {
    const { bridge, frame, demand } = this;
    return demand ? bridge.result(frame, demand) : bridge.completeResult(frame);
  }
}
