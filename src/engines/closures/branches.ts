import { BITS_PER_WORD, type Run } from "../../runtime/run.js";

/** Sets bits of a run's `executionTraceId`. */
export function branchMarker(bitIndexes: readonly number[]): (run: Run) => void {
  const masks = new Map<number, number>();
  for (const bitIndex of bitIndexes) {
    const word = Math.floor(bitIndex / BITS_PER_WORD);
    masks.set(word, (masks.get(word) ?? 0) | (1 << (bitIndex % BITS_PER_WORD)));
  }
  const first = masks.get(0) ?? 0;
  const later = [...masks].filter(([word]) => word > 0);
  if (later.length === 0) return (run) => (run.firstBranches |= first);
  return (run) => {
    run.firstBranches |= first;
    const words = (run.laterBranches ??= []);
    for (const [word, mask] of later) words[word - 1] = (words[word - 1] ?? 0) | mask;
  };
}
