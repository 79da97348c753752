import { entryOf } from "../../../support/collections.js";
import type { Follower, Lifetime } from "./lifetime.js";

/**
 * Lets only so many requests to one origin be in flight. The owners of the others take turns, so a query that makes
 * 5,000 calls doesn't put them all ahead of another user's single call.
 */
export class Gate {
  private readonly lines = new Map<string, Line>();

  constructor(private readonly limit: number) {}

  /** Gives a promise only if the caller has to wait. Whoever gets in must `leave`, even if its lifetime has ended since. */
  enter(origin: string, lifetime: Lifetime, limit = this.limit): Promise<void> | undefined {
    const line = entryOf(this.lines, origin, () => new Line());
    if (line.inFlight < limit) {
      line.inFlight++;
      return undefined;
    }
    return new Promise((admit, refuse) => {
      lifetime.throwIfEnded();
      line.add(new Waiter(line, lifetime, admit, refuse));
    });
  }

  leave(origin: string): void {
    const line = this.lines.get(origin)!;
    if (!line.admitNext() && --line.inFlight === 0) this.lines.delete(origin);
  }
}

class Waiter implements Follower {
  constructor(
    private readonly line: Line,
    readonly lifetime: Lifetime,
    readonly admit: () => void,
    private readonly refuse: (reason: Error) => void,
  ) {}

  fail(reason: Error): void {
    this.line.remove(this);
    this.refuse(reason);
  }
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
    waiter.lifetime.add(waiter);
  }

  remove(waiter: Waiter): void {
    waiter.lifetime.onNewOwner = undefined;
    waiter.lifetime.delete(waiter);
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
    waiter.admit();
    return true;
  }
}
