import { messageOf } from "../../../runtime/errors.js";
import { log } from "../../../runtime/events/log.js";
import type { Logger } from "../../../runtime/calls/tool.js";
import { isThenable } from "../../../support/promises.js";
import { within } from "../transport/lifetime.js";
import { isEntry, type CacheEntry } from "./entry.js";
import { OwedDeletions } from "./owed-deletions.js";
import type { CacheStore } from "./stores.js";

const PATIENCE_MS = 500;
/** After a store has hung it is left alone for this long, and for twice as long each time that it is still silent. */
const FIRST_REST_MS = 2000;
const LONGEST_REST_MS = 60_000;
/** The most sets and deletes that the store is given at once. */
const MAX_PENDING_CHANGES = 1000;
const WARNING_INTERVAL_MS = 30_000;

const FAILED = Symbol("failed");

/**
 * A store that cannot fail a request, or hold it up for long. A Redis client keeps every command in memory until its
 * server is back, so a store that has gone silent is given only one look-up now and then.
 */
export class GuardedStore {
  /** An operation has timed out, and none has ended since. */
  private isSilent = false;
  private restMs = FIRST_REST_MS;
  private restsUntil = 0;
  private pendingChanges = 0;
  private nextWarningAt = 0;
  private readonly owed = new OwedDeletions((key) => this.remove(key));

  constructor(private readonly store: CacheStore) {}

  async get(key: string, logger: Logger | undefined): Promise<CacheEntry | undefined> {
    if (this.isResting()) return undefined;
    const isProbe = this.isSilent;
    if (isProbe) this.rest(Math.min(this.restMs * 2, LONGEST_REST_MS));
    const value = await this.guard(() => this.store.get(key), logger);
    if (isProbe && value !== FAILED) this.restsUntil = 0;
    return isEntry(value) ? value : undefined;
  }

  async set(key: string, entry: CacheEntry, seconds: number, logger: Logger | undefined): Promise<void> {
    await this.change(() => this.store.set(key, entry, Math.ceil(seconds)), logger);
  }

  async delete(key: string, logger: Logger | undefined): Promise<void> {
    // A store that comes back must not serve what was replaced while it was away.
    if ((await this.change(() => this.remove(key), logger)) === FAILED) this.owed.add(key);
  }

  private remove(key: string): unknown {
    const { store } = this;
    const overwrite = async (): Promise<unknown> => isEntry(await store.get(key)) && store.set(key, {}, 1);
    return store.delete ? store.delete(key) : overwrite();
  }

  private async change(operation: () => unknown, logger: Logger | undefined): Promise<unknown> {
    if (this.isSilent) this.warn(new Error(`No answer within ${PATIENCE_MS}ms`), logger);
    if (this.isSilent || this.isResting() || this.pendingChanges >= MAX_PENDING_CHANGES) return FAILED;
    this.pendingChanges++;
    const result = await this.guard(operation, logger);
    this.pendingChanges--;
    return result;
  }

  private async guard(operation: () => unknown, logger: Logger | undefined): Promise<unknown> {
    try {
      const result = operation();
      if (!isThenable(result)) return this.noteAnswer(result);
      const answer = Promise.resolve(result).finally(() => this.noteAnswer(undefined));
      return await within(PATIENCE_MS, answer, () => {
        if (!this.isSilent) this.rest(FIRST_REST_MS);
        this.isSilent = true;
        return new Error(`No answer within ${PATIENCE_MS}ms`);
      });
    } catch (error) {
      this.warn(error, logger);
      return FAILED;
    }
  }

  /** Even a late answer, or a refusal, shows that the store is not piling up what it is given. */
  private noteAnswer(answer: unknown): unknown {
    if (this.isSilent) this.restsUntil = Math.min(this.restsUntil, Date.now() + FIRST_REST_MS);
    this.isSilent = false;
    return answer;
  }

  private rest(ms: number): void {
    this.restMs = ms;
    this.restsUntil = Date.now() + ms;
  }

  private isResting(): boolean {
    return Date.now() < this.restsUntil;
  }

  private warn(error: unknown, logger: Logger | undefined): void {
    if (!logger?.warn || Date.now() < this.nextWarningAt) return;
    this.nextWarningAt = Date.now() + WARNING_INTERVAL_MS;
    log(logger, "warn", { err: messageOf(error) }, "[bridge] cache store passed over");
  }
}
