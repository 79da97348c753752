import type { BridgeDocument, Key } from "../language/ast.js";
import { isHeaders } from "../support/headers.js";
import { isRecord } from "../support/keys.js";
import { Failure, Halt, Signal } from "./halt.js";
import type { Blueprint } from "./objects.js";

type Container = Record<Key, unknown>;

/** Applies the values of an object's entries in written order. A failure here is one that `partialSuccess` keeps. */
export function assemble({ role, entries }: Blueprint, values: readonly unknown[], document?: BridgeDocument): unknown {
  const isLoneRootWire = role === "output" && entries.length === 1 && entries[0]!.action === "set";
  if (isLoneRootWire && entries[0]!.path.length === 0 && canPassAlong(values[0])) return values[0];

  const draft = new Draft();
  for (let position = 0; position < entries.length; position++) {
    const { action, path } = entries[position]!;
    const value = values[position];
    if (action === "drop" || value instanceof Signal) continue;
    if (value instanceof Failure) draft.setError(path, value.toError(document));
    else if (action === "clear") draft.clear(path);
    else if (action === "ensure") draft.open(path, path.length);
    else if (action === "set" && path.length > 0) draft.set(path, value);
    else if (isRecord(value)) copyKeys(value, draft.open(path, path.length));
    else if (action === "set" && role === "output") return value;
  }
  return draft.root;
}

/** With nothing to add to it, a value keeps its identity, and so a `Date` stays one. */
function canPassAlong(value: unknown): boolean {
  return isRecord(value) && !(value instanceof Halt) && !Object.hasOwn(value, "__proto__");
}

function copyKeys(source: Container, target: Container | undefined): void {
  if (!target) return;
  // Forwarded headers must survive a wire that adds one more.
  const data: Container = isHeaders(source) ? Object.fromEntries(source.entries()) : source;
  for (const key of Object.keys(data)) if (key !== "__proto__") target[key] = data[key];
}

/** The errors that `partialSuccess` left in a field. They are not data, so nothing is copied from or into them. */
const keptErrors = new WeakSet<object>();

function isKeptError(value: unknown): boolean {
  return value instanceof Error && keptErrors.has(value);
}

/** An object being built. It copies what came from a source before writing into it. */
class Draft {
  readonly root: Container = {};
  private own: Set<unknown> | undefined = undefined;

  set(path: readonly Key[], value: unknown): void {
    const parent = this.open(path, path.length - 1);
    const key = path.at(-1)!;
    if (!parent) return;
    if (isRecord(value) && !isKeptError(value) && isRecord(ownMember(parent, key)))
      copyKeys(value, this.open(path, path.length));
    else parent[key] = value;
  }

  setError(path: readonly Key[], error: Error): void {
    const parent = this.open(path, path.length - 1);
    keptErrors.add(error);
    if (parent) parent[path.at(-1)!] = error;
  }

  clear(path: readonly Key[]): void {
    let found: unknown = this.root;
    for (const key of path) {
      const holds = typeof key === "number" ? Array.isArray(found) : isRecord(found);
      found = holds ? ownMember(found as Container, key) : undefined;
    }
    if (found !== undefined) this.open(path, path.length - 1)![path.at(-1)!] = undefined;
  }

  /** Makes the first `depth` steps of `path` lead to a container of our own. There is none beneath an error. */
  open(path: readonly Key[], depth: number): Container | undefined {
    let container = this.root;
    for (let step = 0; step < depth; step++) {
      const key = path[step]!;
      const found = ownMember(container, key);
      if (isKeptError(found)) return undefined;
      const wantsList = typeof path[step + 1] === "number";
      if (this.own?.has(found) && Array.isArray(found) === wantsList) {
        container = found as Container;
        continue;
      }
      const copy = (wantsList ? [] : {}) as Container;
      if (wantsList ? Array.isArray(found) : isRecord(found)) copyKeys(found as Container, copy);
      (this.own ??= new Set()).add(copy);
      container = container[key] = copy;
    }
    return container;
  }
}

function ownMember(container: Container, key: Key): unknown {
  return Object.hasOwn(container, key) ? container[key] : undefined;
}
