import type { Key } from "../../language/ast.js";
import type { Expr, ObjectExpr } from "../../plan/plan.js";
import { entryOf } from "../../support/collections.js";
import type { Pull } from "./view.js";

/** A wire or a spread. `position` is its place in written order. */
export interface Write {
  position: number;
  isSpread: boolean;
  /** The node that it writes. */
  target: OutputNode;
  pull: Pull;
}

/** A path of an output or an element, with what is written at it and beneath it. */
export class OutputNode {
  readonly children = new Map<Key, OutputNode>();
  /** The wire and the spreads at this very path. */
  readonly writes: Write[] = [];
  /** The position of the last wire beneath that is sure to make this an object, or -1. */
  openedAt = -1;
  /** What makes this an object only if its value allows: spreads here or beneath, and wires that may signal. */
  readonly openers: Write[] = [];

  /** `position` is that of the first write at it or beneath it. */
  constructor(
    readonly key: Key,
    readonly position: number,
  ) {}

  /** Classic files can write a list by index. */
  get isList(): boolean {
    return typeof this.children.keys().next().value === "number";
  }

  /** The wire that is all there is to this path, unless something above supplies it too. */
  get soleWire(): Write | undefined {
    const [write] = this.writes;
    return this.writes.length === 1 && this.children.size === 0 && !write!.isSpread ? write : undefined;
  }
}

/** Files an object's entries by path. */
export function outline({ entries, role }: ObjectExpr, pullOf: (value: Expr) => Pull): OutputNode {
  const root = new OutputNode("", 0);
  for (const [position, { action, path, value, maySignal }] of entries.entries()) {
    const above: OutputNode[] = [];
    let target = root;
    for (const key of path) {
      above.push(target);
      target = entryOf(target.children, key, () => new OutputNode(key, position));
    }
    const write = { position, isSpread: action === "spread", target, pull: pullOf(value) };
    target.writes.push(write);
    if (write.isSpread) target.openers.push(write);
    // An element that is kept had no signal.
    const isSure = !write.isSpread && !(maySignal && role === "output");
    for (const node of above) {
      if (isSure) node.openedAt = position;
      else node.openers.push(write);
    }
  }
  return root;
}

/** Whether each path has one wire or only paths beneath it, and all its keys are of one kind. */
export function isSeparate(node: OutputNode): boolean {
  if (node.soleWire) return true;
  const { isList } = node;
  const children = [...node.children.values()];
  return node.writes.length === 0 && children.every((child) => isSeparate(child) && isIndex(child.key) === isList);
}

export function isIndex(key: Key): boolean {
  return typeof key === "number";
}
