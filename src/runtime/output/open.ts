/** Objects and lists that are left open: making one evaluates none of its fields. */
import { treeOf, type Blueprint, type OutputNode } from "../../plan/output/tree.js";
import { internalized } from "../../support/keys.js";
import { Halt, isAbsorbable, Signal, type Failure, type Outcome } from "../scheduler/halt.js";
import { Pending } from "../scheduler/pending.js";
import { listOf, loopOver, Rows, type ElementBuilder } from "../values/lists.js";
import type { Evaluate, Frame } from "../run.js";
import { passesAlong, valueAt } from "./merged-view.js";
import { ABSENT, EVERY_FIELD, finish, gather, LazyList, View, WHOLE, type Demand, type OtherKey } from "./view.js";

/** `entries` has a function for each entry of the object. */
export function openObject(object: Blueprint, entries: readonly Evaluate[]): Evaluate {
  const root = treeOf(object);
  const merge = openNode(root, entries);
  if (!root.soleWire) return merge;
  const wire = entries[root.soleWire.position]!;
  return (frame, demand = WHOLE) => {
    const outcome = wire(frame, demand);
    const stands = outcome instanceof Halt ? !(outcome instanceof Signal) : passesAlong(outcome);
    return stands ? outcome : merge(frame, demand);
  };
}

/** The value at one path of an object. There must be no write above the path. */
function openNode(node: OutputNode, entries: readonly Evaluate[]): Evaluate {
  if (node.parent && node.soleWire) return entries[node.soleWire.position]!;
  if (node.writes.length > 0 || (node.parent && node.madeObjectAt < 0)) {
    return (frame, demand = WHOLE) => valueAt(node, frame, (at, inner) => entries[at]!(frame, inner), demand);
  }
  const fields = new Map([...node.children].map(([key, child]) => [internalized(key), openNode(child, entries)]));
  const open: Evaluate = (frame, demand) =>
    demand === WHOLE ? new FixedView(frame, fields).finish() : new FixedView(frame, fields);
  fixedFields.set(open, fields);
  return open;
}

/** For each function that makes nothing but a `FixedView`, the fields of that. */
const fixedFields = new WeakMap<Evaluate, FixedView["fields"]>();

/** An object whose keys the text decides, as nearly all do: a field is one look-up and one call. */
class FixedView extends View {
  constructor(
    frame: Frame,
    readonly fields: ReadonlyMap<string, Evaluate>,
  ) {
    super(frame);
  }

  get(key: string, demand: Demand, other?: OtherKey): Outcome {
    const evaluate = this.fields.get(key) ?? (other && !other.isAnotherField ? this.fields.get(other.key) : undefined);
    return evaluate ? evaluate(this.frame, demand) : ABSENT;
  }

  keys(): string[] {
    return [...this.fields.keys()];
  }
}

/** `view.get(key, WHOLE)` for one key. It keeps its last look-up, since a list's elements all have the same fields. */
export function readerOf(key: string): (view: View) => Outcome {
  let fields: FixedView["fields"] | undefined;
  let evaluate: Evaluate | undefined;
  return (view) => {
    if (!(view instanceof FixedView)) return view.get(key, WHOLE);
    if (view.fields !== fields) evaluate = (fields = view.fields).get(key);
    return evaluate ? evaluate(view.frame, WHOLE) : ABSENT;
  };
}

/** A list literal, some of whose items may be views. */
export function openItems(frame: Frame, items: readonly Evaluate[], demand = WHOLE): Outcome {
  const outcomes = gather(items.length, (position) => items[position]!(frame, demand));
  if (outcomes instanceof Pending) return outcomes;
  return demand === WHOLE
    ? listOf(outcomes)
    : (outcomes.find((item) => item instanceof Signal) ?? new LazyList(outcomes));
}

/** `filter` evaluates only the wires that may leave an element out, which is all that a list's length depends on. */
export function openList(readRows: Evaluate, element: Evaluate, filter?: Evaluate): Evaluate {
  const keeper = filter && keeperOf(filter);
  const fields = filter ? undefined : fixedFields.get(element);
  const listAt = (frame: Frame, demand: Demand): Outcome => {
    const rows = readRows(frame);
    if (!(rows instanceof Rows)) return rows;
    if (fields) return new RowViews(rows, fields);
    const kept = keeper && (rows.build(keeper) as Kept[] | Halt);
    if (kept instanceof Halt) return kept;
    // Only an element of `list[] as e => value` can be pending. All others are views.
    const items = kept
      ? gather(kept.length, (at) => kept[at]!.failure ?? element(rows.frameAt(kept[at]!.position), demand))
      : gather(rows.list.length, (position) => element(rows.frameAt(position), demand));
    return items instanceof Pending ? items : new LazyList(items);
  };
  return (frame, demand = WHOLE) => (demand === WHOLE ? finish(listAt(frame, EVERY_FIELD)) : listAt(frame, demand));
}

/** A mapping whose elements are all views with the same fields. They are made when they are asked for. */
export class RowViews extends LazyList {
  constructor(
    private readonly rows: Rows,
    private readonly fields: FixedView["fields"],
  ) {
    super(undefined);
  }

  get length(): number {
    return this.rows.list.length;
  }

  override get items(): Outcome[] {
    if (this.known) return this.known;
    const items = new Array<Outcome>(this.length);
    for (let position = 0; position < items.length; position++) items[position] = this.viewAt(position);
    return (this.known = items);
  }

  override get first(): Outcome {
    return this.length > 0 ? this.viewAt(0) : undefined;
  }

  /** `spare` is a view that this method gave, and that nothing has kept. It is used again if it has no slots. */
  viewAt(position: number, spare?: View): View {
    if (this.known) return this.known[position] as View;
    if (!spare || spare.frame.slots.length > 0) return new FixedView(this.rows.frameAt(position), this.fields);
    spare.frame.item = this.rows.list[position];
    spare.frame.position = position;
    return spare;
  }
}

/**
 * An element that stays in its list. One whose `continue` test failed stays as an error, so that its data is not shown.
 */
interface Kept {
  position: number;
  failure: Failure | undefined;
}

function keeperOf(filter: Evaluate): ElementBuilder {
  const keep = (frame: Frame): Kept | Halt => {
    const outcome = filter(frame);
    if (isAbsorbable(outcome)) return { position: frame.position, failure: outcome };
    return outcome instanceof Halt ? outcome : { position: frame.position, failure: undefined };
  };
  return { maySignal: true, loop: loopOver(keep) };
}
