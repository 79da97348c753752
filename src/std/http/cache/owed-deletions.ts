/** A few megabytes of keys. Past it, other replicas may serve an outdated entry until it expires. */
const MAX_KEYS = 20_000;
const BATCH_SIZE = 100;
const RETRY_MS = 2000;
/** A client answers when its server is back. This is only for one that has lost the command. */
const PATIENCE_MS = 60_000;

/** The keys that a store could not delete when it was asked to. They are deleted in the background once it can. */
export class OwedDeletions {
  private readonly keys = new Set<string>();
  private isWorking = false;

  constructor(private readonly remove: (key: string) => unknown) {}

  add(key: string): void {
    if (this.keys.size < MAX_KEYS) this.keys.add(key);
    if (!this.isWorking) void this.work();
  }

  private async work(): Promise<void> {
    this.isWorking = true;
    // One key at a time until the store has shown that it works, so that nothing piles up in its client.
    let size = 1;
    while (this.keys.size > 0) {
      const outcomes = await Promise.all(this.take(size).map((key) => this.attempt(key)));
      const isHealthy = outcomes.every(Boolean);
      size = isHealthy ? BATCH_SIZE : 1;
      if (!isHealthy) await new Promise<void>((wake) => inBackground(RETRY_MS, wake));
    }
    this.isWorking = false;
  }

  private take(count: number): string[] {
    const taken: string[] = [];
    for (const key of this.keys) {
      this.keys.delete(key);
      if (taken.push(key) === count) break;
    }
    return taken;
  }

  /** False if the key is still owed. */
  private async attempt(key: string): Promise<boolean> {
    let timer: Timer | undefined;
    try {
      await Promise.race([this.remove(key), new Promise((_, giveUp) => (timer = inBackground(PATIENCE_MS, giveUp)))]);
      return true;
    } catch {
      this.keys.add(key);
      return false;
    } finally {
      clearTimeout(timer);
    }
  }
}

type Timer = ReturnType<typeof setTimeout>;

/** A timer that doesn't keep the process from exiting. Outside Node, timers are numbers and have no `unref`. */
function inBackground(ms: number, act: () => void): Timer {
  const timer = setTimeout(act, ms);
  (timer as { unref?: () => void }).unref?.();
  return timer;
}
