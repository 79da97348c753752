/** Objects and lists that are left open: making one evaluates none of its fields. */
import { treeOf, type Blueprint, type OutputNode } from "../../plan/output/tree.js";
import { internalized } from "../../support/keys.js";
import { Halt, isAbsorbable, Signal, type Failure, type Outcome } from "../scheduler/halt.js";
import { allPending, Pending } from "../scheduler/pending.js";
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
  return (frame, demand) => (demand === WHOLE ? new FixedView(frame, fields).finish() : new FixedView(frame, fields));
}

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
  const listAt = (frame: Frame, demand: Demand): Outcome => {
    const rows = readRows(frame);
    if (!(rows instanceof Rows)) return rows;
    const kept = keeper && (rows.build(keeper) as Kept[] | Halt);
    if (kept instanceof Halt) return kept;
    // Only an element of `list[] as e => value` can be pending. All others are views.
    const items = kept
      ? gather(kept.length, (at) => kept[at]!.failure ?? element(rows.frameAt(kept[at]!.position), demand))
      : elementsOf(rows, element, demand);
    return items instanceof Pending ? items : new LazyList(items);
  };
  return (frame, demand = WHOLE) => (demand === WHOLE ? finish(listAt(frame, EVERY_FIELD)) : listAt(frame, demand));
}

/** `gather`, with a loop of its own for the usual list, in which nothing is pending. */
function elementsOf(rows: Rows, element: Evaluate, demand: Demand): Outcome[] | Pending {
  const items = new Array<Outcome>(rows.list.length);
  let isPending = false;
  for (let position = 0; position < items.length; position++) {
    if ((items[position] = element(rows.frameAt(position), demand)) instanceof Pending) isPending = true;
  }
  return isPending ? allPending(items, (position) => element(rows.frameAt(position), demand))! : items;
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
