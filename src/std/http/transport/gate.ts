import { entryOf } from "../../../support/collections.js";
import type { Lifetime } from "./lifetime.js";

/**
 * Lets only so many requests to one origin be in flight. The owners of the others take turns, so a query that makes
 * 5,000 calls doesn't put them all ahead of another user's single call.
 */
export class Gate {
  private readonly lines = new Map<string, Line>();

  constructor(private readonly limit: number) {}

  /** Gives a promise only if the caller has to wait. Whoever gets in must `leave`. */
  enter(origin: string, lifetime: Lifetime, limit = this.limit): Promise<void> | undefined {
    const line = entryOf(this.lines, origin, () => new Line());
    if (line.inFlight < limit) {
      line.inFlight++;
      return undefined;
    }
    let waiter!: Waiter;
    const turn = new Promise<void>((admit) => line.add((waiter = { lifetime, admit, isAdmitted: false })));
    return lifetime.wait(turn).catch((reason: unknown) => {
      // It may have been given a place just as it gave up.
      if (waiter.isAdmitted) this.leave(origin);
      else line.remove(waiter);
      throw reason;
    });
  }

  leave(origin: string): void {
    const line = this.lines.get(origin)!;
    if (!line.admitNext() && --line.inFlight === 0) this.lines.delete(origin);
  }
}

interface Waiter {
  lifetime: Lifetime;
  admit: () => void;
  isAdmitted: boolean;
}

interface Queue {
  waiters: Set<Waiter>;
  /** An iterator sees what is added later. A new one for each turn would step over all that was deleted, each time. */
  order: Iterator<Waiter, undefined>;
}

function newQueue(): Queue {
  const waiters = new Set<Waiter>();
  return { waiters, order: waiters.values() };
}

/** The requests to one origin. One that several owners share waits in the queue of each, and goes at the first turn. */
class Line {
  inFlight = 0;
  /** Each owner's waiters in order of arrival, and never none. The first owner has the next turn. */
  private readonly queues = new Map<object, Queue>();
  private readonly turns = this.queues.entries();

  add(waiter: Waiter): void {
    const enqueue = (owner: object): void => void entryOf(this.queues, owner, newQueue).waiters.add(waiter);
    for (const owner of waiter.lifetime.owners) enqueue(owner);
    waiter.lifetime.onNewOwner = enqueue;
  }

  remove(waiter: Waiter): void {
    waiter.lifetime.onNewOwner = undefined;
    for (const owner of waiter.lifetime.owners) {
      const queue = this.queues.get(owner)?.waiters;
      if (queue?.delete(waiter) && queue.size === 0) this.queues.delete(owner);
    }
  }

  /** False if nobody waits. */
  admitNext(): boolean {
    if (this.queues.size === 0) return false;
    const [owner, queue] = this.turns.next().value!;
    this.queues.delete(owner);
    this.queues.set(owner, queue);

    const waiter = queue.order.next().value!;
    this.remove(waiter);
    waiter.isAdmitted = true;
    waiter.admit();
    return true;
  }
}
