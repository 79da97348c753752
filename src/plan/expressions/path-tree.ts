import type { Key } from "../../language/ast.js";
import { entryOf } from "../../support/collections.js";

/** Items filed by path, so that overlaps are found in time proportional to a path's length. */
export class PathTree<Item> {
  readonly items: Item[] = [];
  readonly children = new Map<Key, PathTree<Item>>();

  /** The node at `path`, made if it is missing. */
  at(path: readonly Key[]): PathTree<Item> {
    return path.reduce<PathTree<Item>>((node, key) => entryOf(node.children, key, () => new PathTree()), this);
  }

  /** The nodes that exist along `path`, this one first. */
  along(path: readonly Key[]): PathTree<Item>[] {
    const nodes: PathTree<Item>[] = [this];
    for (const key of path) {
      const child = nodes.at(-1)!.children.get(key);
      if (!child) break;
      nodes.push(child);
    }
    return nodes;
  }

  /** Whether an item lies at, above or beneath `path`. */
  overlaps(path: readonly Key[]): boolean {
    const nodes = this.along(path);
    const reached = nodes.length > path.length && nodes.at(-1)!.children.size > 0;
    return reached || nodes.some((node) => node.items.length > 0);
  }

  /** The items at, above and beneath `path`, in no particular order. */
  touching(path: readonly Key[]): Item[] {
    const nodes = this.along(path);
    const beneath = nodes.length > path.length ? [...nodes.at(-1)!.children.values()] : [];
    for (const node of beneath) for (const child of node.children.values()) beneath.push(child);
    return [...nodes, ...beneath].flatMap((node) => node.items);
  }
}
