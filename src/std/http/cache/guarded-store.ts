import { messageOf } from "../../../runtime/errors.js";
import { log } from "../../../runtime/observer.js";
import type { Logger } from "../../../runtime/tool.js";
import { isThenable } from "../../../support/promises.js";
import { within } from "../lifetime.js";
import { isEntry, type Entry } from "./entry.js";
import type { CacheStore } from "./stores.js";

const PATIENCE_MS = 500;
/** After a store has hung it is left alone for this long, so that not every call waits for it. */
const REST_MS = 2000;

/** A store that cannot fail a request, or hold it up for long. */
export class GuardedStore {
  private restsUntil = 0;

  constructor(private readonly store: CacheStore) {}

  async get(key: string, logger: Logger | undefined): Promise<Entry | undefined> {
    const value = this.isResting() ? undefined : await this.guard(() => this.store.get(key), logger);
    return isEntry(value) ? value : undefined;
  }

  async set(key: string, entry: Entry, seconds: number, logger: Logger | undefined): Promise<void> {
    if (!this.isResting()) await this.guard(() => this.store.set(key, entry, Math.ceil(seconds)), logger);
  }

  async delete(key: string, logger: Logger | undefined): Promise<void> {
    const { store } = this;
    const overwrite = async (): Promise<unknown> => isEntry(await store.get(key)) && store.set(key, {}, 1);
    // Tried even on a resting store: if it comes back, it must not serve what was replaced.
    const deletion = this.guard(() => (store.delete ? store.delete(key) : overwrite()), logger);
    if (!this.isResting()) await deletion;
  }

  private isResting(): boolean {
    return Date.now() < this.restsUntil;
  }

  private async guard(operation: () => unknown, logger: Logger | undefined): Promise<unknown> {
    try {
      const result = operation();
      if (!isThenable(result)) return result;
      return await within(PATIENCE_MS, result, () => {
        this.restsUntil = Date.now() + REST_MS;
        return new Error(`No answer within ${PATIENCE_MS}ms`);
      });
    } catch (error) {
      log(logger, "warn", { err: messageOf(error) }, "[bridge] cache store passed over");
      return undefined;
    }
  }
}
