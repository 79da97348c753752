import { youngArray } from "../../support/young.js";
import { asValue, Failure, Halt, type Outcome } from "./halt.js";

export interface Waiter {
  resume(): void;
}

/** Waiters are resumed from one loop, so that a long chain of them doesn't deepen the stack. */
const ready: Waiter[] = [];
let isResuming = false;

/**
 * Something that an expression has to wait for. Whoever gets one waits for it and then evaluates the expression
 * again. Unlike a promise it resumes its waiters at once, and no failure in it can go unhandled.
 */
export class Pending extends Halt {
  isSettled = false;
  outcome: Outcome = undefined;
  private firstWaiter: Waiter | undefined = undefined;
  private laterWaiters: Waiter[] | undefined = undefined;

  notify(waiter: Waiter): void {
    if (!this.firstWaiter) this.firstWaiter = waiter;
    else (this.laterWaiters ??= youngArray(0)).push(waiter);
  }

  settle(outcome: Outcome): undefined {
    if (this.isSettled) return;
    this.isSettled = true;
    this.outcome = outcome;
    const { firstWaiter, laterWaiters } = this;
    if (!firstWaiter) return;
    this.firstWaiter = this.laterWaiters = undefined;
    if (isResuming) ready.push(firstWaiter);
    if (laterWaiters) for (const waiter of laterWaiters) ready.push(waiter);
    if (!isResuming) resumeAll(firstWaiter);
  }

  /** What it waits for in turn, for the search for cycles. */
  blockers(): readonly Pending[] {
    return [];
  }
}

function resumeAll(first: Waiter): void {
  isResuming = true;
  try {
    first.resume();
    for (const waiter of ready) waiter.resume();
  } finally {
    isResuming = false;
    while (ready.length > 0) ready.pop();
  }
}

/** The outcome of something that may have been settled already. */
export function current(outcome: Outcome): Outcome {
  return outcome instanceof Pending && outcome.isSettled ? outcome.outcome : outcome;
}

/** Evaluates something each time its blocker settles, until there is an outcome. */
export abstract class Retry extends Pending implements Waiter {
  isRunning = false;

  constructor(protected blocker: Pending) {
    super();
    blocker.notify(this);
  }

  protected abstract attempt(): Outcome;

  resume(): void {
    let outcome: Outcome;
    this.isRunning = true;
    try {
      outcome = this.attempt();
    } catch (thrown) {
      outcome = Failure.of(thrown);
    }
    this.isRunning = false;
    if (outcome instanceof Pending) (this.blocker = outcome).notify(this);
    else this.settle(outcome);
  }

  override blockers(): readonly Pending[] {
    return [this.blocker];
  }
}

class RetryOf extends Retry {
  constructor(
    blocker: Pending,
    protected readonly attempt: () => Outcome,
  ) {
    super(blocker);
  }
}

/** The outcome of `attempt`, or a `Pending` that settles with it. */
export function eventually(attempt: () => Outcome): Outcome {
  const outcome = attempt();
  return outcome instanceof Pending ? new RetryOf(outcome, attempt) : outcome;
}

/** Calls `next` once, with what `first` is or settles with. `next` may itself give such a `Pending`. */
export function andThen(first: Outcome, next: (outcome: Outcome) => Outcome): Outcome {
  const outcome = current(first);
  if (!(outcome instanceof Pending)) return next(outcome);
  let second: { outcome: Outcome } | undefined;
  return new RetryOf(outcome, () => current((second ??= { outcome: next(outcome.outcome) }).outcome));
}

class AnyOf extends Pending implements Waiter {
  constructor(private readonly members: Pending[]) {
    super();
    for (const member of members) member.notify(this);
  }

  resume(): void {
    this.settle(undefined);
  }

  override blockers(): readonly Pending[] {
    return this.members;
  }
}

/** A wait that ends when any pending outcome settles, so that a call which needs only that one starts at once. */
export function anyPending(outcomes: readonly Outcome[]): Pending | undefined {
  const members: Pending[] = [];
  // Wires that wait for one call tend to be neighbours, and a repeat that is missed does no harm.
  for (const outcome of outcomes) if (outcome instanceof Pending && outcome !== members.at(-1)) members.push(outcome);
  return members.length > 1 ? new AnyOf(members) : members[0];
}

/**
 * Waits for many outcomes. Each pending one is retried alone, and its result takes its place in `outcomes`: to retry
 * all whenever one moves would take quadratic time. It settles when all are done, or `isDecided` accepts a result.
 */
export class Join extends Pending {
  private readonly members: JoinMember[] = [];
  private remaining = 0;

  constructor(
    private readonly outcomes: Outcome[],
    readonly evaluate: (position: number) => Outcome,
    private readonly isDecided: (outcome: Outcome) => boolean,
  ) {
    super();
    for (let position = 0; position < outcomes.length; position++) {
      const outcome = outcomes[position];
      if (outcome instanceof Pending) this.remaining = this.members.push(new JoinMember(outcome, this, position));
    }
  }

  finish(position: number, outcome: Outcome): void {
    if (this.isSettled) return;
    this.outcomes[position] = outcome;
    if (--this.remaining === 0 || this.isDecided(outcome)) this.settle(undefined);
  }

  override blockers(): readonly Pending[] {
    return this.members;
  }
}

class JoinMember extends Retry {
  constructor(
    blocker: Pending,
    private readonly join: Join,
    private readonly position: number,
  ) {
    super(blocker);
  }

  protected attempt(): Outcome {
    return this.join.isSettled ? undefined : this.join.evaluate(this.position);
  }

  override settle(outcome: Outcome): undefined {
    this.isSettled = true;
    this.join.finish(this.position, outcome);
  }
}

/** What to wait for before evaluating all the outcomes again, if any is pending. */
export function allPending(
  outcomes: Outcome[],
  evaluate: (position: number) => Outcome,
  isDecided: (outcome: Outcome) => boolean = () => false,
): Pending | undefined {
  let only: Pending | undefined;
  for (const outcome of outcomes) {
    if (!(outcome instanceof Pending) || outcome === only) continue;
    if (only) return new Join(outcomes, evaluate, isDecided);
    only = outcome;
  }
  return only;
}

export function fromPromise(promise: PromiseLike<unknown>, toFailure: (thrown: unknown) => Failure): Pending {
  const pending = new Pending();
  Promise.resolve(promise).then(
    (value) => pending.settle(asValue(value)),
    (thrown: unknown) => pending.settle(toFailure(thrown)),
  );
  return pending;
}

class Promised<Result> implements Waiter {
  constructor(
    private readonly attempt: () => Result | Pending,
    private readonly resolve: (result: Result) => void,
    private readonly reject: (thrown: unknown) => void,
  ) {}

  resume(): void {
    try {
      const outcome = this.attempt();
      if (outcome instanceof Pending) outcome.notify(this);
      else this.resolve(outcome);
    } catch (thrown) {
      this.reject(thrown);
    }
  }
}

/** A promise of what `attempt`, which has just given `blocker`, gives or throws in the end. */
export function toPromise<Result>(blocker: Pending, attempt: () => Result | Pending): Promise<Result> {
  return new Promise((resolve, reject) => blocker.notify(new Promised(attempt, resolve, reject)));
}
