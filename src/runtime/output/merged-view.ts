/**
 * The one place where overlapping wires and spreads are merged. The rule reads as if each write were applied in
 * written order. To find one key, the writes are tried from the last backwards instead, so that under GraphQL
 * those which are hidden are never evaluated.
 */
import { inWrittenOrder, OutputNode, type Write } from "../../plan/output/tree.js";
import { isHeaders } from "../../support/headers.js";
import { isRecord } from "../../support/keys.js";
import { Failure, Halt, Signal, type Outcome, type Value } from "../scheduler/halt.js";
import { failureAmong } from "../values/operators.js";
import { anyPending, Pending } from "../scheduler/pending.js";
import type { Frame } from "../run.js";
import { failureBehind } from "./partial-data.js";
import { whilePrefetching } from "./settle.js";
import { ABSENT, EVERY_FIELD, finish, LazyList, NO_FIELD, UNKNOWN_KEYS, View, WHOLE } from "./view.js";
import type { Demand, OtherKey } from "./view.js";

/** Gives the outcome of the entry at a position. */
export type EvaluateEntry = (position: number, demand: Demand) => Outcome;

type Data = Record<string, Value>;

/** The key is absent and earlier writes don't count, because the object that held it was replaced. */
const ERASED = new Signal("break", 1);

/** In the result of `draft()`, marks a key whose value has to be fetched with `get`. */
const UNDECIDED = Symbol("undecided");

/** The value that the writes to a path and beneath it make. If a write above may supply it, `outer` is its parent. */
export function valueAt(
  node: OutputNode,
  frame: Frame,
  entries: EvaluateEntry,
  demand: Demand,
  outer?: MergedView,
): Outcome {
  // A define that is spread has to stay a view until it is known which of its keys are hidden.
  const view = new MergedView(node, frame, entries, demand === WHOLE ? EVERY_FIELD : demand, outer);
  const value = node.parent ? view.value() : view.rootValue();
  return demand === WHOLE ? finish(value) : value;
}

/**
 * Whether the value of a lone wire to the root is the result just as it is, so that a `Date` stays one.
 * An object with a `__proto__` key of its own is copied, which leaves that key out.
 */
export function passesAlong(value: Outcome): boolean {
  return !(value instanceof Halt || (isRecord(value) && Object.hasOwn(value, "__proto__")));
}

class MergedView extends View {
  readonly fields = undefined;
  private views: Map<Write, View> | undefined = undefined;

  constructor(
    private readonly node: OutputNode,
    frame: Frame,
    private readonly entries: EvaluateEntry,
    private readonly demand: Demand,
    private readonly outer: MergedView | undefined,
  ) {
    super(frame);
  }

  get(key: string, demand: Demand, other?: OtherKey): Outcome {
    const { children } = this.node;
    const child = children.get(key) ?? (other && !other.isAnotherField ? children.get(other.key) : undefined);
    if (child) return valueAt(child, this.frame, this.entries, demand, this);
    return this.lastOf(this.node.suppliers, -1, (write) => this.supplied(write, key, demand, other)).outcome;
  }

  keys(): string[] {
    return [...Object.keys(this.draft()), UNKNOWN_KEYS];
  }

  /** Asks only for the keys that copying plain data leaves open. Asking for each would take several times as long. */
  override finish(): Outcome {
    const draft = this.draft();
    const open = [...Object.keys(draft).filter((key) => draft[key] === UNDECIDED), UNKNOWN_KEYS];
    const halt = this.fillIn(draft, open);
    return halt ?? (this.node.isList ? Object.assign([], draft) : draft);
  }

  /** A wire to the output's root whose value is not an object is the whole result, so it can't wait to be asked for. */
  rootValue(): Outcome {
    const wire = this.node.writes.find(({ kind }) => kind === "wire");
    const value = wire ? this.leftBy(wire) : ABSENT;
    if (value instanceof Signal) return this;
    if (value instanceof Pending) return whilePrefetching(value, this, this.demand);
    if (!isObject(value)) return value;
    return this.node.soleWire && passesAlong(value) ? value : this;
  }

  /** What this path comes to: this view if several writes make an object there, or else the one value that stands. */
  value(): Outcome {
    const outcome = this.valueOrView();
    const hasWiresToStart = outcome instanceof Pending && this.node.children.size > 0;
    return hasWiresToStart ? whilePrefetching(outcome, this, this.demand) : outcome;
  }

  /** The last wire to this path or above it gives the value, unless a later write makes the path an object. */
  private valueOrView(): Outcome {
    const { node } = this;
    const wires = node.suppliers.filter((write) => write.kind !== "spread" || write.target !== node);
    const { outcome, write } = this.lastOf(wires, node.madeObjectAt, (wire) => this.leftBy(wire));
    const position = write?.position ?? -1;
    if (position < node.madeObjectAt) return this;
    if (write?.target === node && isObject(outcome) && this.mayMerge(write, outcome)) return this;

    if (outcome instanceof Failure) return outcome;
    const creations = this.creations(position, false);
    if (outcome instanceof Pending || creations.length === 0) return outcome;
    return creations.includes(true) ? this : (anyPending(creations) ?? failureAmong(creations) ?? outcome);
  }

  /**
   * Some writes create this object only if their value allows: `... <- x` does if `x` is an object. This gives true,
   * false or a halt for each such write after position `after`. As with `requestedFields`, writes beneath a key that is
   * not demanded are not evaluated, unless no key is demanded.
   */
  private creations(after: number, withWires: boolean): Outcome[] {
    const { node, frame, entries } = this;
    const own = node.writes.filter((write) => write.position > after && (withWires || write.kind === "spread"));
    const creations = own.map((write) => creation(write, this.leftBy(write)));
    if (!node.possibleCreators.some((creator) => creator.position > after && creator.target !== node)) return creations;

    const demanded = this.demand.demandedOf(this);
    if (demanded instanceof Pending) return [...creations, demanded];
    const parts = demanded.length > 0 ? demanded : [...node.children.keys()].map((key) => ({ key, demand: NO_FIELD }));
    const beneath = parts.flatMap(({ key, demand }) => {
      const child = node.children.get(key);
      return child ? new MergedView(child, frame, entries, demand, this).creations(after, true) : [];
    });
    // A failure is an error in its own field, so the objects around that field exist.
    return [...creations, ...beneath.map((outcome) => outcome instanceof Failure || outcome)];
  }

  /**
   * Whether a wire's object has to be merged with other writes. If not, it is handed on as it is, so a `Date` stays
   * one.
   */
  private mayMerge(wire: Write, object: Outcome): boolean {
    const { node } = this;
    if (node.isList) return false;
    if (node.children.size > 0 || node.possibleCreators.length > 0) return true;
    const earlier = node.suppliers.filter(({ position }) => position < wire.position);
    if (earlier.length === 0) return false;
    // A copy of a plain object is as good as the object, so the earlier writes can wait until a key needs them.
    if (isPlain(object) && this.demand !== EVERY_FIELD) return true;
    const { outcome } = this.lastOf(earlier, -1, (write) => this.leftBy(write));
    return isObject(outcome) || outcome instanceof Pending || (outcome instanceof Failure && isPlain(object));
  }

  /** The keys in the order in which they are first written, with the values that need no more than copying. */
  private draft(): Data {
    const { suppliers, children } = this.node;
    let draft: Data = {};
    for (const step of inWrittenOrder(suppliers, children.values())) {
      if (step instanceof OutputNode) {
        draft[step.key] = UNDECIDED;
        continue;
      }
      const left = this.leftBy(step);
      if (this.replaces(step, left)) draft = {};
      if (this.takesKeysOf(left)) copyKeys(left, draft);
    }
    for (const key of children.keys()) draft[key] = UNDECIDED;
    return draft;
  }

  /** What a write leaves at this path: its value if it is written here, or else that part of its value. */
  private leftBy(write: Write): Outcome {
    if (write.target !== this.node) return this.outer!.supplied(write, this.node.key, this.demand);
    if (write.kind === "clear") return ERASED;
    const value = this.views?.get(write) ?? this.entries(write.position, this.demand);
    if (value instanceof View) (this.views ??= new Map()).set(write, value);
    return value;
  }

  /** What a write leaves under one key of this object. */
  private supplied(write: Write, key: string, demand: Demand, other?: OtherKey): Outcome {
    const left = this.leftBy(write);
    if (left instanceof Halt) return left;
    const member = this.takesKeysOf(left) ? memberOf(left, key, demand, other) : ABSENT;
    if (!(member instanceof Signal)) return member;
    return this.replaces(write, left) ? ERASED : ABSENT;
  }

  /** Whether a write does away with the keys that earlier ones gave. Objects are merged only one level deep. */
  private replaces(write: Write, left: Outcome): boolean {
    if (left instanceof Halt) return left === ERASED;
    if (write.target !== this.node) return true;
    return write.kind === "wire" && (this.node.isList || !isObject(left));
  }

  private takesKeysOf(value: Outcome): value is View | Data {
    return this.node.isList ? Array.isArray(value) : isObject(value);
  }

  /**
   * The last write after position `after` that has an effect. If it is pending, earlier ones are started too, since it
   * may turn out to lack the key. A wire to this very path hides them in any case, so the search stops there.
   */
  private lastOf(
    writes: readonly Write[],
    after: number,
    evaluate: (write: Write) => Outcome,
  ): { outcome: Outcome; write?: Write } {
    let waiting: { outcome: Outcome; write: Write } | undefined;
    for (let at = writes.length - 1; at >= 0 && writes[at]!.position > after; at--) {
      const write = writes[at]!;
      const outcome = evaluate(write);
      if (outcome instanceof Signal && outcome !== ERASED) continue;
      if (!(outcome instanceof Pending)) return waiting ?? { outcome, write };
      waiting ??= { outcome, write };
      if (write.target === this.node && write.kind === "wire") break;
    }
    return waiting ?? { outcome: ABSENT };
  }
}

function isObject(value: Outcome): value is View | Data {
  return isRecord(value) && !(value instanceof Halt || value instanceof LazyList);
}

function isPlain(object: Outcome): boolean {
  return object instanceof View || Object.getPrototypeOf(object) === Object.prototype;
}

function creation({ kind }: Write, value: Outcome): boolean | Halt {
  if (value instanceof Signal) return false;
  return value instanceof Halt ? value : kind === "wire" || isObject(value);
}

/** Forwarded headers must survive a wire that adds one more, though a `Headers` object has no keys of its own. */
function dataOf(object: Data): Data {
  return isHeaders(object) ? Object.fromEntries(object.entries()) : object;
}

function memberOf(object: View | Data, key: string, demand: Demand, other?: OtherKey): Outcome {
  if (object instanceof View) return object.get(key, demand, other);
  const preferred = other && memberOf(object, other.key, demand);
  if (preferred !== undefined && preferred !== ABSENT) return preferred;
  try {
    const data = dataOf(object);
    if (key === UNKNOWN_KEYS || !Object.prototype.propertyIsEnumerable.call(data, key)) return ABSENT;
    const member = data[key];
    return failureBehind(member) ?? member;
  } catch (thrown) {
    return Failure.of(thrown);
  }
}

function copyKeys(source: View | Data, draft: Data): void {
  if (source instanceof View) return source.keys().forEach((key) => (draft[key] = UNDECIDED));
  const data = dataOf(source);
  for (const key of Object.keys(data)) {
    try {
      if (key !== UNKNOWN_KEYS) draft[key] = data[key];
    } catch {
      // The getter will throw again if the key is asked for, unless a later write hides it.
      draft[key] = UNDECIDED;
    }
  }
}
