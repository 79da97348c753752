/**
 * `toolTimeoutMs`. Calls that start together share one timer. It is set a microtask later, by when those that were
 * answered from memory have ended, and it is cleared with the last of them.
 */
import { youngArray } from "../../support/young.js";
import type { Invocation } from "./invocation.js";
import type { Session } from "../session.js";

/** `setTimeout` fires at once for anything longer. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const MOST_DELAYS = 4;
const NOW = Promise.resolve();

/** Starts the time of a call. If that gives it a `deadline`, it must release that when it ends. */
export function watch(call: Invocation, session: Session): void {
  const { toolTimeoutMs, latestCall } = session;
  if (!(toolTimeoutMs > 0 && toolTimeoutMs <= LONGEST_TIMER_MS)) return;
  call.previous = latestCall;
  session.latestCall = call;
  if (!latestCall) armSoon(session, 0);
}

function armSoon(session: Session, delays: number): void {
  const { latestCall } = session;
  void NOW.then(() => {
    // One call has led to another, which may be answered from memory too.
    if (session.latestCall !== latestCall && delays < MOST_DELAYS) return armSoon(session, delays + 1);
    let deadline: Deadline | undefined;
    for (let call = session.latestCall; call; call = call.previous) {
      if (!call.isSettled) call.deadline = (deadline ??= new Deadline(session.toolTimeoutMs)).add(call);
    }
    session.latestCall = undefined;
  });
}

export class Deadline {
  /** The latest first. */
  private readonly calls = youngArray<Invocation>(0);
  private open = 0;
  private readonly timer: ReturnType<typeof setTimeout>;

  constructor(ms: number) {
    this.timer = setTimeout(() => {
      for (const call of this.calls.toReversed()) call.expire();
    }, ms);
  }

  add(call: Invocation): this {
    this.open = this.calls.push(call);
    return this;
  }

  release(): void {
    if (--this.open === 0) clearTimeout(this.timer);
  }
}
