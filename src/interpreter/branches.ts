import { BITS_PER_WORD, type Run } from "../runtime/run.js";

/** Sets one bit of a run's `executionTraceId`. */
export function branchMarker(bitIndex: number): (run: Run) => void {
  const mask = 1 << (bitIndex % BITS_PER_WORD);
  const word = Math.floor(bitIndex / BITS_PER_WORD) - 1;
  if (word < 0) return (run) => (run.firstBranches |= mask);
  return (run) => {
    const words = (run.laterBranches ??= []);
    words[word] = (words[word] ?? 0) | mask;
  };
}
