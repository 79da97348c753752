import type { Address } from "../request/url.js";

const REMEMBERED_WRITES = 10_000;
/** What the ledger doesn't know of each URL, it knows of each of this many groups of URLs. */
const GROUPS = 2 ** 16;

/**
 * What this process has done with each URL, by a hash that is quick rather than safe. Two URLs with
 * one hash cost a needless look-up or a needless request, never a wrong answer.
 */
export class WriteLedger {
  private readonly storedGroups = new Set<number>();
  /** The times of the latest writes, oldest first. */
  private readonly writes = new Map<number, number>();
  /** For each group, the time of the latest write that `writes` had no more room for. It counts for the whole group. */
  private forgottenWrites: Float64Array | undefined;
  private latest = 0;

  /** `Date.now()`, but never the same twice, so that a write and the read after it are in order. */
  now(): number {
    return (this.latest = Math.max(Date.now(), this.latest + 0.001));
  }

  noteStored(url: Address): void {
    this.storedGroups.add(groupOf(hashOf(url)));
  }

  mayHaveStored(url: Address): boolean {
    return this.storedGroups.size > 0 && this.storedGroups.has(groupOf(hashOf(url)));
  }

  noteWrite(url: Address): void {
    const hash = hashOf(url);
    this.writes.delete(hash);
    this.writes.set(hash, this.now());
    if (this.writes.size <= REMEMBERED_WRITES) return;
    const [oldest, writtenAt] = this.writes.entries().next().value!;
    this.writes.delete(oldest);
    (this.forgottenWrites ??= new Float64Array(GROUPS))[groupOf(oldest)] = writtenAt;
  }

  /** Never earlier than the URL's last write, but perhaps later. */
  lastWrite(url: Address): number {
    const hash = hashOf(url);
    return this.writes.get(hash) ?? this.forgottenWrites?.[groupOf(hash)] ?? 0;
  }
}

function groupOf(hash: number): number {
  return hash & (GROUPS - 1);
}

/** FNV-1a. */
function hashOf({ href }: Address): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < href.length; index++) hash = Math.imul(hash ^ href.charCodeAt(index), 0x01000193);
  return hash;
}
