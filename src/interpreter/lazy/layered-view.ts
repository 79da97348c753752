/**
 * Objects whose wires and spreads overlap. The standalone engines apply all the values in written order.
 * Here the writes that bear on one key are tried from the last backwards, so that those it hides are never evaluated.
 */
import { Failure, Halt, Signal } from "../../runtime/halt.js";
import { failureAmong } from "../../runtime/operators.js";
import { anyPending, Pending } from "../../runtime/pending.js";
import type { Frame } from "../../runtime/run.js";
import { isRecord } from "../../support/keys.js";
import type { OutputNode, Write } from "./outline.js";
import { whilePrefetching } from "./settle.js";
import { ABSENT, finish, LazyList, UNKNOWN_KEYS, View, WHOLE, type Demand } from "./view.js";

/** The key is absent and earlier writes don't count, because an object above it was replaced. */
const ERASED = new Signal("break", 1);

const NOTHING: Demand = { partsOf: () => [] };

/** The value at a path that has several writes, or only such as may leave it absent. */
export function layeredValue(node: OutputNode, frame: Frame, demand: Demand): unknown {
  return new LayeredView(node, frame, demand, undefined).value();
}

export class LayeredView extends View {
  /** The writes at this path and above it, in written order. */
  private readonly layers: readonly Write[];
  readonly fields = undefined;
  private lazyValues: Map<Write, unknown> | undefined = undefined;

  constructor(
    private readonly node: OutputNode,
    frame: Frame,
    private readonly demand: Demand,
    private readonly outer: LayeredView | undefined,
  ) {
    super(frame);
    this.layers = outer ? inWrittenOrder(outer.layers, node.writes) : node.writes;
  }

  get(key: string, demand: Demand): unknown {
    const child = this.node.children.get(key);
    if (child) return new LayeredView(child, this.frame, demand, this).value();
    return lastOf(this.layers, -1, (write) => this.supplied(write, key, demand), this.node).outcome;
  }

  keys(): string[] {
    const wired = [...this.node.children.values()].map(({ key, position }) => ({ position, keys: [String(key)] }));
    const copied = this.layers.map((write) => ({ position: write.position, keys: keysOf(this.leftBy(write)) }));
    return [...new Set([...inWrittenOrder(copied, wired).flatMap(({ keys }) => keys), UNKNOWN_KEYS])];
  }

  /** What this path comes to: this view if several writes make an object there, or else the one value that stands. */
  value(): unknown {
    const outcome = this.judge();
    if (outcome === this) return this.demand === WHOLE ? finish(this) : this;
    const hasWiresToStart = outcome instanceof Pending && this.node.children.size > 0;
    return hasWiresToStart ? whilePrefetching(outcome, this, this.demand) : outcome;
  }

  /** What a write leaves at this path: its value if it is written here, or else that part of its value. */
  leftBy(write: Write): unknown {
    if (write.target !== this.node) return this.outer!.supplied(write, String(this.node.key), this.demand);
    const known = this.lazyValues?.get(write);
    if (known) return known;
    const value = write.pull(this.frame, this.demand);
    if (value instanceof View) (this.lazyValues ??= new Map()).set(write, value);
    return value;
  }

  private judge(): unknown {
    const { node } = this;
    const wires = this.layers.filter((write) => !write.isSpread || write.target !== node);
    const { outcome, write } = lastOf(wires, node.openedAt, (wire) => this.leftBy(wire), node);
    const position = write?.position ?? -1;
    if (position < node.openedAt) return this;
    if (write?.target === node && isObject(outcome) && this.mayMerge(write, outcome)) return this;

    if (outcome instanceof Failure) return outcome;
    const openings = this.openings(position, false);
    if (outcome instanceof Pending || openings.length === 0) return outcome;
    return openings.includes(true) ? this : (anyPending(openings) ?? failureAmong(openings) ?? outcome);
  }

  /**
   * For each write after position `after` that may or may not create this object: whether it does, or its halt.
   * As with `requestedFields`, those beneath a key that is not demanded are left alone, unless no key is.
   */
  private openings(after: number, withWires: boolean): unknown[] {
    const { node, frame } = this;
    const own = node.writes.filter((write) => write.position > after && (withWires || write.isSpread));
    const openings = own.map((write) => opening(write, this.leftBy(write)));
    if (!node.openers.some((opener) => opener.position > after && opener.target !== node)) return openings;

    const demanded = this.demand.partsOf(this);
    if (demanded instanceof Pending) return [...openings, demanded];
    const parts = demanded.length > 0 ? demanded : [...node.children.keys()].map((key) => ({ key, demand: NOTHING }));
    const beneath = parts.flatMap(({ key, demand }) => {
      const child = node.children.get(key);
      return child ? new LayeredView(child, frame, demand, this).openings(after, true) : [];
    });
    // A failure is an error in its own field, so the objects around that field exist.
    return [...openings, ...beneath.map((outcome) => outcome instanceof Failure || outcome)];
  }

  /** A wire's object is copied over one that is already there. If there is none it stays as it is, a `Date` too. */
  private mayMerge(wire: Write, object: unknown): boolean {
    if (this.node.children.size > 0 || this.node.openers.length > 0) return true;
    const earlier = this.layers.filter(({ position }) => position < wire.position);
    if (earlier.length === 0 || isPlain(object)) return earlier.length > 0;
    const { outcome } = lastOf(earlier, -1, (write) => this.leftBy(write), this.node);
    return isObject(outcome) || outcome instanceof Pending;
  }

  /** What a write leaves under one key of this object. */
  private supplied(write: Write, key: string, demand: Demand): unknown {
    const object = this.leftBy(write);
    if (object instanceof Halt) return object;
    const isOwn = write.target === this.node;
    if (!isObject(object)) return isOwn && write.isSpread ? ABSENT : ERASED;
    const member = memberOf(object, key, demand);
    if (!(member instanceof Signal)) return member;
    return isOwn ? ABSENT : ERASED;
  }
}

/** The last write after position `after` that has an effect. If it is pending, those that it may not hide start too. */
function lastOf(
  writes: readonly Write[],
  after: number,
  evaluate: (write: Write) => unknown,
  node: OutputNode,
): { outcome: unknown; write?: Write } {
  let waiting: { outcome: unknown; write: Write } | undefined;
  for (let at = writes.length - 1; at >= 0 && writes[at]!.position > after; at--) {
    const write = writes[at]!;
    const outcome = evaluate(write);
    if (outcome instanceof Signal && outcome !== ERASED) continue;
    if (!(outcome instanceof Pending)) return waiting ?? { outcome, write };
    waiting ??= { outcome, write };
    if (write.target === node && !write.isSpread) break;
  }
  return waiting ?? { outcome: ABSENT };
}

function inWrittenOrder<Item extends { position: number }>(
  first: readonly Item[],
  second: readonly Item[],
): readonly Item[] {
  return second.length === 0 ? first : [...first, ...second].sort((a, b) => a.position - b.position);
}

export function isObject(value: unknown): value is View | Record<string, unknown> {
  return isRecord(value) && !(value instanceof Halt || value instanceof LazyList);
}

function isPlain(object: unknown): boolean {
  return object instanceof View || Object.getPrototypeOf(object) === Object.prototype;
}

function opening({ isSpread }: Write, value: unknown): boolean | Halt {
  if (value instanceof Signal) return false;
  return value instanceof Halt ? value : !isSpread || isObject(value);
}

function memberOf(object: View | Record<string, unknown>, key: string, demand: Demand): unknown {
  if (object instanceof View) return object.get(key, demand);
  try {
    return key !== UNKNOWN_KEYS && Object.prototype.propertyIsEnumerable.call(object, key) ? object[key] : ABSENT;
  } catch (thrown) {
    return Failure.of(thrown);
  }
}

function keysOf(value: unknown): string[] {
  if (value instanceof View) return value.keys();
  return isObject(value) ? Object.keys(value) : [];
}
