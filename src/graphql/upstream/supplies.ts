/**
 * A `rename` holds for the data that a bridge passes on, and not for what a hand-written resolver gives. Both are plain
 * objects, and may even be the same one, so only the place in the response tells them apart. Each request therefore
 * notes who answered where, in a tree that follows the response's paths. Requests with nothing to translate have none.
 */
import type { ResponsePath } from "graphql";
import type { FieldNeeds } from "../../plan/output/needs.js";
import { createAttachment } from "../../support/attachment.js";
import { entryOf } from "../../support/collections.js";
import type { BridgedField } from "../fitting/origins.js";
import { identityOf, type FieldPlace } from "../operation/requests.js";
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

class Note {
  children: Map<ResponsePath["key"], Note> | undefined = undefined;
  /** Stands for all the places beneath this one that have no note of their own. */
  others: Note | undefined = undefined;

  constructor(public supply: Supply | undefined) {}
}

const roots = createAttachment<Note>();

/** Notes who answers the field: a bridge with something to translate, or else `undefined`. */
export function noteSupply(supply: Supply | undefined, place: FieldPlace): void {
  if (supply) {
    const root = entryOf(roots, identityOf(place), () => new Note(undefined));
    create(root, place.path).supply = supply;
  } else if (supplyAt(place.path, place)) {
    create(roots.get(identityOf(place))!, place.path).supply = undefined;
  }
}

/** The bridge that gave the value at `path`, if there is anything to translate in its data. */
export function supplyAt(path: ResponsePath | undefined, place: FieldPlace): Supply | undefined {
  const root = roots.get(identityOf(place));
  return root && find(root, path).supply;
}

export function noteTypeName(supply: Supply, abstractName: string, value: unknown, name: string): void {
  const byType = (supply.typeNames ??= new Map<string, Map<unknown, string>>());
  entryOf(byType, abstractName, () => new Map()).set(value, name);
}

/** It goes by keys, since graphql-jit makes new path objects for every call. */
function find(root: Note, path: ResponsePath | undefined): Note {
  if (!path) return root;
  const above = find(root, path.prev);
  if (!above.children) return above;
  return above.children.get(path.key) ?? (above.others ??= new Note(above.supply));
}

function create(root: Note, path: ResponsePath | undefined): Note {
  if (!path) return root;
  const above = create(root, path.prev);
  return entryOf((above.children ??= new Map<ResponsePath["key"], Note>()), path.key, () => new Note(above.supply));
}
