/**
 * The writes of an object, filed by path. For `o <- user`, `o.name <- a` and `o.home.city <- b`, the root holds the
 * first write and has the children `name` and `home`, and `home` has the child `city`.
 *
 * Every engine builds objects from this tree, whether whole or a field at a time, and the query limits price from it.
 */
import type { Key } from "../../language/ast.js";
import { entryOf } from "../../support/collections.js";
import { isProtectedKey } from "../../support/keys.js";
import type { Entry, ObjectExpr } from "../plan.js";

/** What the tree is made from: an object's plan without its expressions, which generated code can carry as data. */
export interface Blueprint extends Pick<ObjectExpr, "role" | "tolerant" | "site"> {
  entries: readonly Omit<Entry, "value">[];
}

export interface Write {
  /** Its place among the object's entries. Of two writes that bear on one key, the later has precedence. */
  position: number;
  kind: "wire" | "spread" | "clear";
  /** The path that it writes. */
  target: OutputNode;
}

/** One path of an object. */
export class OutputNode {
  readonly children = new Map<string, OutputNode>();
  /** The writes to this very path. */
  writes: Write[] = [];
  /** The position of the last entry that is sure to make this an object, as `o.a.b <- x` does for `a`. Otherwise -1. */
  madeObjectAt = -1;
  /** The writes that make this an object only if their value allows: spreads, and wires that may give a signal. */
  readonly possibleCreators: Write[] = [];
  /** The keys beneath it are indexes, as in a classic file's `search.sort[0].by = title`. */
  isList = false;
  private knownSuppliers: readonly Write[] | undefined = undefined;

  /** `position` is that of the first write to it or beneath it. */
  constructor(
    readonly key: string,
    readonly position: number,
    readonly parent: OutputNode | undefined,
  ) {}

  /** The writes to this path and above it, in written order. Any of them may supply its value. */
  get suppliers(): readonly Write[] {
    const above = this.parent?.suppliers ?? [];
    return (this.knownSuppliers ??= this.writes.length > 0 ? inWrittenOrder(above, this.writes) : above);
  }

  /** Its wire, if it has exactly one and no paths beneath it. A write above it may still supply the path too. */
  get soleWire(): Write | undefined {
    const [write] = this.writes;
    return this.writes.length === 1 && write!.kind === "wire" && this.isLeaf ? write : undefined;
  }

  private get isLeaf(): boolean {
    return this.children.size === 0 && this.madeObjectAt < 0;
  }
}

export function inWrittenOrder<First extends { position: number }, Second extends { position: number }>(
  first: readonly First[],
  second: Iterable<Second>,
): (First | Second)[] {
  return [...first, ...second].sort((a, b) => a.position - b.position);
}

const trees = new WeakMap<Blueprint, OutputNode>();

export function treeOf(object: Blueprint): OutputNode {
  return entryOf(trees, object, () => {
    const root = new OutputNode("", 0, undefined);
    for (const position of object.entries.keys()) addEntry(root, position, object);
    return root;
  });
}

function addEntry(root: OutputNode, position: number, { entries, role }: Blueprint): void {
  const { action, path, maySignal } = entries[position]!;
  if (action === "decide") return;
  const target = path.reduce((node, key) => childOf(node, key, position), root);
  if (action === "clear") return clear(target, position);

  // A tool's input is always an object, so there a wire to the root is a spread.
  const isSpread = action === "spread" || (path.length === 0 && role === "input");
  const write: Write = { position, kind: isSpread ? "spread" : "wire", target };
  if (action !== "ensure") target.writes.push(write);
  // An element with a signal in it is left out, so within an element that is kept every wire has a value.
  const isSure = action === "ensure" || !(isSpread || (maySignal && role === "output"));
  for (let node = isSpread || action === "ensure" ? target : target.parent; node; node = node.parent) {
    if (isSure) node.madeObjectAt = position;
    else node.possibleCreators.push(write);
  }
}

function childOf(node: OutputNode, key: Key, position: number): OutputNode {
  const isIndex = typeof key === "number" && node.parent !== undefined;
  // A list replaces an object that earlier wires built, and the reverse. The half puts that just before this entry.
  if (node.children.size > 0 && node.isList !== isIndex) clear(node, position - 0.5);
  node.isList = isIndex;
  return entryOf(node.children, String(key), () => new OutputNode(String(key), position, node));
}

/**
 * Forgets the earlier writes to a path and beneath it. A write above may supply the path too, which only a run can
 * tell, so in that case a `clear` stays as a write that hides it.
 */
function clear(target: OutputNode, position: number): void {
  let isSupplied = false;
  for (let node = target.parent; node; node = node.parent) isSupplied ||= node.writes.length > 0;
  target.writes = isSupplied ? [{ position, kind: "clear", target }] : [];
  target.children.clear();
  target.possibleCreators.length = 0;
  target.madeObjectAt = -1;
  target.isList = false;
}

/** Whether each path has one wire or only paths beneath it, so that no write can hide another. */
export function isFixed(node: OutputNode): boolean {
  const fits = (child: OutputNode): boolean => !isProtectedKey(child.key) && Boolean(child.soleWire ?? isFixed(child));
  return node.writes.length === 0 && !node.isList && [...node.children.values()].every(fits);
}
