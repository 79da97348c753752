import { boundedEntryOf } from "../../../support/collections.js";

const REMEMBERED_WRITES = 10_000;
/** Keeps the set of stored URLs to 65,536 members. */
const STORED_MASK = 0xffff;

/**
 * What this process has done with each URL, by a hash that is quick rather than safe. Two URLs with
 * one hash cost a needless look-up or a needless request, never a wrong answer.
 */
export class Ledger {
  private readonly stored = new Set<number>();
  private readonly writes = new Map<number, number>();
  private latest = 0;

  /** `Date.now()`, but never the same twice, so that a write and the read after it are in order. */
  now(): number {
    return (this.latest = Math.max(Date.now(), this.latest + 0.001));
  }

  noteStored(url: URL): void {
    this.stored.add(hashOf(url) & STORED_MASK);
  }

  mayHaveStored(url: URL): boolean {
    return this.stored.size > 0 && this.stored.has(hashOf(url) & STORED_MASK);
  }

  noteWrite(url: URL): void {
    const hash = hashOf(url);
    this.writes.delete(hash);
    boundedEntryOf(this.writes, hash, REMEMBERED_WRITES, () => this.now());
  }

  lastWrite(url: URL): number {
    return this.writes.get(hashOf(url)) ?? 0;
  }
}

/** FNV-1a. */
function hashOf({ href }: URL): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < href.length; index++) hash = Math.imul(hash ^ href.charCodeAt(index), 0x01000193);
  return hash;
}
