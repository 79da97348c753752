import { entryOf } from "../support/collections.js";
import { isProtectedKey } from "../support/keys.js";
import type { ObjectExpr } from "./plan.js";

/** An object whose keys the text decides. A number is the position of the entry that gives the value. */
export type Shape = Map<string, Shape | number>;

/** Engines recurse over a shape, and a target's path can be of any length. */
const DEEPEST_SHAPE = 32;

/** The object as a literal, unless its entries overlap or its keys depend on the data. */
export function shapeOf({ entries }: ObjectExpr): Shape | undefined {
  const root: Shape = new Map();
  for (const [position, { action, path }] of entries.entries()) {
    if (action === "drop") continue;
    if (action !== "set" || path.length === 0 || path.length > DEEPEST_SHAPE) return undefined;
    if (path.some((key) => typeof key === "number" || isProtectedKey(key))) return undefined;
    const keys = path as string[];
    let parent: Shape | number = root;
    for (const key of keys.slice(0, -1)) {
      parent = entryOf(parent, key, (): Shape => new Map());
      if (typeof parent === "number") return undefined;
    }
    if (parent.has(keys.at(-1)!)) return undefined;
    parent.set(keys.at(-1)!, position);
  }
  return root;
}
