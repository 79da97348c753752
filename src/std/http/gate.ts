import { entryOf } from "../../support/collections.js";
import type { Lifetime } from "./lifetime.js";

interface Line {
  inFlight: number;
  /** In order of arrival. */
  waiting: Set<() => void>;
}

/** Lets only so many requests to one origin be in flight. */
export class Gate {
  private readonly lines = new Map<string, Line>();

  constructor(private readonly limit: number) {}

  /** Gives a promise only if the caller has to wait. Whoever gets in must `leave`. */
  enter(origin: string, lifetime: Lifetime): Promise<void> | undefined {
    const line = entryOf(this.lines, origin, () => ({ inFlight: 0, waiting: new Set<() => void>() }));
    if (line.inFlight < this.limit) {
      line.inFlight++;
      return undefined;
    }
    let admit!: () => void;
    const turn = new Promise<void>((resolve) => line.waiting.add((admit = resolve)));
    return lifetime.wait(turn).catch((reason: unknown) => {
      // It may have been given a place just as it gave up.
      if (!line.waiting.delete(admit)) this.leave(origin);
      throw reason;
    });
  }

  leave(origin: string): void {
    const line = this.lines.get(origin)!;
    const [admitNext] = line.waiting;
    if (admitNext) {
      line.waiting.delete(admitNext);
      admitNext();
    } else if (--line.inFlight === 0) {
      this.lines.delete(origin);
    }
  }
}
