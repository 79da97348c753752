import { Lifetime } from "../lifetime.js";
import type { Reply } from "../reply.js";
import { withoutGrants } from "./entry.js";

interface Flight {
  lifetime: Lifetime;
  reply: Promise<Reply>;
  callers: number;
}

/** Requests that identical calls share. One goes on for as long as any of its callers waits for it. */
export class Flights {
  private readonly open = new Map<string, Flight>();

  async join(key: string, caller: Lifetime, start: (lifetime: Lifetime) => Promise<Reply>): Promise<Reply> {
    caller.throwIfEnded();
    let flight = this.open.get(key);
    // An overdue one takes no more callers, or steady traffic would keep a stalled request alive for ever.
    if (!flight || flight.lifetime.deadline <= Date.now()) {
      const lifetime = new Lifetime(caller.deadline);
      this.open.set(key, (flight = { lifetime, reply: start(lifetime), callers: 0 }));
    }
    const isFirst = ++flight.callers === 1;
    try {
      const reply = await caller.wait(flight.reply);
      return isFirst ? reply : withoutGrants(reply);
    } catch (reason) {
      if (flight.callers === 1) flight.lifetime.end(reason as Error);
      throw reason;
    } finally {
      if (--flight.callers === 0 && this.open.get(key) === flight) this.open.delete(key);
    }
  }
}
