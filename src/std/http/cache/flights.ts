import { Lifetime, type Setback } from "../transport/lifetime.js";
import type { Reply } from "../reply/reply.js";
import { withoutGrants } from "./entry.js";

/** Requests that identical calls share. One goes on for as long as any of its callers waits for it. */
export class Flights {
  private readonly open = new Map<string, Flight>();

  async join(key: string, lifetime: Lifetime, start: (shared: Lifetime) => Promise<Reply>): Promise<Reply> {
    lifetime.throwIfEnded();
    let flight = this.open.get(key);
    // An overdue one takes no more callers, or steady traffic would keep a stalled request alive for ever.
    if (!flight || flight.deadline <= Date.now()) this.open.set(key, (flight = new Flight(lifetime, start)));
    const isFirst = flight.callers.size === 0;
    const caller: Caller = { lifetime, answer: undefined };
    try {
      const reply = await lifetime.wait(flight.replyFor(caller));
      return isFirst ? reply : withoutGrants(reply);
    } catch (reason) {
      if (flight.callers.size === 1) flight.end(reason as Error);
      throw reason;
    } finally {
      flight.callers.delete(caller);
      if (flight.callers.size === 0 && this.open.get(key) === flight) this.open.delete(key);
    }
  }
}

/** One call. Its lifetime doesn't tell it from others, since calls that start together have the same. */
interface Caller {
  lifetime: Lifetime;
  /** Answers it ahead of the others. */
  answer: ((outcome: Promise<Reply>) => void) | undefined;
}

/** The lifetime of a shared request. It has the turns of all its callers, and each caller keeps its own deadline. */
class Flight extends Lifetime {
  declare readonly owners: Set<object>;
  readonly callers = new Set<Caller>();
  private readonly reply: Promise<Reply>;
  private setback: Setback | undefined;

  constructor(first: Lifetime, start: (lifetime: Lifetime) => Promise<Reply>) {
    super(first.deadline, new Set(first.owners));
    this.reply = start(this);
  }

  replyFor(caller: Caller): Promise<Reply> {
    for (const owner of caller.lifetime.owners) {
      this.owners.add(owner);
      this.onNewOwner?.(owner);
    }
    return new Promise((resolve, reject) => {
      caller.answer = resolve;
      this.callers.add(caller);
      this.reply.then(resolve, reject);
      if (this.setback && !caller.lifetime.waitsOut(this.setback)) resolve(this.setback.outcome);
    });
  }

  /** Callers who have no time for the retry get the failure at once. The request goes on if any other has. */
  override waitsOut(setback: Setback): boolean {
    this.setback = setback;
    const hurried = [...this.callers].filter(({ lifetime }) => !lifetime.waitsOut(setback));
    if (hurried.length === this.callers.size) return false;
    for (const { answer } of hurried) answer!(setback.outcome);
    return true;
  }
}
