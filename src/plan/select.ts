import type { Key } from "../language/ast.js";
import { entryOf } from "../support/collections.js";
import type { Entry, Expr, FrameLayout, FrameSlot, ObjectExpr, Read, Slot } from "./plan.js";

/** The keys that are wanted of an object, each with what is wanted of its value. */
type Selection = Map<Key, Selection> | typeof ALL;

const ALL = "all";
const NONE: Selection = new Map();

/** The result of a plan, less the wires that `requestedFields` leaves out. `tolerant` is `partialSuccess`. */
export function select(result: Expr, requestedFields: readonly string[], tolerant: boolean): Expr {
  return narrowed(result, parseSelection(requestedFields), tolerant);
}

/** An element with only the wires that decide whether it is kept. */
export function selectNothing(element: ObjectExpr): Expr {
  return narrowed(element, NONE, false);
}

function narrowed(expr: Expr, selection: Selection, tolerant: boolean): Expr {
  const selector = new Selector();
  const selected = selector.narrow(expr, selection, tolerant);
  for (const step of selector.work) step();
  return selected;
}

function parseSelection(patterns: readonly string[]): Selection {
  if (patterns.length === 0 || patterns.includes("*")) return ALL;
  const root: Selection = new Map();
  for (const pattern of patterns) {
    const keys = pattern.replace(/\.\*$/, "").split(".");
    const last = keys.pop()!;
    let parent = root as Selection;
    for (const key of keys) if (parent !== ALL) parent = entryOf(parent, key, () => new Map());
    if (parent !== ALL) parent.set(last, ALL);
  }
  return root;
}

/** What is wanted of the value at `path`. */
function remainder(selection: Selection, path: readonly Key[]): Selection {
  return path.reduce((wanted, key) => (wanted === ALL ? ALL : (wanted.get(key) ?? NONE)), selection);
}

class Selector {
  /** Defines are narrowed later, so that a long chain of them doesn't deepen the stack. */
  readonly work: (() => void)[] = [];
  private readonly narrowed = [new Map<Slot, Map<Selection, Slot>>(), new Map<Slot, Map<Selection, Slot>>()];
  private readonly slotCounts = new Map<FrameLayout, number>();

  /** `decides` tells that `expr` may leave its element out, which must not depend on the selection. */
  narrow(expr: Expr, selection: Selection, tolerant: boolean, decides = false): Expr {
    if (selection === ALL && !tolerant) return expr;
    const narrow = (part: Expr): Expr => this.narrow(part, selection, tolerant, decides);
    // A `catch` and a later wire to the same path must still see the failure.
    const strictly = (part: Expr): Expr => this.narrow(part, decides ? ALL : selection, false);
    switch (expr.kind) {
      case "object":
        return this.narrowObject(expr, selection, tolerant);
      case "mapping":
        return { ...expr, element: this.narrowObject(expr.element, selection, tolerant) };
      case "define": {
        const { layout } = (expr.frame as Read).slot as FrameSlot;
        const slot = this.narrowOutput(expr.output.slot, layout, selection, tolerant);
        return { ...expr, output: { ...expr.output, slot } };
      }
      case "chain": {
        const term = expr.catch ? strictly : narrow;
        const fallbacks = expr.fallbacks.map((fallback) => ({ ...fallback, value: term(fallback.value) }));
        return {
          ...expr,
          first: term(expr.first),
          fallbacks,
          catch: expr.catch && this.narrow(expr.catch, ALL, tolerant),
        };
      }
      case "alternatives":
        return { ...expr, values: expr.values.map(strictly) };
      case "ternary":
        return { ...expr, whenTrue: narrow(expr.whenTrue), whenFalse: narrow(expr.whenFalse) };
      case "forced":
      case "branch":
        return { ...expr, value: narrow(expr.value) };
      default:
        return expr;
    }
  }

  /**
   * Each way to narrow a define gets one slot, after those of its layout. Defines that read one another twice
   * over would otherwise be copied, and evaluated, exponentially often.
   */
  private narrowOutput(whole: Slot, layout: FrameLayout, selection: Selection, tolerant: boolean): Slot {
    const bySelection = entryOf(this.narrowed[Number(tolerant)]!, whole, () => new Map());
    return entryOf(bySelection, selection, () => {
      const slot = { ...whole, index: this.slotCounts.get(layout) ?? layout.slotCount };
      this.slotCounts.set(layout, slot.index + 1);
      this.work.push(() => (slot.value = this.narrow(whole.value, selection, tolerant)));
      return slot;
    });
  }

  private narrowObject(object: ObjectExpr, selection: Selection, tolerant: boolean): ObjectExpr {
    const entries = object.entries.flatMap((entry): Entry | [] => {
      const wanted = remainder(selection, entry.path);
      const isRootWire = entry.action === "set" && entry.path.length === 0;
      const decides = object.role === "element" && entry.maySignal;
      const isWanted = wanted !== NONE || isRootWire;
      if (!isWanted && !decides) return [];
      const value = this.narrow(entry.value, isWanted && entry.action === "spread" ? ALL : wanted, tolerant, decides);
      return { ...entry, action: isWanted ? entry.action : "drop", value };
    });
    return { ...object, entries, ...(tolerant && { tolerant }) };
  }
}
