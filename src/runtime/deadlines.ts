import type { Invocation } from "./invocation.js";
import type { Session } from "./session.js";

/** `setTimeout` fires at once for anything longer. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const MOST_DELAYS = 4;
const NOW = Promise.resolve();

/** Starts a call's `toolTimeoutMs`. The call must `release` the deadline when it ends. */
export function watch(call: Invocation, session: Session): Deadline | undefined {
  const { toolTimeoutMs, deadline } = session;
  if (!(toolTimeoutMs > 0 && toolTimeoutMs <= LONGEST_TIMER_MS)) return undefined;
  return deadline ? deadline.add(call) : (session.deadline = new Deadline(call, session));
}

/**
 * Calls that start together share one timer. It is set a microtask later, by when those that were
 * answered from memory have ended, and it is cleared with the last of them.
 */
export class Deadline {
  private readonly calls: Invocation[];
  private open = 1;
  private delays = 0;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(
    first: Invocation,
    private readonly session: Session,
  ) {
    this.calls = [first];
    void NOW.then(() => this.arm());
  }

  add(call: Invocation): this {
    this.calls.push(call);
    this.open++;
    return this;
  }

  release(): void {
    if (--this.open === 0 && this.timer !== undefined) clearTimeout(this.timer);
  }

  private arm(): void {
    // One call may have led to another that is answered from memory too.
    if (this.open > 0 && this.open < this.calls.length && ++this.delays <= MOST_DELAYS)
      return void NOW.then(() => this.arm());
    this.session.deadline = undefined;
    if (this.open === 0) return;
    this.timer = setTimeout(() => {
      for (const call of this.calls) call.expire();
    }, this.session.toolTimeoutMs);
  }
}
