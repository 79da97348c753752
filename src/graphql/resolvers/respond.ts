/** Evaluates one field until it has a value, and hands that to the executor. */
import type { GraphQLResolveInfo } from "graphql";
import type { Frame } from "../../runtime/run.js";
import type { Outcome } from "../../runtime/scheduler/halt.js";
import { Pending, type Waiter } from "../../runtime/scheduler/pending.js";
import { emptyStack } from "../../runtime/scheduler/slots.js";
import { watched } from "../operation/watchers.js";
import type { FieldFacts } from "../schema/fields.js";
import { deliver } from "./deliver.js";
import { bareViews } from "./direct.js";
import type { SharedWait } from "./shared-wait.js";
import { notePromise } from "./stranded-promises.js";
import type { Fit } from "./translating.js";

/** What a resolver returns for `evaluate`: its value if that is ready, or else a promise. */
export function respond(
  evaluate: () => Outcome,
  fit: Fit,
  field: FieldFacts,
  wait: SharedWait | undefined,
  frame: Frame,
  info: GraphQLResolveInfo,
  needsEmptyStack = false,
): unknown {
  const answer = new Answer(evaluate, fit, field, wait, frame, info);
  const result = needsEmptyStack ? emptyStack() : answer.attempt();
  return result instanceof Pending ? notePromise(answer.after(result), info) : result;
}

/** One object and no closures, since a list has one of these waiting for each of its elements. */
class Answer implements Waiter {
  /** The value that is held back while the `SharedWait` waits for its scalars. */
  private awaited: Outcome = undefined;
  private resolve: ((value: unknown) => void) | undefined = undefined;
  private reject: ((thrown: unknown) => void) | undefined = undefined;

  constructor(
    private readonly evaluate: () => Outcome,
    private readonly fit: Fit,
    private readonly field: FieldFacts,
    private readonly wait: SharedWait | undefined,
    private readonly frame: Frame,
    private readonly info: GraphQLResolveInfo,
  ) {}

  attempt(): unknown {
    if (this.awaited) return this.handOver(this.awaited);
    const outcome = watched(this.frame, this.info, this.evaluate);
    if (outcome instanceof Pending) return outcome;
    const blocker = this.wait?.before(outcome, this.info);
    if (blocker) this.awaited = outcome;
    return blocker ?? this.handOver(outcome);
  }

  after(blocker: Pending): Promise<unknown> {
    blocker.notify(this);
    return new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
  }

  resume(): void {
    try {
      const result = this.attempt();
      if (result instanceof Pending) result.notify(this);
      else this.resolve!(result);
    } catch (thrown) {
      this.reject!(thrown);
    }
  }

  private handOver(outcome: Outcome): unknown {
    const { frame, info } = this;
    const views = bareViews(outcome, frame, info);
    if (views) return views;
    const value = deliver(outcome, this.field, frame, info);
    return value instanceof Pending ? value : this.fit(value);
  }
}
