/**
 * What the text alone says of an object that wires build, such as the input of a call. The check, the query limits
 * and the contract all ask here, so they agree on whether a key is known, unknown or absent.
 */
import { entryOf } from "../../support/collections.js";
import { isRecord } from "../../support/keys.js";
import { wholeResultsOf } from "../output/results.js";
import { treeOf, type OutputNode } from "../output/tree.js";
import { NOTHING, type CallSlot, type Entry, type Expr, type ObjectExpr } from "../plan.js";
import { forcesAndOutputOf } from "../traverse.js";

export type KeyPath = readonly string[];

/** Only a run can tell what is at the path, or whether anything is. */
export const UNKNOWN = Symbol("unknown");

/** An entry that may supply a path. For the path `http.batch`, the wire `api.http <- x` has the `rest` `["batch"]`. */
export interface Writer {
  /** For a member of an object literal, its `path` starts at that literal. */
  entry: Entry;
  /** Its path from the root. */
  target: Entry["path"];
  position: number;
  rest: KeyPath;
  /** What it supplies, or `UNKNOWN`. */
  value: unknown;
}

/** Aliases may read one another in a circle, so a value that lies behind more steps than this counts as unknown. */
const MOST_STEPS = 64;

/** An object whose literals are written out. Each entry has the one of the plan that it was made from. */
interface FlatObject extends ObjectExpr {
  entries: (Entry & { written: Entry })[];
}

const flatObjects = new WeakMap<ObjectExpr, FlatObject>();

export class WiredObject {
  private readonly object: FlatObject;

  constructor(object: ObjectExpr) {
    this.object = entryOf(flatObjects, object, () => flatten(object));
  }

  static inputOf({ value }: CallSlot): WiredObject {
    return new WiredObject(forcesAndOutputOf(value).output);
  }

  /**
   * The entries that may supply `path`, the last first, less those that a later one is sure to hide. A wire to the
   * path hides earlier ones unless it gives an object, which is merged with theirs: `isObject` says to expect one.
   */
  writersOf(path: KeyPath, isObject = false): Writer[] {
    const writers: Writer[] = [];
    for (const { position, kind } of this.nodesAlong(path).at(-1)!.suppliers.toReversed()) {
      if (kind === "clear") break;
      const entry = this.object.entries[position]!;
      const rest = path.slice(entry.path.length);
      const whole = constantOf(entry.value);
      if (kind === "spread" && whole !== UNKNOWN && !isRecord(whole)) continue;
      const value = whole === UNKNOWN ? UNKNOWN : memberAt(whole, rest);
      if (value !== undefined) writers.push({ entry: entry.written, target: entry.path, position, rest, value });
      // Objects are merged only one level deep, so a constant that has the next key replaces all beneath that key.
      if (rest.length > 0 && memberAt(whole, rest.slice(0, 1)) !== undefined) break;
      if (kind === "wire" && !(whole === UNKNOWN ? isObject || rest.length > 0 : isRecord(whole))) break;
    }
    return writers;
  }

  /** The value at `path`: `undefined` if it is absent, or `UNKNOWN`. An object is `{}`, and `keysAt` gives its keys. */
  valueAt(path: KeyPath): unknown {
    const node = this.nodesAlong(path)[path.length];
    const writers = this.writersOf(path);
    // Spreading unknown data into an object leaves it an object.
    const last = writers.find(
      ({ entry, rest, value }) => entry.action !== "spread" || rest.length > 0 || value !== UNKNOWN,
    );
    const isAfterLast = (position: number): boolean => position > (last?.position ?? -1);
    if (node && isAfterLast(node.madeObjectAt)) return node.isList ? UNKNOWN : {};
    if (isRecord(last?.value)) return {};
    const creators = node?.possibleCreators.filter(({ position }) => isAfterLast(position)) ?? [];
    if (creators.some(({ position }) => isRecord(constantOf(this.object.entries[position]!.value)))) return {};
    return creators.length > 0 ? UNKNOWN : last?.value;
  }

  /** As `valueAt`, but a wire that only hands on the bridge's arguments, or one of them, is known too. */
  valueGiven(path: KeyPath, args: object | undefined): unknown {
    const value = this.valueAt(path);
    const [writer, other] = this.writersOf(path);
    return value === UNKNOWN && args && writer && !other ? memberGiven(writer.entry.value, writer.rest, args) : value;
  }

  /** The keys directly beneath `path` that the text names, as the target of a wire or inside a constant. */
  keysAt(path: KeyPath): string[] {
    const wired = this.nodesAlong(path)[path.length]?.children.keys() ?? [];
    const inConstants = this.writersOf(path, true).flatMap(({ value }) => (isRecord(value) ? Object.keys(value) : []));
    return [...new Set([...wired, ...inConstants])].filter((key) => this.valueAt([...path, key]) !== undefined);
  }

  /** The last entry that names `path` or a key beneath it. `api <- i.data` may supply any key, but names none. */
  authorOf(path: KeyPath): Entry | undefined {
    const own = this.writersOf(path, true).find(({ rest, value }) => rest.length === 0 || value !== UNKNOWN);
    if (own) return own.entry;
    const beneath = this.keysAt(path).map((key) => this.authorOf([...path, key]));
    return beneath.find(Boolean);
  }

  /** The constant text at `path`, or that of its template with `{}` for each placeholder. */
  textAt(path: KeyPath): string | undefined {
    const [last] = this.writersOf(path);
    if (typeof last?.value === "string") return last.value;
    const expr = last?.rest.length === 0 ? unwrapped(last.entry.value) : undefined;
    const first = expr?.kind === "chain" ? unwrapped(expr.first) : expr;
    return first?.kind === "template" ? first.format.texts.join("{}") : undefined;
  }

  /** From the root down, as far along `path` as wires go. */
  private nodesAlong(path: KeyPath): OutputNode[] {
    const nodes = [treeOf(this.object)];
    for (const [depth, key] of path.entries()) {
      const child = nodes[depth]?.children.get(key);
      if (child) nodes.push(child);
    }
    return nodes;
  }
}

/** The expressions whose value `expr` hands on: the branches of a ternary, the value of an alias, and so on. */
export function handedOnBy(expr: Expr): Expr[] {
  if (expr.kind === "outer" || expr.kind === "within") return [expr.value];
  return expr.kind === "read" && expr.slot.kind === "value" ? [expr.slot.value] : wholeResultsOf(expr);
}

function unwrapped(expr: Expr, steps = 0): Expr {
  const [only, other] = handedOnBy(expr);
  return only && !other && steps < MOST_STEPS ? unwrapped(only, steps + 1) : expr;
}

function memberGiven(expr: Expr, path: KeyPath, args: object): unknown {
  const inner = unwrapped(expr);
  if (inner.kind === "object") return new WiredObject(inner).valueGiven(path, args);
  const [base, keys] = inner.kind === "path" ? [inner.base, [...inner.path.keys.map(String), ...path]] : [inner, path];
  if (base.kind !== "input") return UNKNOWN;
  const argument = memberAt(args, keys.slice(0, 1));
  return argument === UNKNOWN ? UNKNOWN : memberAt(argument, keys.slice(1));
}

function constantOf(expr: Expr): unknown {
  const inner = unwrapped(expr);
  if (inner.kind !== "list") return valueOfLiteral(inner);
  const items = inner.items.map((item) => valueOfLiteral(unwrapped(item)));
  return items.includes(UNKNOWN) ? UNKNOWN : items;
}

function valueOfLiteral(expr: Expr): unknown {
  return expr.kind === "literal" && expr.value !== undefined ? expr.value : UNKNOWN;
}

/**
 * Turns `batch: { param: x }` into `batch: {}` and `batch.param: x`, so that a literal is known as well as wires are.
 * Each literal is written out only once, since aliases can repeat one without end.
 */
function flatten(object: ObjectExpr): FlatObject {
  const entries: FlatObject["entries"] = [];
  const seen = new Set([object]);
  const add = (written: Entry, above: Entry["path"], depth: number): void => {
    const entry = { ...written, path: [...above, ...written.path], written };
    const literal = unwrapped(written.value);
    if (literal.kind !== "object" || seen.has(literal) || depth > MOST_STEPS) return void entries.push(entry);
    seen.add(literal);
    entries.push({ ...entry, value: { kind: "literal", value: {} } });
    // Objects are merged only one level deep, so each key of the literal replaces what was there.
    for (const key of treeOf(literal).children.keys())
      entries.push({ action: "clear", path: [...entry.path, key], value: NOTHING, written });
    for (const member of literal.entries) add(member, entry.path, depth + 1);
  };
  for (const entry of object.entries) add(entry, [], 0);
  return { ...object, entries };
}

export function memberAt(json: unknown, path: KeyPath): unknown {
  const step = (holder: unknown, key: string): unknown =>
    holder && typeof holder === "object" && Object.hasOwn(holder, key) ? holder[key as never] : undefined;
  return path.reduce(step, json);
}
