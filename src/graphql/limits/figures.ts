import type { CallSlot } from "../../plan/plan.js";
import type { CallInRun, SlotInRun } from "../../plan/analysis/imagined-run.js";

/** Every figure stops here, so that it stays a number that JSON can carry and never becomes `NaN`. */
export const COUNTLESS = Number.MAX_SAFE_INTEGER;

export const plus = (a: number, b: number): number => Math.min(a + b, COUNTLESS);
export const times = (a: number, b: number): number =>
  Math.min(Math.min(a, COUNTLESS) * Math.min(b, COUNTLESS), COUNTLESS);

/** The depth, aliases and cost of a part of a query. Its sets and maps grow with the wiring, never with the query. */
export class Figures {
  depth = 0;
  listDepth = 0;
  aliases = 0;
  introspects = false;
  cost = 0;
  /** The cost of one element of the lists that have no size of their own. The field above decides how many there are. */
  costPerElement = 0;
  /** How many times each batch is sent: once for each level at which it is called. */
  readonly batches = new Map<CallSlot, number>();

  /** The calls that it needs of the bridged field above, where each is priced once, however many fields share it. */
  readonly calls = new Set<CallInRun>();
  /** The lengths of that bridge's mappings, where the query tells. */
  readonly sizes = new Map<SlotInRun, number>();
  /** The mappings behind the lists of `costPerElement`. */
  readonly unsized = new Set<SlotInRun>();

  /** Adds a sibling. */
  add(other: Figures): void {
    this.merge(other, plus);
  }

  /** Adds what may be selected in its place, for another type. */
  addAlternative(other: Figures): void {
    this.merge(other, Math.max);
  }

  need(calls: Iterable<CallInRun>): void {
    for (const call of calls) this.calls.add(call);
  }

  setSize(mappings: Iterable<SlotInRun>, size: number): void {
    for (const mapping of mappings) raise(this.sizes, mapping, size);
  }

  private merge(other: Figures, combine: (a: number, b: number) => number): void {
    this.depth = Math.max(this.depth, other.depth);
    this.listDepth = Math.max(this.listDepth, other.listDepth);
    this.introspects ||= other.introspects;
    this.aliases = combine(this.aliases, other.aliases);
    this.cost = combine(this.cost, other.cost);
    this.costPerElement = combine(this.costPerElement, other.costPerElement);
    this.need(other.calls);
    for (const [slot, count] of other.batches) raise(this.batches, slot, count);
    for (const [mapping, size] of other.sizes) raise(this.sizes, mapping, size);
    for (const mapping of other.unsized) this.unsized.add(mapping);
  }
}

function raise<Key>(figures: Map<Key, number>, key: Key, least: number): void {
  figures.set(key, Math.max(figures.get(key) ?? 0, least));
}
