import { Signal } from "../../runtime/halt.js";
import { Pending } from "../../runtime/pending.js";
import type { Frame } from "../../runtime/run.js";
import { internalized } from "../../support/keys.js";
import { layeredValue } from "./layered-view.js";
import type { OutputNode } from "./outline.js";
import { ABSENT, finish, gather, LazyList, View, WHOLE, type Demand, type Pull } from "./view.js";

/** An object whose keys the text decides, as nearly all do: a field is one look-up and one closure. */
class FixedView extends View {
  constructor(
    frame: Frame,
    readonly fields: ReadonlyMap<string, Pull>,
  ) {
    super(frame);
  }

  get(key: string, demand: Demand): unknown {
    const pull = this.fields.get(key);
    return pull ? pull(this.frame, demand) : ABSENT;
  }

  keys(): string[] {
    return [...this.fields.keys()];
  }
}

/** `view.get(key, WHOLE)` for one key. It keeps its last look-up, since a list's elements all have the same fields. */
export function readerOf(key: string): (view: View) => unknown {
  let fields: FixedView["fields"] | undefined;
  let pull: Pull | undefined;
  return (view) => {
    if (!(view instanceof FixedView)) return view.get(key, WHOLE);
    if (view.fields !== fields) pull = (fields = view.fields).get(key);
    return pull ? pull(view.frame, WHOLE) : ABSENT;
  };
}

/** Makes the views of a node that has no wire or spread of its own, nor any above it. */
export function fixedViewOf({ children }: OutputNode): (frame: Frame) => View {
  const fields = new Map([...children].map(([key, child]) => [internalized(String(key)), pullOf(child)]));
  return (frame) => new FixedView(frame, fields);
}

/** The value at a path that nothing above supplies. */
export function pullOf(node: OutputNode): Pull {
  if (node.soleWire) return node.soleWire.pull;
  if (node.isList) return listOf(node);
  if (node.writes.length > 0 || node.openedAt < 0) return (frame, demand) => layeredValue(node, frame, demand);
  const viewAt = fixedViewOf(node);
  return (frame, demand) => (demand === WHOLE ? finish(viewAt(frame)) : viewAt(frame));
}

function listOf({ children }: OutputNode): Pull {
  const pulls: (Pull | undefined)[] = [];
  for (const [index, child] of children) pulls[index as number] = pullOf(child);
  return (frame, demand) => {
    const items = gather(pulls.length, (index) => pulls[index]?.(frame, demand));
    if (items instanceof Pending) return items;
    const list = new LazyList(items.map((item) => (item instanceof Signal ? undefined : item)));
    return demand === WHOLE ? finish(list) : list;
  };
}
