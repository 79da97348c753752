/**
 * A `rename` holds for the data that a bridge passes on, and not for what a hand-written resolver gives. Both are plain
 * objects, and may even be the same one, so only the place in the response tells them apart. Each request therefore
 * notes who answered where, in a tree that follows the response's paths. Requests with nothing to translate have none.
 */
import type { GraphQLResolveInfo, ResponsePath } from "graphql";
import type { FieldNeeds } from "../../plan/output/needs.js";
import { entryOf } from "../../support/collections.js";
import type { BridgedField } from "../fitting/origins.js";
import { findNotes, type RequestNotes } from "../operation/notes.js";
import type { Translation } from "./translation.js";

/** The run of a bridge whose data is at some place of the response. */
export interface Supply {
  origin: BridgedField;
  translation: Translation;
  /** Under `executeBridge`, which gives plain data: the keys that wires write at this place. */
  wires: FieldNeeds | undefined;
  /** What type bridges decided for plain data, by the name of the abstract type and then by the value. */
  typeNames: Map<string, Map<unknown, string>> | undefined;
}

/** One place in the response, and the places beneath it. */
export class SupplyTree {
  /** Stands for all the places beneath this one that have no note of their own. */
  private others: SupplyTree | undefined = undefined;
  // A row of a list mostly has one child, and a map for each row would take longer than its bridge.
  private firstKey: Key | undefined = undefined;
  private first: SupplyTree | undefined = undefined;
  private later: Map<Key, SupplyTree> | undefined = undefined;

  constructor(public supply: Supply | undefined) {}

  /** It goes by keys, since graphql-jit makes new path objects for every call. */
  find(path: ResponsePath | undefined): SupplyTree {
    if (!path) return this;
    const above = this.find(path.prev);
    if (!above.first) return above;
    return above.childAt(path.key) ?? (above.others ??= new SupplyTree(above.supply));
  }

  create(path: ResponsePath | undefined): SupplyTree {
    if (!path) return this;
    const above = this.create(path.prev);
    return above.childAt(path.key) ?? above.add(path.key);
  }

  private childAt(key: Key): SupplyTree | undefined {
    return key === this.firstKey ? this.first : this.later?.get(key);
  }

  private add(key: Key): SupplyTree {
    const child = new SupplyTree(this.supply);
    if (this.first) (this.later ??= new Map()).set(key, child);
    else [this.firstKey, this.first] = [key, child];
    return child;
  }
}

type Key = ResponsePath["key"];

/** Notes who answers the field at `path`: a bridge with something to translate, or else `undefined`. */
export function noteSupply(supply: Supply | undefined, path: ResponsePath, notes: RequestNotes): void {
  if (supply ?? supplyIn(notes, path)) (notes.supplies ??= new SupplyTree(undefined)).create(path).supply = supply;
}

/** The bridge that gave the value at `path`, if there is anything to translate in its data. */
export function supplyIn(notes: RequestNotes | undefined, path: ResponsePath | undefined): Supply | undefined {
  return notes?.supplies?.find(path).supply;
}

export function supplyAt(path: ResponsePath | undefined, info: GraphQLResolveInfo): Supply | undefined {
  return supplyIn(findNotes(info), path);
}

export function noteTypeName(supply: Supply, abstractName: string, value: unknown, name: string): void {
  const byType = (supply.typeNames ??= new Map<string, Map<unknown, string>>());
  entryOf(byType, abstractName, () => new Map()).set(value, name);
}
