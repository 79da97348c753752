/** Evaluates one field until it has a value, and hands that to the executor. */
import type { LazyBridge } from "../../engines/closures/lazy-bridge.js";
import { WHOLE, type Demand, type DemandedField, type OtherKey, type View } from "../../runtime/output/view.js";
import type { Frame } from "../../runtime/run.js";
import { Signal, type Outcome } from "../../runtime/scheduler/halt.js";
import { Pending, type Waiter } from "../../runtime/scheduler/pending.js";
import { emptyStack } from "../../runtime/scheduler/slots.js";
import type { BridgedField } from "../fitting/origins.js";
import { QueryDemand, type Transformed } from "../operation/demand.js";
import type { BridgeOptions } from "../options.js";
import type { FieldFacts } from "../schema/fields.js";
import type { Supply } from "../upstream/supplies.js";
import type { Asker } from "./asker.js";
import { deliver } from "./deliver.js";
import { receivedAsItIs } from "./direct.js";
import type { SharedWait } from "./shared-wait.js";
import { notePromiseAt } from "./stranded-promises.js";
import { inSchemaTerms } from "./translating.js";

/** What all the answers of one field have in common. */
export interface AnsweredField {
  field: FieldFacts;
  wait: SharedWait | undefined;
  transformed: Transformed;
  options: BridgeOptions;
}

/**
 * A list has one of these waiting for each of its elements, so it has no closures, and makes what else it needs only
 * when that is used. It is also the demand of its field, which for most bridges is never read.
 */
export abstract class Answer implements Waiter, Demand {
  /** The value that is held back while the `SharedWait` waits for its scalars. */
  private awaited: Outcome = undefined;
  private selection: Demand | undefined = undefined;

  constructor(
    protected readonly answered: AnsweredField,
    protected readonly asker: Asker,
    protected readonly frame: Frame,
    private readonly origin: BridgedField | undefined,
    private readonly supply: Supply | undefined,
  ) {}

  protected abstract evaluate(demand: Demand): Outcome;

  /** What the resolver returns: the value if that is ready, or else the asker's promise of it. */
  respond(needsEmptyStack = false): unknown {
    const result = needsEmptyStack ? emptyStack() : this.attempt();
    if (!(result instanceof Pending)) return result;
    result.notify(this);
    const { asker } = this;
    notePromiseAt(asker.path, asker.notes);
    return asker.later();
  }

  resume(): void {
    try {
      const result = this.attempt();
      if (result instanceof Pending) result.notify(this);
      else this.asker.resolve(result);
    } catch (thrown) {
      this.asker.reject(thrown);
    }
  }

  demandedOf(view: View): readonly DemandedField[] | Pending {
    return (this.selection ??= demandOf(this.answered, this.asker)).demandedOf(view);
  }

  private attempt(): unknown {
    if (this.awaited) return this.handOver(this.awaited);
    const { answered, asker } = this;
    const { watcher } = this.frame.run.session;
    const demand = answered.field.kind === "leaf" ? WHOLE : this;
    const outcome = watcher ? watcher.aroundField(asker.path, this.evaluate.bind(this, demand)) : this.evaluate(demand);
    if (outcome instanceof Pending) return outcome;
    const blocker = answered.wait?.before(outcome, asker);
    if (blocker) this.awaited = outcome;
    return blocker ?? this.handOver(outcome);
  }

  private handOver(outcome: Outcome): unknown {
    const { answered, asker, frame, supply } = this;
    const { field } = answered;
    if (!supply && field.isUsual(outcome)) return outcome;
    const received = receivedAsItIs(outcome, frame, asker);
    if (received) return received;
    const { context, info } = asker;
    const value = deliver(outcome, field, frame, info);
    return value instanceof Pending ? value : inSchemaTerms(value, answered, this.origin, supply, context, info);
  }
}

export function demandOf({ field, transformed }: AnsweredField, { context, info }: Asker): Demand {
  return field.kind === "leaf" ? WHOLE : new QueryDemand(transformed, field, info.fieldNodes, context, info);
}

/** For a field of an object that a bridge has made. `other` is the key that a `rename` gives it. */
export class WireAnswer extends Answer {
  constructor(
    answered: AnsweredField,
    asker: Asker,
    private readonly view: View,
    private readonly other: OtherKey | undefined,
    supply: Supply | undefined,
  ) {
    super(answered, asker, view.frame, supply?.origin, supply);
  }

  protected evaluate(demand: Demand): Outcome {
    const { view, other } = this;
    const { field } = this.answered;
    const outcome = view.get(field.name, demand, other);
    if (outcome instanceof Signal) field.missingKeys.look(view, this.asker.info, other?.key);
    return outcome;
  }
}

/** For a field that has a bridge. If the query reads no wire of a mutation, it `isUnread`, and all are evaluated. */
export class BridgeAnswer extends Answer {
  constructor(
    answered: AnsweredField,
    asker: Asker,
    private readonly bridge: LazyBridge,
    frame: Frame,
    private readonly isUnread: boolean,
    origin: BridgedField,
    supply: Supply | undefined,
  ) {
    super(answered, asker, frame, origin, supply);
  }

  protected evaluate(demand: Demand): Outcome {
    return this.isUnread ? this.bridge.completeResult(this.frame) : this.bridge.result(this.frame, demand);
  }
}
