/** Searches of a graph that is given as a function. All are loops: a chain of aliases can be of any length. */
import { entryOf } from "../../support/collections.js";

/** The roots and all that they lead to. */
export function reach<Item>(roots: Iterable<Item>, next: (item: Item) => Iterable<Item>): Set<Item> {
  const reached = new Set(roots);
  for (const item of reached) for (const other of next(item)) reached.add(other);
  return reached;
}

/** The graph among `items`, with each edge turned round. */
export function reverse<Item>(items: Iterable<Item>, next: (item: Item) => Iterable<Item>): (item: Item) => Item[] {
  const previous = new Map<Item, Item[]>();
  for (const item of items) for (const other of next(item)) entryOf(previous, other, () => []).push(item);
  return (item) => previous.get(item) ?? [];
}

/** Those of `items` that are on a cycle or lead to one. */
export function leadingToCycles<Item>(items: Set<Item>, next: (item: Item) => readonly Item[]): Set<Item> {
  const previous = reverse(items, next);
  const openEdges = new Map([...items].map((item) => [item, next(item).length]));
  const ends = [...items].filter((item) => openEdges.get(item) === 0);
  for (const end of ends) {
    openEdges.delete(end);
    for (const item of previous(end)) {
      openEdges.set(item, openEdges.get(item)! - 1);
      if (openEdges.get(item) === 0) ends.push(item);
    }
  }
  return new Set(openEdges.keys());
}
